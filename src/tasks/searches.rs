//! The tasks about one problem at fixed sizes: `search`, `max`, `alphabet`, `range` and `count`.

use super::output::resume_failures;
use super::{Outputs, Run, Target, TaskError};
use crate::answers::{
    AlphabetAnswer, AlphabetTable, CountAnswer, FilePath, MaxAnswer, MaxTable, Query, RangeAnswer, Saved,
    SearchAnswer, Simplicity, Status,
};
use crate::problem::{Operand, Problem};
use crate::search::{self, Alphabet, Answer, Engine, Evidence, Goal, Options};
use crate::witness::Witness;

#[derive(Clone, Debug)]
pub struct SearchRequest {
    pub problem: Problem,
    pub alphabet: Alphabet,
    pub target: Target,
    /// Whether the value must equal the target.
    pub exactly: bool,
    /// Whether to go on to the witness with the fewest transitions that are not loops.
    pub simplest: bool,
}

/// The alphabet that is really searched. A note says so if it is not the one asked for.
fn resolve(asked: Alphabet, problem: &Problem, run: &Run) -> Alphabet {
    if let (Alphabet::Any, Some(condition)) = (asked, problem.two_letter_condition()) {
        run.note(format_args!("{condition} is about exactly two letters, so -k any means k = 2"));
    }
    asked.of(problem)
}

fn note_unused_engine(alphabet: Alphabet, run: &Run) {
    if run.options.engine.is_some() && alphabet == Alphabet::Any {
        run.note("--engine does not apply to -k any, which has a search of its own");
    }
}

/// Refuses an alphabet that does not suit the problem, and sizes that do not fit in memory. It comes
/// before the target is computed, whose formula would overflow at such sizes.
pub(super) fn check_size(problem: &Problem, alphabet: Alphabet, run: &Run) -> Result<(), TaskError> {
    if let Some(letters) = alphabet.letters() {
        problem.check_alphabet_size(letters)?;
    }
    Ok(search::check_size(problem, alphabet, run.options.memory)?)
}

/// Is there a witness that reaches the target?
pub fn search(request: &SearchRequest, outputs: &Outputs, run: &Run) -> Result<SearchAnswer, TaskError> {
    let SearchRequest { problem, exactly, .. } = request;
    let alphabet = resolve(request.alphabet, problem, run);
    check_size(problem, alphabet, run)?;
    let target = request.target.value(problem, run)?;
    let query = Query { problem: problem.clone(), letters: alphabet, target, exactly: *exactly };
    outputs.check_vacancy(&query.upper_bound())?;
    outputs.check_for_one("witness", run)?;
    note_unused_engine(alphabet, run);

    let options = run.options_for(outputs.proof.is_some());
    let goal = if *exactly { Goal::Exactly(target) } else { Goal::Reach(target) };
    let mut outcome = search::search_for(problem, alphabet, goal, &options)?;
    let mut simplest = None;
    let mut saved;
    if let Answer::Found { witness, engine } = &mut outcome {
        if request.simplest {
            simplest = Some(simplify(&query, witness, engine, run));
        }
        saved = outputs.save(Some(witness), run);
    } else {
        saved = outputs.save(None, run);
    }
    if let (Answer::Impossible { evidence, engine }, Some(_)) = (&mut outcome, &outputs.proof) {
        // Counting refutes one value only by refuting all from there up, unless no result is so small.
        let is_upper_bound = !exactly || (*evidence == Evidence::Counting && target >= problem.least_value());
        if is_upper_bound {
            outputs.certify(&query.upper_bound(), evidence, &mut saved, &options, run)?;
        } else {
            run.warn("no certificate was written: a certificate rules out all values from a target up, never one alone");
        }
        if *evidence == Evidence::Proof {
            *engine = Some(Engine::Sat);
        }
    }
    Ok(SearchAnswer { simplest, ..SearchAnswer::new(query, outcome, options.engine, saved) })
}

