//! The atlas: a folder with one witness for each question that the claims ask.
//!
//! A file is replaced only by a witness with fewer letters, and none is removed.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use indexmap::IndexMap;
use kappasat_check::upper::StatedUpperProof;

use super::MAX_SIZE;
use super::cache::{SearchCache, deadline};
use super::claim::{Cell, Claim, ClaimError};
use super::families::{self, Scrutiny};
use super::finding::{Exclusion, Fewest};
use super::judge::Searcher;
use crate::evaluate::Evaluator;
use crate::problem::Problem;
use crate::proof::StatedProof;
use crate::search::{self, Options};
use crate::support::digest::digest;
use crate::support::files::{self, FileError, InFile};
use crate::support::limits::{Limit, Stop};
use crate::witness::{Witness, WitnessError};

/// Without a cap, every size up to this one is tried.
const USUAL_UP_TO: usize = 7;
/// A claim's `atlas-sizes` get this many times the budget.
const LARGE: u32 = 20;
/// The search for a counterexample gets this part of the budget, since the atlas need not prove that there is none.
const COUNTEREXAMPLE_DIVISOR: u32 = 20;
/// A claim that is not said to be reached can add only counterexamples, and the small ones are enough.
const AT_MOST_UP_TO: usize = 5;
/// The least work for the families of one cell.
const FAMILY: Duration = Duration::from_secs(1);
/// How long the check of the stored witnesses goes on after the run is stopped.
const GRACE: Duration = Duration::from_millis(300);

/// One question: a problem and a value to reach.
pub struct Entry {
    /// The path of its witness within the atlas.
    pub file: String,
    /// The claims whose bound the target is.
    pub reaches: Vec<String>,
    /// The claims whose bound is just below it.
    pub refutes: Vec<String>,
    /// None if the folder has no witness.
    pub fewest: Option<Fewest>,
    /// Why its file could not be written or used.
    pub failure: Option<FileError>,
}

#[derive(Default)]
pub struct Atlas {
    pub entries: Vec<Entry>,
    /// The limit at which a stored witness could not be checked. Nothing is searched or listed then.
    pub unchecked: Option<Limit>,
    /// For each claim that has no value somewhere, the first such place.
    pub faults: Vec<ClaimError>,
}

#[derive(Default)]
struct Question {
    reaches: Vec<String>,
    refutes: Vec<String>,
    large: bool,
}

