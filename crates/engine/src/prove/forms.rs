//! Chooses the equivalent forms of an operation in which a proof is looked for.

use crate::infer::Form;
use crate::problem::Problem;
use crate::proof::check::{Kind, Setting, Unsupported};
use crate::proof::is_described_in_version_1;
use crate::rewrite::{Rewrite, replay};

/// The rewriting to each form that has a construction, the most promising first. It fails if none has one.
pub fn rewritings(problem: &Problem) -> Result<Vec<Vec<Rewrite>>, Unsupported> {
    let simplest = Form::simplest(problem);
    let spelt_out = simplest.clone().with_stars_of_ideals_spelt_out(&problem.classes());
    let mut rated = Vec::new();
    for rewrites in [Vec::new(), simplest.rewrites, spelt_out.rewrites] {
        let Some(rewritten) = replay(problem, &rewrites) else { continue };
        let Ok((construction, _)) = Setting::construction(problem, &rewritten) else { continue };
        if rated.iter().all(|(_, _, known)| *known != rewritten) {
            // A reader prefers the operation as it was asked, and sets cost the most.
            let is_usual =
                rewrites.is_empty() && is_described_in_version_1(problem.operation().expression(), 0);
            let sets = construction.parts.iter().filter(|part| part.kind == Kind::Set).count();
            rated.push(((!is_usual, sets, construction.parts.len()), rewrites, rewritten));
        }
    }
    if rated.is_empty() {
        Setting::construction(problem, problem)?;
    }
    rated.sort_by_key(|(rank, ..)| *rank);
    Ok(rated.into_iter().map(|(_, rewrites, _)| rewrites).collect())
}
