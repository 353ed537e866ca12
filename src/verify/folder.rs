//! Determines what a certificate or a job folder shows.

use std::path::Path;

use super::{Content, Flaw};
use crate::jobs::{self, Shown};
use crate::search::certificate::UpperBoundClaim;
use crate::search::{Options, certificate};

fn refutation(question: UpperBoundClaim, how: String) -> Content {
    let shown = vec![format!("impossible: {question} ({how})")];
    Content { shown, certified: Some(question), ..Content::default() }
}

pub fn certificate(folder: &Path, options: &Options) -> Result<Content, Flaw> {
    options.stop.check()?;
    let shown = certificate::verify(folder, options)?;
    if !shown.cube.is_empty() {
        return Err(Flaw::unknown(format!(
            "the proof holds, but it refutes only one cube of {}",
            shown.claim
        )));
    }
    let how = format!("{} clauses rebuilt, {} proof steps checked", shown.clauses, shown.steps);
    Ok(refutation(shown.claim, how))
}

pub fn split_search(folder: &Path, options: &Options) -> Result<Content, Flaw> {
    options.stop.check()?;
    match jobs::verify(folder, options)? {
        Shown::Witness { question, witness, unproved } => Ok(Content {
            shown: vec![format!("found: {question}")],
            witnesses: vec![witness],
            unchecked: FromIterator::from_iter(
                (unproved > 0)
                    .then(|| format!("the results of {unproved} cubes, which no checked proof shows")),
            ),
            ..Content::default()
        }),
        Shown::Refutation(question, cubes) => {
            Ok(refutation((&question).into(), format!("the cover and the proofs of {cubes} cubes checked")))
        }
        Shown::Nothing(why) => Err(Flaw::unknown(why)),
    }
}
