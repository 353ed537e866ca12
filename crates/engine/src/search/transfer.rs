//! Carries a witness from one alphabet to another.

use super::shrink::drop_letters;
use crate::evaluate::Evaluator;
use crate::support::limits::Limit;
use crate::witness::{Witness, WitnessError};

/// `witness` with just the letters `kept`, which may repeat, if that is a witness too.
fn with_letters(
    witness: &Witness,
    kept: &[usize],
    evaluator: &mut Evaluator,
) -> Result<Option<Witness>, Limit> {
    let operands = witness.operands().iter().map(|dfa| dfa.with_letters(kept)).collect();
    match Witness::check(witness.problem(), operands, evaluator) {
        Err(WitnessError::Limit(limit)) => Err(limit),
        checked => Ok(checked.ok()),
    }
}

/// `witness` over exactly `letters` letters, by repeating some, which keeps its value. It is `None`
/// if the witness has more letters, or if checking the new one meets a limit.
pub fn with_repeats(witness: &Witness, letters: usize, evaluator: &mut Evaluator) -> Option<Witness> {
    if witness.letters() >= letters {
        return (witness.letters() == letters).then(|| witness.clone());
    }
    let repeated: Vec<usize> = (0..letters).map(|x| x % witness.letters()).collect();
    with_letters(witness, &repeated, evaluator).ok().flatten()
}

/// `witness` without the letters that it does not need for its value, as far as the limits allow.
pub fn without_spare_letters(witness: Witness, evaluator: &mut Evaluator) -> Witness {
    let mut smallest = witness.clone();
    let _ = drop_letters(&mut (0..witness.letters()).collect(), 0, |kept| {
        evaluator.stop().check()?;
        let kept: Vec<usize> = kept.iter().map(|&&x| x).collect();
        match with_letters(&witness, &kept, evaluator)? {
            Some(fewer) if fewer.value() == witness.value() => {
                smallest = fewer;
                Ok(true)
            }
            _ => Ok(false),
        }
    });
    smallest
}
