//! The atlas: a folder with one witness for each question that the claims ask.
//!
//! A file is replaced only by a witness with fewer letters, and none is removed.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;

use super::claim::{Cell, Claim, ClaimError, Relation};
use super::families::FamilyCheck;
use super::settle::{self, Fewest, Upper};
use super::{Catalogue, MAX_SIZE};
use crate::problem::{Problem, Witness};
use crate::search::Options;
use crate::support::files::{self, InFile};

/// Without a cap, every size up to this one is tried.
const USUAL_UP_TO: usize = 7;
/// A claim's `atlas-sizes` get this many times the budget.
const LARGE: u32 = 20;
/// The look for a counterexample gets this part of it: the atlas has no need to prove that there is none.
const GLANCE: u32 = 20;
/// A claim that is not said to be tight can add only counterexamples, and the small ones are enough.
const AT_MOST_UP_TO: usize = 5;

/// One question: a problem and a κ to reach.
pub struct Entry {
    /// Within the atlas.
    pub file: String,
    /// The claims whose bound the target is.
    pub reaches: Vec<String>,
    /// The claims whose bound is just below it.
    pub refutes: Vec<String>,
    /// None if no witness was found.
    pub fewest: Option<Fewest>,
}

/// Finds what it can, saves each witness as it goes, and tells what the folder holds.
pub fn regenerate(
    catalogue: &Catalogue,
    folder: &Path,
    cap: Option<usize>,
    options: &Options,
) -> Result<Vec<Entry>, ClaimError> {
    let mut known = stored(folder, options)?;
    let mut plan: Vec<(&Claim, Cell)> = Vec::new();
    for claim in &catalogue.claims {
        let up_to = cap.unwrap_or(USUAL_UP_TO);
        let up_to = if claim.relation == Relation::AtMost { up_to.min(AT_MOST_UP_TO) } else { up_to };
        for size in 1..=MAX_SIZE {
            let wanted = size <= up_to || (cap.is_none() && claim.atlas_sizes.contains(&size));
            // A size that nobody asked for may be one at which the claim has no value.
            let cell = if wanted { sample(claim, size)? } else { sample(claim, size).unwrap_or(None) };
            plan.extend(
                cell.filter(|cell| wanted || known.contains_key(&cell.problem)).map(|cell| (claim, cell)),
            );
        }
    }
    let members = options.each(&plan, |(claim, cell), options| {
        let mut check = FamilyCheck::default();
        check.add(claim, cell, &mut options.evaluator()).map(|()| check.members)
    });
    for (_, witness) in members.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten() {
        known.entry(witness.problem().clone()).or_default().push(witness);
    }
    let known_for = |problem: &Problem| known.get(problem).into_iter().flatten().collect::<Vec<_>>();
    let glance = Options { budget: options.budget.map(|budget| budget / GLANCE), ..options.clone() };
    let uppers = glance.each(&plan, |(_, cell), options| {
        options.progress.tell(None, format_args!("{}", cell.problem));
        settle::upper(cell, &known_for(&cell.problem), options)
    });

    let mut questions: IndexMap<(&Problem, usize), Question> = IndexMap::new();
    for ((claim, cell), upper) in plan.iter().zip(uppers) {
        let exceeds = match upper? {
            Upper::Broken(witness) if witness.kappa() > cell.bound => Some(witness),
            _ if cell.relation == Relation::AtMost => continue,
            _ => None,
        };
        let question =
            questions.entry((&cell.problem, cell.bound + usize::from(exceeds.is_some()))).or_default();
        question.large |= claim.atlas_sizes.contains(&cell.size());
        if exceeds.is_some() { &mut question.refutes } else { &mut question.reaches }.push(claim.id.clone());
        question.counterexamples.extend(exceeds);
    }
    let questions: Vec<_> = questions.into_iter().collect();
    let entries = options.each(&questions, |((problem, target), question), options| {
        options.progress.tell(None, format_args!("{problem}"));
        let mut candidates = known_for(problem);
        candidates.extend(&question.counterexamples);
        let options = settle::longer(options, if question.large { LARGE } else { 1 });
        let fewest =
            settle::fewest(problem, *target, settle::best_known(&candidates, None, *target), &options)?;
        let file = file_name(problem, *target);
        if let Some(fewest) = &fewest {
            save(&folder.join(&file), &fewest.witness, *target, &options)?;
        }
        Ok(Entry { file, reaches: question.reaches.clone(), refutes: question.refutes.clone(), fewest })
    });
    entries.into_iter().collect()
}

#[derive(Default)]
struct Question {
    reaches: Vec<String>,
    refutes: Vec<String>,
    counterexamples: Vec<Witness>,
    large: bool,
}

/// The one cell that stands for a size: m = n, or else m = n − 1, with the largest bound.
fn sample(claim: &Claim, n: usize) -> Result<Option<Cell>, ClaimError> {
    let mut cells = claim.cells_at(n, n)?;
    if cells.is_empty() && n > 1 {
        cells = claim.cells_at(n - 1, n)?;
    }
    Ok(cells.into_iter().max_by_key(|cell| cell.bound))
}

/// Every witness in the folder, checked. One that is wrong stops the run, so that it is looked at.
fn stored(folder: &Path, options: &Options) -> Result<HashMap<Problem, Vec<Witness>>, ClaimError> {
    std::fs::create_dir_all(folder).in_file(folder)?;
    let walk = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter();
    let mut paths: Vec<PathBuf> =
        walk.map(|entry| entry.map(|entry| entry.into_path())).collect::<Result<_, _>>().in_file(folder)?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "json") && path.is_file());
    paths.retain(|path| !files::read_text(path).is_ok_and(|text| crate::proof::Proof::is_in(&text)));
    let mut known: HashMap<Problem, Vec<Witness>> = HashMap::new();
    for witness in options.each(&paths, |path, options| read(path, options)) {
        let witness = witness?;
        known.entry(witness.problem().clone()).or_default().push(witness);
    }
    Ok(known)
}

/// A timeout does not stop this check: it must not make a stored witness look absent.
fn read(path: &Path, options: &Options) -> Result<Witness, ClaimError> {
    Ok(Witness::read(path, &mut crate::automata::Evaluator::new(options.memory, Default::default()))
        .in_file(path)?)
}

fn save(path: &Path, witness: &Witness, target: usize, options: &Options) -> Result<(), ClaimError> {
    if path.exists() {
        let old = read(path, options)?;
        if old.problem() != witness.problem() || old.kappa() < target {
            return Err(files::FileError::new(path, "this witness does not fit its name; move it").into());
        }
        if old.letters() <= witness.letters() {
            return Ok(());
        }
    }
    Ok(files::write(path, &witness.to_json())?)
}

/// As in `left-ideal/union-m4-n4-reach16.json`. Different questions get different names.
fn file_name(problem: &Problem, target: usize) -> String {
    let mut classes: Vec<_> = problem.operands().iter().map(|operand| operand.class.name()).collect();
    classes.dedup();
    let mut parts = vec![problem.operation().to_string()];
    for ((name, states), operand) in problem.variables().into_iter().zip(problem.operands()) {
        parts.push(format!("{name}{states}"));
        parts.extend(operand.condition_names());
    }
    let stem = parts.join("-").replace(['(', ','], "-").replace([')', '='], "");
    format!("{}/{stem}-reach{target}.json", classes.join("-and-"))
}