/// Replaces `witness` and its `engine` by the simplest that can be found.
fn simplify(query: &Query, witness: &mut Witness, engine: &mut Engine, run: &Run) -> Simplicity {
    let budget = (!run.has_timeout).then_some(search::SIMPLER_WITHIN);
    let options = Options { budget, ..run.options.clone() };
    let simplest = search::simplest(query.target, query.letters, witness.clone(), *engine, &options);
    *witness = simplest.witness;
    *engine = simplest.engine;
    let fewest_for = match simplest.evidence {
        Some(_) => Some(query.letters),
        None => simplest.evidence_for_own_letters.map(|_| Alphabet::Letters(witness.letters())),
    };
    Simplicity {
        moves: simplest.moves,
        proved: simplest.evidence.is_some(),
        evidence: simplest.evidence,
        fewest_for,
        evidence_for_fewest: simplest.evidence.or(simplest.evidence_for_own_letters),
    }
}

/// The largest value of the result.
pub fn max(
    problem: &Problem,
    alphabet: Alphabet,
    outputs: &Outputs,
    run: &Run,
) -> Result<MaxAnswer, TaskError> {
    let alphabet = resolve(alphabet, problem, run);
    check_size(problem, alphabet, run)?;
    outputs.check_for_one("witness", run)?;
    note_unused_engine(alphabet, run);
    let options = run.options_for(outputs.proof.is_some());
    let bounds = search::maximum(problem, alphabet, &options)?;
    keep_maximum(problem, alphabet, bounds, outputs, &options, run)
}

/// The largest value for each problem and alphabet, in parallel. The outputs are folders.
pub fn max_table(cells: &[(Problem, Alphabet)], outputs: &Outputs, run: &Run) -> Result<MaxTable, TaskError> {
    if let Some((problem, _)) = cells.iter().find(|(_, alphabet)| *alphabet == Alphabet::Any) {
        note_unused_engine(resolve(Alphabet::Any, problem, run), run);
    }
    let cells: Vec<_> =
        cells.iter().map(|(problem, alphabet)| (problem.clone(), alphabet.of(problem))).collect();
    outputs.check_for_many(run)?;
    let options = run.options_for(outputs.proof.is_some());
    let mut answers = Vec::new();
    for ((problem, alphabet), bounds) in cells.iter().zip(search::maxima(&cells, &options)?) {
        let outputs = outputs.within(&format!("{}-k{alphabet}", name_of_sizes(problem)));
        answers.push(keep_maximum(problem, *alphabet, bounds, &outputs, &options, run)?);
    }
    Ok(MaxTable::new(answers, |cell| cell.bounds.status))
}

/// As in `m3-n4`, for the files of a table's cell.
fn name_of_sizes(problem: &Problem) -> String {
    let sizes: Vec<String> = problem.variables().iter().map(|(name, size)| format!("{name}{size}")).collect();
    sizes.join("-")
}

/// Saves the witness of a maximum and certifies its upper bound.
fn keep_maximum(
    problem: &Problem,
    alphabet: Alphabet,
    mut bounds: search::Bounds,
    outputs: &Outputs,
    options: &Options,
    run: &Run,
) -> Result<MaxAnswer, TaskError> {
    let mut saved = outputs.save(bounds.witness.as_ref(), run);
    let refuted = match bounds.status {
        search::Status::Exact => bounds.upper.map(|upper| upper + 1),
        search::Status::Impossible => Some(problem.least_value()),
        search::Status::Unknown => None,
    };
    if let (Some(target), Some(evidence)) = (refuted, &mut bounds.evidence) {
        let bound = Query::at_least(problem, alphabet, target).upper_bound();
        outputs.certify(&bound, evidence, &mut saved, options, run)?;
    }
    let (m, n) = (problem.m(), Some(problem.n()));
    Ok(MaxAnswer { bounds: bounds.into(), problem: problem.clone(), m, n, letters: alphabet, saved })
}

