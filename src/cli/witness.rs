//! The parts of the text that the answers of the searches share.

use crate::answers::Saved;
use crate::notation;
use crate::problem::Problem;
use crate::table::{self, Format};
use crate::witness::Witness;

/// As in "κ = 17".
pub fn value(witness: &Witness) -> String {
    format!("{} = {}", witness.problem().measure(), witness.value())
}

/// What it means that `problem` has no witness at all.
pub fn none_exists(problem: &Problem) -> &'static str {
    if problem.also().is_empty() {
        "no language of that class and size exists"
    } else {
        "no operands reach the further bounds"
    }
}

/// The end of an answer: the files that were written, and the witness.
pub fn ending(saved: &Saved, witness: Option<&Witness>) -> anyhow::Result<String> {
    let mut text = String::new();
    for (what, path) in [("witness", &saved.witness), ("certificate", &saved.certificate)] {
        text.extend(path.iter().map(|path| format!("{what}: {}\n", path.0.display())));
    }
    Ok(text + &witness.map(operands).transpose()?.unwrap_or_default())
}

/// A transition table and the transformations, for each operand.
pub fn operands(witness: &Witness) -> anyhow::Result<String> {
    let mut text = String::new();
    for (index, dfa) in witness.operands().iter().enumerate() {
        let name = witness.problem().operation().operand_name(index).to_owned();
        let alphabet: Vec<String> =
            dfa.own_letters().into_iter().map(|x| witness.alphabet()[x].clone()).collect();
        let dfa = &dfa.with_letters(&dfa.own_letters());
        let mut rows = vec![[vec![name], alphabet.clone()].concat()];
        for q in 0..dfa.states() {
            let initial = if q == dfa.initial() { '→' } else { ' ' };
            let accepting = if dfa.is_final(q) { '*' } else { ' ' };
            let mut row = vec![format!("{initial}{accepting}{q}")];
            row.extend((0..dfa.letters()).map(|x| dfa.next(q, x).to_string()));
            rows.push(row);
        }
        let transformations = notation::clauses(dfa, &alphabet).join("\n");
        text += &format!("\n{}\n{transformations}\n", table::render(&rows, Format::Text)?);
    }
    Ok(text)
}
