//! Counterexample-guided abstraction refinement (CEGAR). A formula may have models that are no
//! witnesses, so each model is run, and cuts are added that rule the false ones out.
//!
//! Nothing here bears on soundness, since the clauses of a cut are valid for any sets at all.

mod run;
mod separate;

use self::run::Run;
pub use self::run::transitions;
use crate::encoding::Encoding;
use crate::sat::Model;
use crate::support::limits::Limit;

/// Adds cuts that rule `model` out, and says whether there were any. If there are none, the model
/// meets every constraint on quotients, and goes on to the witness checker.
pub fn refine(encoding: &mut Encoding, model: &Model) -> Result<bool, Limit> {
    let before = encoding.cuts().len();
    for index in 0..encoding.constraints().len() {
        let constraint = &encoding.constraints()[index];
        let stop = encoding.stop();
        let run = Run::of(&constraint.automaton, model, stop)?;
        if run.quotients >= constraint.target {
            continue;
        }
        let claimed = |c| constraint.claims_reached(model, c);
        let eligible = |c| constraint.may_support(model, c);
        let mut cuts = separate::unreached(&constraint.automaton, &run, claimed, eligible, stop)?;
        cuts.extend(separate::equivalent(&run, |c| constraint.claims_counted(model, c), stop)?);
        for cut in &cuts {
            encoding.add_cut(index, cut)?;
        }
    }
    Ok(encoding.cuts().len() > before)
}