/// Finds what it can, saves each witness as it goes, and lists what the folder holds.
pub fn regenerate(
    claims: &[Claim],
    folder: &Path,
    cap: Option<usize>,
    budget: Duration,
    options: &Options,
) -> Result<Atlas, ClaimError> {
    let stored = match stored(folder, options)? {
        Ok(stored) => stored,
        Err(limit) => return Ok(Atlas { unchecked: Some(limit), ..Atlas::default() }),
    };
    let cache = &SearchCache::default();
    stored.values().for_each(|witness| cache.insert(Arc::clone(witness)));
    let problems = stored.values().map(|witness| witness.problem()).collect();
    let plan_until = |stop: &Stop| {
        let plan = plan(claims, cap, &problems, stop);
        stop.check().map(|()| plan)
    };
    // Without the whole plan the index would lose rows.
    let (plan, mut faults) =
        match plan_until(&options.stop).or_else(|_| plan_until(&Stop::default().child(Some(GRACE)))) {
            Ok(plan) => plan,
            Err(limit) => {
                return Ok(Atlas {
                    unchecked: Some(options.stop.check().err().unwrap_or(limit)),
                    ..Atlas::default()
                });
            }
        };
    let checks = options.each(&plan, |(claim, cell), options| {
        let budget = budget.saturating_mul(if claim.atlas_sizes.contains(&cell.size()) { LARGE } else { 1 });
        let stop = deadline(&options.stop, budget.max(FAMILY));
        let members =
            families::members(claim, cell, Scrutiny::Full, &mut Evaluator::new(options.memory, stop));
        members.witnesses.into_iter().for_each(|witness| cache.insert(witness));
        members.fault
    });
    faults.extend(checks.into_iter().flatten().next());
    let exceeded = options.each(&plan, |(_, cell), options| {
        options.progress.report(None, format_args!("{}", cell.problem));
        let searcher = Searcher { problem: &cell.problem, cache, options };
        cell.relation.is_upper()
            && matches!(searcher.above(cell, budget / COUNTEREXAMPLE_DIVISOR), Exclusion::Broken(_))
    });

    let mut questions: IndexMap<(&Problem, usize), Question> = IndexMap::new();
    for ((claim, cell), is_exceeded) in plan.iter().zip(exceeded) {
        if is_exceeded || cell.relation.is_lower() {
            let question =
                questions.entry((&cell.problem, cell.bound + usize::from(is_exceeded))).or_default();
            question.large |= claim.atlas_sizes.contains(&cell.size());
            if is_exceeded { &mut question.refutes } else { &mut question.reaches }.push(claim.id.clone());
        }
    }
    let questions: Vec<_> = questions.into_iter().collect();
    let entries = options.each(&questions, |&((problem, target), ref question), options| {
        options.progress.report(None, format_args!("{problem}"));
        let file = file_name(problem, target);
        let path = folder.join(&file);
        let budget = budget.saturating_mul(if question.large { LARGE } else { 1 });
        // After a stop there is no time to write hundreds of files, but a counterexample is kept.
        let found = (options.stop.check().is_ok() || !question.refutes.is_empty())
            .then(|| fewest(Searcher { problem, cache, options }, target, budget));
        let (fewest, failure) = keep(&path, stored.get(&path), found.flatten(), problem, target);
        Entry { file, reaches: question.reaches.clone(), refutes: question.refutes.clone(), fewest, failure }
    });
    Ok(Atlas { entries, unchecked: None, faults })
}

