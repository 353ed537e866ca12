//! The exhaustive search over all alphabets at once.
//!
//! Where adding a letter never lowers the value of a result, it is enough to try, for each frame of
//! an operand, the DFA that has every admissible map as a letter. Any operand with that frame has
//! some of those letters, and so no larger value.

use super::answer::{Engine, Evidence, GaveUp};
use super::bitset::set_of;
use super::findings::{Findings, Goal};
use super::frames::{self, Frame};
use super::quick;
use super::shared::SharedBounds;
use super::shrink::with_fewer_letters;
use crate::automata::{Dfa, Measure};
use crate::evaluate::Evaluator;
use crate::problem::Skeleton;
use crate::support::limits::Limit;

/// The most letters in one DFA.
pub const MAX_LETTERS: usize = 300_000;
/// The most frames, or pairs of frames, to try.
const MAX_CASES: usize = 200_000;

/// Tries every frame, and records the exhaustion. An error says why that could not be done.
pub fn run(shared: &SharedBounds) -> Result<(), GaveUp> {
    shared.done.check()?;
    frames::check_classes(shared.problem)?;
    if !shared.problem.is_monotone() {
        return Err(GaveUp::NotMonotone);
    }
    if !shared.goal.prefers_larger() {
        add_maximum(shared);
        return Err(GaveUp::OnlyTheLargest);
    }
    let frames = frames_of_operands(shared)?;
    let cases: Vec<_> = combinations(&frames)?.into_iter().enumerate().collect();
    // The cases stop together, at the first that cannot be done.
    let abandoned = shared.done.child(shared.options.budget);
    let outcomes = shared.options.each(&cases, |(number, case), options| {
        abandoned.check()?;
        options.progress.report(Some(Engine::Enumerate), format_args!("frame {number} of {}", cases.len()));
        try_case(shared, case, &mut Evaluator::new(options.memory, abandoned.clone()))
            .inspect_err(|_| abandoned.raise())
    });
    // The case that failed first has the cause, and the others were only interrupted.
    let errors = outcomes.into_iter().filter_map(Result::err);
    match errors.min_by_key(|cause| *cause == Limit::Interrupt.into()) {
        Some(GaveUp::Limit(Limit::Time)) if shared.done.check().is_ok() => Err(Limit::Budget.into()),
        Some(cause) => Err(cause),
        None => {
            shared.record_exhaustion(Evidence::Exhaustion, Engine::Enumerate);
            Ok(())
        }
    }
}

/// The frames show only the largest value. This finds it in a search of its own, and passes its
/// witness and its bound on to a search for other values.
fn add_maximum(shared: &SharedBounds) {
    let maximum = SharedBounds::new(shared.problem, Goal::Maximize, shared.options);
    maximum.record_counting_bound();
    if run(&maximum).is_err() && !maximum.is_settled() {
        return;
    }
    let findings = maximum.finish();
    if findings.bug.is_some() {
        return shared.adopt(Findings { bug: findings.bug, ..Findings::default() });
    }
    if let Some(mut refuted) = findings.refuted {
        refuted.engine = Some(Engine::Enumerate);
        shared.record_refutation(refuted);
    }
    for (witness, engine) in findings.witnesses.into_values() {
        shared.add_witness(witness, engine);
    }
}

/// For each operand, the frames whose final states could reach the cutoff.
fn frames_of_operands(shared: &SharedBounds) -> Result<Vec<Vec<Frame>>, GaveUp> {
    let mut frames = Vec::new();
    for (index, operand) in shared.problem.operands().iter().enumerate() {
        frames.push(match Skeleton::of(operand) {
            Some(skeleton) => Frame::all(&skeleton, &shared.profiles(index, &skeleton), &shared.done)?,
            None => Vec::new(),
        });
    }
    Ok(frames)
}

/// Every way to choose one frame for each operand.
fn combinations(frames: &[Vec<Frame>]) -> Result<Vec<Vec<&Frame>>, GaveUp> {
    let mut cases = vec![Vec::new()];
    for choices in frames {
        if cases.len() * choices.len() > MAX_CASES {
            return Err(GaveUp::TooManyFrames);
        }
        for case in std::mem::take(&mut cases) {
            cases.extend(choices.iter().map(|frame| [&case[..], &[frame]].concat()));
        }
    }
    Ok(cases)
}

/// Submits a witness with the frames of `case`, if any such operands reach the cutoff.
fn try_case(shared: &SharedBounds, case: &[&Frame], evaluator: &mut Evaluator) -> Result<(), GaveUp> {
    let problem = shared.problem;
    let counts_own_maps = problem.measure() == Measure::Semigroup && problem.operation().is_identity();
    if counts_own_maps && case[0].count(evaluator.stop())? < shared.cutoff() as u128 {
        return Ok(());
    }
    let full: Vec<Dfa> =
        case.iter().map(|frame| frame.with_every_letter(MAX_LETTERS)).collect::<Result<_, _>>()?;
    // A minimal operand with this frame would make these minimal too, since they have its letters.
    if !quick::are_minimal(problem, &full) {
        return Ok(());
    }
    for (dfa, operand) in full.iter().zip(problem.operands()) {
        if !quick::in_class(operand.class, dfa, evaluator)? {
            return Err(
                shared.fail(format!("the admissible maps of a frame leave the class {}", operand.class))
            );
        }
    }
    let mut operands = over_one_alphabet(&full)?;
    let cutoff = shared.cutoff();
    let Some(value) = evaluator.value_reaching(cutoff, problem, &operands)? else { return Ok(()) };
    if counts_own_maps && problem.also().is_empty() {
        operands[0] = operands[0].with_letters(&generators(&operands[0], evaluator)?);
    }
    let target = if shared.goal == Goal::Maximize { value } else { cutoff };
    shared.submit(&with_fewer_letters(problem, &operands, target, evaluator)?, target, Engine::Enumerate)
}

/// The same DFAs with one letter for each way to choose a letter in each of them.
fn over_one_alphabet(dfas: &[Dfa]) -> Result<Vec<Dfa>, GaveUp> {
    let letters = dfas.iter().map(Dfa::letters).try_fold(1usize, usize::checked_mul);
    let letters = letters.filter(|&letters| letters <= MAX_LETTERS).ok_or(GaveUp::TooManyFrames)?;
    // A common letter is a number with one digit for each DFA.
    let mut place_value = 1;
    let mut operands = Vec::new();
    for dfa in dfas {
        let digits: Vec<usize> = (0..letters).map(|x| x / place_value % dfa.letters()).collect();
        operands.push(dfa.with_letters(&digits));
        place_value *= dfa.letters();
    }
    Ok(operands)
}

/// Letters that generate all the others. Those of high rank are tried first, as they generate most.
fn generators(dfa: &Dfa, evaluator: &mut Evaluator) -> Result<Vec<usize>, Limit> {
    let mut letters: Vec<usize> = (0..dfa.letters()).collect();
    letters.sort_by_cached_key(|&x| set_of((0..dfa.states()).map(|q| dfa.next(q, x))).count_zeros());
    Ok(evaluator.generators(&dfa.with_letters(&letters))?.into_iter().map(|x| letters[x]).collect())
}