/// The fewest letters that reach the target. The certificate is for the largest alphabet that is refuted.
pub fn alphabet(
    problem: &Problem,
    target: &Target,
    outputs: &Outputs,
    run: &Run,
) -> Result<AlphabetAnswer, TaskError> {
    check_size(problem, Alphabet::Any, run)?;
    let target = target.value(problem, run)?;
    outputs.check_for_one("witness", run)?;
    let options = run.options_for(outputs.proof.is_some());
    let bounds = search::least_alphabet(problem, target, &options)?;
    keep_alphabet(problem, target, bounds, outputs, &options, run)
}

/// The fewest letters for each of `problems`, in parallel. The outputs are folders.
pub fn alphabet_table(
    problems: &[Problem],
    target: &Target,
    outputs: &Outputs,
    run: &Run,
) -> Result<AlphabetTable, TaskError> {
    let mut cells = Vec::new();
    for problem in problems {
        cells.push((problem.clone(), target.value(problem, run)?));
    }
    outputs.check_for_many(run)?;
    let options = run.options_for(outputs.proof.is_some());
    let mut answers = Vec::new();
    for ((problem, target), bounds) in cells.iter().zip(search::least_alphabets(&cells, &options)?) {
        let outputs = outputs.within(&name_of_sizes(problem));
        answers.push(keep_alphabet(problem, *target, bounds, &outputs, &options, run)?);
    }
    Ok(AlphabetTable::new(answers, |cell| cell.bounds.status))
}

/// Saves the witness with the fewest letters, and certifies that one letter fewer is not enough.
fn keep_alphabet(
    problem: &Problem,
    target: usize,
    mut bounds: search::Bounds,
    outputs: &Outputs,
    options: &Options,
    run: &Run,
) -> Result<AlphabetAnswer, TaskError> {
    let mut saved = outputs.save(bounds.witness.as_ref(), run);
    if let Some(evidence) = &mut bounds.evidence {
        let too_few = bounds.lower.map_or(Alphabet::Any, |lower| Alphabet::Letters(lower - 1));
        let bound = Query::at_least(problem, too_few, target).upper_bound();
        outputs.certify(&bound, evidence, &mut saved, options, run)?;
    } else if outputs.proof.is_some() {
        run.note("no certificate was written: no alphabet was refuted");
    }
    Ok(AlphabetAnswer { bounds: bounds.into(), problem: problem.clone(), target, saved })
}

/// The values that occur. The output is a folder with a witness for each.
pub fn range(
    problem: &Problem,
    alphabet: Alphabet,
    outputs: &Outputs,
    run: &Run,
) -> Result<RangeAnswer, TaskError> {
    let alphabet = resolve(alphabet, problem, run);
    check_size(problem, alphabet, run)?;
    outputs.check_for_many(run)?;
    let range = search::values(problem, alphabet, &run.options)?;
    let mut saved = Saved { error: resume_failures(run), ..Saved::default() };
    for witness in &range.witnesses {
        let own = outputs.within(&witness.value().to_string()).save(Some(witness), run);
        saved.witness = own.witness.and(outputs.out.clone().map(FilePath));
        saved.error.0.extend(own.error.0);
    }
    let gaps = range.gaps();
    let (upper, evidence_for_upper) = range.upper.unzip();
    Ok(RangeAnswer {
        status: if range.status == search::Status::Unknown { Status::Unknown } else { Status::Exact },
        problem: problem.clone(),
        letters: alphabet,
        values: range.witnesses.iter().map(Witness::value).collect(),
        missing: gaps.missing,
        open: gaps.open,
        open_above: gaps.open_above,
        upper,
        evidence: range.evidence.or(evidence_for_upper),
        evidence_for_upper,
        reason: range.reason.map(|reason| reason.to_string()),
        witnesses: range.witnesses,
        saved,
    })
}

/// The number of languages that `operand` describes over so many letters.
pub fn count(operand: &Operand, letters: usize, run: &Run) -> Result<CountAnswer, TaskError> {
    Ok(match search::count(operand, letters, &run.options)? {
        Ok(count) => CountAnswer { status: Status::Exact, count: Some(count), reason: None },
        Err(limit) => CountAnswer { status: Status::Unknown, count: None, reason: Some(limit.to_string()) },
    })
}