/// The cells to fill: those of the sizes that are wanted, and those that the folder has.
fn plan<'a>(
    claims: &'a [Claim],
    cap: Option<usize>,
    stored: &HashSet<&Problem>,
    stop: &Stop,
) -> (Vec<(&'a Claim, Cell)>, Vec<ClaimError>) {
    let (mut plan, mut faults) = (Vec::new(), Vec::new());
    let stored_sizes: HashSet<usize> = stored.iter().map(|problem| problem.n()).collect();
    for claim in claims {
        let up_to = cap.unwrap_or(USUAL_UP_TO);
        let up_to = if claim.relation.is_lower() { up_to } else { up_to.min(AT_MOST_UP_TO) };
        let mut fault = None;
        for size in 1..=MAX_SIZE {
            let wanted = size <= up_to || (cap.is_none() && claim.atlas_sizes.contains(&size));
            match (wanted || stored_sizes.contains(&size)).then(|| sample(claim, size, stop)) {
                Some(Ok(Some(cell))) if wanted || stored.contains(&cell.problem) => plan.push((claim, cell)),
                // A size that nobody asked for may be one at which the claim has no value.
                Some(Err(error)) if wanted && error.as_limit().is_none() => fault = fault.or(Some(error)),
                _ => {}
            }
        }
        faults.extend(fault);
    }
    // Small sizes go first, so that a timeout leaves the large ones open.
    plan.sort_by_key(|(_, cell)| cell.size());
    (plan, faults)
}

/// The one cell that stands for a size: m = n, or else m = n − 1, with the largest bound.
fn sample(claim: &Claim, n: usize, stop: &Stop) -> Result<Option<Cell>, ClaimError> {
    let mut cells: Vec<Cell> = claim.cells_at(n, n, stop).collect::<Result<_, _>>()?;
    if cells.is_empty() && n > 1 {
        cells = claim.cells_at(n - 1, n, stop).collect::<Result<_, _>>()?;
    }
    Ok(cells.into_iter().max_by_key(|cell| cell.bound))
}

/// The fewest letters that were found to reach `target`, starting from a witness if one is known.
fn fewest(searcher: Searcher, target: usize, budget: Duration) -> Option<Fewest> {
    let Searcher { problem, cache, options } = searcher;
    if let Some(witness) = cache.witness(problem, |_, value| value >= target) {
        return Some(searcher.reduce_letters(witness, target, budget));
    }
    let bounds = search::least_alphabet(problem, target, &options.within(budget)).ok()?;
    let too_few = bounds.lower.map(|lower| lower - 1).zip(bounds.evidence);
    Some(Fewest { witness: Arc::new(bounds.witness?), too_few })
}

type Stored = HashMap<PathBuf, Arc<Witness>>;

/// Every witness in the folder, checked. One that is wrong stops the run, so that it is looked at.
fn stored(folder: &Path, options: &Options) -> Result<Result<Stored, Limit>, FileError> {
    std::fs::create_dir_all(folder).in_file(folder)?;
    let walk = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter();
    let mut paths: Vec<PathBuf> =
        walk.map(|entry| entry.map(|entry| entry.into_path())).collect::<Result<_, _>>().in_file(folder)?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "json") && path.is_file());
    let is_proof = |text: String| StatedProof::is_in(&text) || StatedUpperProof::is_in(&text);
    paths.retain(|path| !files::read_text(path).is_ok_and(is_proof));
    let grace = OnceLock::new();
    let read = options.each(&paths, |path, options| {
        let read = |stop: &Stop| {
            stop.check()?;
            Witness::read(path, &mut Evaluator::new(options.memory, stop.clone()))
        };
        match read(&options.stop) {
            Err(WitnessError::Limit(Limit::Time | Limit::Interrupt)) => {
                read(grace.get_or_init(|| Stop::default().child(Some(GRACE))))
            }
            other => other,
        }
    });
    let mut stored = Stored::new();
    for (path, witness) in paths.into_iter().zip(read) {
        match witness {
            Err(WitnessError::Limit(limit)) => return Ok(Err(options.stop.check().err().unwrap_or(limit))),
            other => _ = stored.insert(path.clone(), Arc::new(other.in_file(&path)?)),
        }
    }
    Ok(Ok(stored))
}

/// Saves what was `found` if it beats the `old` file. Returns what the file then holds, and why it could
/// not be written or used, if so.
fn keep(
    path: &Path,
    old: Option<&Arc<Witness>>,
    found: Option<Fewest>,
    problem: &Problem,
    target: usize,
) -> (Option<Fewest>, Option<FileError>) {
    if old.is_some_and(|old| old.problem() != problem || old.value() < target) {
        return (None, Some(FileError::new(path, "this witness does not fit its name; move it")));
    }
    if old.is_none() && files::is_taken(path) {
        return (None, Some(FileError::new(path, "this file was not checked, so it is kept")));
    }
    let too_few = found.as_ref().and_then(|found| found.too_few);
    let unchanged = old.map(|old| Fewest { witness: Arc::clone(old), too_few });
    match found.filter(|found| old.is_none_or(|old| found.witness.letters() < old.letters())) {
        Some(better) => match files::write(path, &better.witness.to_json()) {
            Ok(()) => (Some(better), None),
            Err(error) => (unchanged, Some(error)),
        },
        None => (unchanged, None),
    }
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
    parts.extend((!problem.measure().is_kappa()).then(|| problem.measure().to_string()));
    parts.extend(problem.is_unrestricted().then(|| "unrestricted".to_owned()));
    // Spelled out, the further bounds could outgrow a file name.
    let also: Vec<String> = problem.also().iter().map(ToString::to_string).collect();
    parts.extend((!also.is_empty()).then(|| format!("also{}", &digest(&also)[..8])));
    let stem = parts.join("-").replace(['(', ','], "-").replace([')', '='], "");
    format!("{}/{stem}-reach{target}.json", classes.join("-and-"))
}
