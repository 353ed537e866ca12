//! Enumeration: every operand up to symmetry, on several threads. `docs/engines.md` argues the
//! pruning rules.

mod tables;

use std::sync::atomic::{AtomicUsize, Ordering};

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use self::tables::{Tables, Ties};
use super::board::Board;
use super::turns::Turn;
use super::{Engine, Evidence, GaveUp, Options, SearchError, small};
use crate::automata::{Dfa, Evaluator};
use crate::encoding::Profile;
use crate::problem::{Operand, Problem, Skeleton};
use crate::support::limits::Limit;

/// Work is dealt out by the choices for this many transitions of the first operand.
const TASK_DEPTH: usize = 7;

pub fn admit(operands: &[Operand], letters: usize) -> Result<(), SearchError> {
    // The second limit bounds the depth of the recursion.
    if operands.iter().any(|o| o.states > small::MAX_STATES || o.states * letters.min(999) > 1024)
        || letters > 64
    {
        return Err(SearchError::Refused(
            "enumeration takes at most 64 states, 64 letters and 1024 transitions".to_owned(),
        ));
    }
    Ok(())
}

/// About how many operands, or pairs of them, there are to try.
pub fn estimate(problem: &Problem, letters: usize) -> f64 {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let each = problem.operands().iter().enumerate().map(|(index, operand)| {
        let Some(skeleton) = Skeleton::of(operand) else { return 0.0 };
        let ties = if index == 0 { Ties::ALL } else { Ties::NONE };
        let finals = if skeleton.fixed_final(0).is_some() { 1 } else { skeleton.states };
        Tables::new(&skeleton, letters).estimate(ties, &mut rng) * finals as f64
    });
    each.product()
}

/// Deals out the tasks of one enumeration, and knows when all are done.
pub struct Dealer {
    next_task: AtomicUsize,
    working: AtomicUsize,
}

impl Dealer {
    pub fn new(workers: usize) -> Dealer {
        Dealer { next_task: AtomicUsize::new(0), working: AtomicUsize::new(workers) }
    }

    /// A filter for one worker. All workers meet the same tasks in the same order, and each task
    /// passes the filter of exactly one.
    fn hand(&self) -> impl FnMut() -> bool {
        let (mut met, mut mine) = (0, None);
        move || {
            let is_mine = *mine.get_or_insert_with(|| self.next_task.fetch_add(1, Ordering::SeqCst)) == met;
            met += 1;
            if is_mine {
                mine = None;
            }
            is_mine
        }
    }
}

/// One worker's share of the enumeration. The last to finish posts the bound.
pub fn run(board: &Board, letters: usize, dealer: &Dealer, turn: &Turn) -> Result<(), GaveUp> {
    let operands = board.problem.operands();
    if let Some(skeletons) = operands.iter().map(Skeleton::of).collect::<Option<Vec<_>>>() {
        // The larger operand goes outside, where the work is dealt out.
        let mut order: Vec<usize> = (0..operands.len()).collect();
        order.sort_by_key(|&index| std::cmp::Reverse(operands[index].states));
        let mut nest: Vec<_> =
            order.into_iter().map(|index| (index, Tables::new(&skeletons[index], letters))).collect();
        let mut walk = Walk {
            board,
            turn,
            evaluator: Evaluator::new(board.options.memory, board.done.clone()),
            chosen: skeletons.iter().map(|skeleton| skeleton.blank(letters)).collect(),
            need: 0,
            profiles: Vec::new(),
            skeletons,
            tried: 0,
        };
        walk.operand(&mut nest, Ties::ALL, board.most_moves.unwrap_or(usize::MAX), Some(&mut dealer.hand()))?;
    }
    if dealer.working.fetch_sub(1, Ordering::SeqCst) == 1 {
        // Whatever was passed over was below the need at that time, and the need never falls.
        let found = board.findings().best.as_ref().map_or(0, |(best, _)| best.kappa());
        if found < board.need() {
            board.refute(board.need(), Evidence::Exhaustion, Engine::Enumerate);
        }
    }
    Ok(())
}

struct Walk<'a> {
    board: &'a Board<'a>,
    turn: &'a Turn<'a>,
    evaluator: Evaluator,
    skeletons: Vec<Skeleton>,
    chosen: Vec<Dfa>,
    need: usize,
    /// For each operand, the profiles of final states that can still meet the need.
    profiles: Vec<Vec<Profile>>,
    tried: u64,
}

impl Walk<'_> {
    fn operand(
        &mut self,
        nest: &mut [(usize, Tables)],
        ties: Ties,
        moves_left: usize,
        hand: Option<&mut dyn FnMut() -> bool>,
    ) -> Result<(), GaveUp> {
        let Some(((index, tables), inner)) = nest.split_first_mut() else { return self.evaluate() };
        let (index, turn, outermost) = (*index, self.turn, hand.is_some());
        let mut profiles = Vec::new();
        tables.each(ties, moves_left, hand, &|work| turn.poll(work), &mut |tables, ties| {
            if outermost && !tables.is_least() {
                return Ok(());
            }
            self.refresh();
            profiles.clone_from(&self.profiles[index]);
            tables.each_member(
                &self.board.problem.operands()[index],
                &profiles,
                &|work| turn.poll(work),
                &mut |dfa| {
                    self.chosen[index].clone_from(dfa);
                    let left = if moves_left == usize::MAX {
                        Some(moves_left)
                    } else {
                        moves_left.checked_sub(dfa.moves())
                    };
                    left.map_or(Ok(()), |left| self.operand(inner, ties, left, None))
                },
            )
        })
    }

    fn refresh(&mut self) {
        let need = self.board.need();
        if self.need != need {
            self.need = need;
            let allowed = |(index, operand)| match &self.board.census {
                Some(census) => census.profiles(index, need),
                None => Profile::all(operand, &self.skeletons[index]),
            };
            self.profiles = self.board.problem.operands().iter().enumerate().map(allowed).collect();
        }
    }

    fn evaluate(&mut self) -> Result<(), GaveUp> {
        let need = self.board.need();
        let kappa = self.evaluator.kappa_above(need - 1, self.board.problem.operation(), &self.chosen)?;
        self.tried += 1;
        if self.tried.is_multiple_of(1 << 16) {
            self.board
                .options
                .progress
                .tell(Some(Engine::Enumerate), format_args!("{} operands a thread", self.tried));
        }
        if kappa >= need {
            self.board.offer(&self.chosen, kappa, Engine::Enumerate)?;
            self.board.done.check()?;
        }
        Ok(self.turn.poll(self.evaluator.take_work())?)
    }
}

/// The number of languages over `letters` letters that `operand` describes.
pub fn count(
    operand: &Operand,
    letters: usize,
    options: &Options,
) -> Result<Result<u64, Limit>, SearchError> {
    admit(std::slice::from_ref(operand), letters)?;
    let Some(skeleton) = Skeleton::of(operand) else { return Ok(Ok(0)) };
    let (profiles, dealer) = (Profile::all(operand, &skeleton), Dealer::new(options.threads));
    let shares = options.each(&vec![(); options.threads], |(), _| {
        let (mut members, unchecked) = (0, std::cell::Cell::new(0u64));
        let poll = |work: u64| {
            unchecked.set((unchecked.get() + work).min(1 << 20) % (1 << 20));
            if unchecked.get() == 0 { options.stop.check() } else { Ok(()) }
        };
        let mut tables = Tables::new(&skeleton, letters);
        let walked =
            tables.each(Ties::NONE, usize::MAX, Some(&mut dealer.hand()), &poll, &mut |tables, _| {
                tables.each_member(operand, &profiles, &poll, &mut |_| {
                    members += 1;
                    Ok::<(), Limit>(())
                })
            });
        walked.map(|()| members)
    });
    Ok(shares.into_iter().sum())
}
