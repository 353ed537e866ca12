//! Enumeration: every operand up to symmetry, by branch and bound, on several threads or as parts
//! for a cluster. `docs/engines.md` argues the pruning rules.

mod bound;
mod partial;
mod parts;
mod preimages;
mod sieve;
mod survey;
mod walk;
mod wildcards;

#[cfg(test)]
mod symmetry_tests;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashSet;

pub use self::parts::{Parts, plan, run_part};
use self::survey::Survey;
use self::walk::{Choice, Guide, Walk};
use super::board::{Board, Goal};
use super::turns::{Share, Turn, Turns};
use super::{Engine, Evidence, GaveUp, Options, SearchError};
use crate::automata::Dfa;
use crate::evaluate::{Evaluator, SMALL};
use crate::problem::{Operand, Problem};
use crate::support::limits::Limit;

/// The nanoseconds of the first survey. Each later one comes when the work has doubled.
const FIRST_SURVEY: u64 = 500_000;
/// A survey takes this part of the work so far.
const SURVEYED: u64 = 32;
/// For a larger need, each look ahead costs too much to be worth time on trust.
const MOST_PROMISING: usize = 512;
/// The tasks for each thread, so that the last ones are short.
const TASKS_EACH: usize = 4000;

pub fn admit(operands: &[Operand], letters: usize) -> Result<(), GaveUp> {
    // The last limit bounds the depth of the recursion.
    match letters > SMALL || operands.iter().any(|o| o.states > SMALL || o.states * letters > 1024) {
        true => Err(GaveUp::TooLarge(Engine::Enumerate)),
        false => Ok(()),
    }
}

/// About how many nanoseconds the enumeration takes on one thread, at the present need.
pub fn estimate(board: &Board, letters: usize) -> f64 {
    Walk::new(board, letters).map_or(0.0, |mut walk| Survey::of(&mut walk, board, FIRST_SURVEY).length)
}

/// Offers the operands if they are news.
fn judge(board: &Board, operands: &[Dfa], evaluator: &mut Evaluator) -> Result<(), GaveUp> {
    let value = board.evaluate(operands, evaluator)?;
    if let Some(value) = value.filter(|&value| board.wants(value, operands)) {
        board.offer(operands, value, Engine::Enumerate)?;
        board.done.check()?;
    }
    Ok(())
}

/// What the threads of one enumeration share.
///
/// Each walks the top of the tree, and goes below a node at the depth of the tasks only if it is
/// the first to claim it. A node stands for the tables with its choices, whoever made them, so
/// the threads need not prune or branch alike.
pub struct Crew {
    size: usize,
    depth: OnceLock<usize>,
    claimed: Mutex<FxHashSet<Vec<Choice>>>,
    /// The threads that have begun and not ended well.
    working: AtomicUsize,
}

struct Worker<'a> {
    board: &'a Board<'a>,
    crew: &'a Crew,
    turn: &'a Turn<'a>,
    depth: usize,
    /// A second walk, for surveys. It is made when the first is due.
    scout: Option<Walk<'a>>,
    letters: usize,
    looks_ahead: bool,
    work: u64,
    next_survey: u64,
}

impl Crew {
    pub fn new(size: usize) -> Crew {
        Crew { size, depth: OnceLock::new(), claimed: Mutex::default(), working: AtomicUsize::new(0) }
    }

    fn claimed(&self) -> MutexGuard<'_, FxHashSet<Vec<Choice>>> {
        self.claimed.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Walks this thread's share, and says whether the whole tree is done with that.
    fn share<G: Guide>(
        &self,
        walk: &mut Walk,
        board: &Board,
        guide: impl FnOnce(usize) -> G,
    ) -> Result<(G, bool), GaveUp> {
        self.working.fetch_add(1, Ordering::SeqCst);
        let tasks = |walk: &mut Walk| {
            survey::depth_for(TASKS_EACH * self.size, walk, board, 2 * FIRST_SURVEY * self.size as u64)
        };
        walk.guided = *self.depth.get_or_init(|| if self.size > 1 { tasks(walk) } else { 0 });
        let mut guide = guide(walk.guided);
        walk.run(&mut guide)?;
        Ok((guide, self.working.fetch_sub(1, Ordering::SeqCst) == 1))
    }

    /// One thread's share of the enumeration. The last to finish posts the result.
    pub fn run(&self, board: &Board, letters: usize, turn: &Turn) -> Result<(), GaveUp> {
        let worker = |depth| Worker {
            board,
            crew: self,
            turn,
            depth,
            scout: None,
            letters,
            looks_ahead: false,
            work: 0,
            next_survey: 4 * FIRST_SURVEY,
        };
        let is_last = match Walk::new(board, letters) {
            Some(mut walk) => self.share(&mut walk, board, worker)?.1,
            None => true,
        };
        if is_last {
            // Whatever was passed over was below the need at that time, and the need never falls.
            board.exhaust(Evidence::Exhaustion, Engine::Enumerate);
        }
        Ok(())
    }
}

impl Worker<'_> {
    /// Chooses how to branch, and asks for time by how near the end seems.
    fn survey(&mut self) -> Result<(), GaveUp> {
        self.next_survey = 2 * self.work;
        self.scout = self.scout.take().or_else(|| Walk::new(self.board, self.letters));
        let Some(scout) = &mut self.scout else { return Ok(()) };
        // Looking ahead is dear and may be the only way, so it gets a fair trial however little was done.
        let is_promising = scout.bound.is_near(self.board.need()) && self.board.need() <= MOST_PROMISING;
        let part = if is_promising && !self.looks_ahead { 4 } else { SURVEYED };
        let survey = Survey::of(scout, self.board, FIRST_SURVEY.max(self.work / part));
        self.looks_ahead = survey.looks_ahead;
        let (length, done) = (survey.length / self.crew.size as f64, self.work as f64);
        self.turn.ask_for(match length {
            _ if done > 4.0 * length + 1e9 => Share::Even,
            _ if length < 5e8 + 20.0 * done => Share::Most,
            ..1e13 => Share::Even,
            _ if is_promising => Share::Less,
            _ => Share::Least,
        });
        let news = format_args!("enumeration at {:.0} of about {:.2e} s", done / 1e9, length / 1e9);
        self.board.options.progress.tell(Some(Engine::Enumerate), news);
        Ok(self.turn.poll(survey.cost)?)
    }
}

impl Guide for Worker<'_> {
    #[inline]
    fn poll(&mut self, work: u64) -> Result<(), GaveUp> {
        self.work += work;
        if self.work >= self.next_survey {
            self.survey()?;
        }
        Ok(self.turn.poll(work)?)
    }

    fn visit(&mut self, operands: &[Dfa], evaluator: &mut Evaluator) -> Result<(), GaveUp> {
        judge(self.board, operands, evaluator)
    }

    fn enters(&mut self, path: &[Choice]) -> bool {
        path.len() < self.depth || self.crew.claimed().insert(path.to_vec())
    }

    fn looks_ahead(&self, _: usize) -> bool {
        self.looks_ahead
    }
}

/// Counts the members of a class.
struct Tally<'a> {
    crew: &'a Crew,
    turn: Turn<'a>,
    depth: usize,
    members: u64,
}

impl Guide for Tally<'_> {
    fn poll(&mut self, work: u64) -> Result<(), GaveUp> {
        Ok(self.turn.poll(work)?)
    }

    fn visit(&mut self, _: &[Dfa], _: &mut Evaluator) -> Result<(), GaveUp> {
        self.members += 1;
        Ok(())
    }

    fn enters(&mut self, path: &[Choice]) -> bool {
        path.len() < self.depth || self.crew.claimed().insert(path.to_vec())
    }
}

/// The number of languages over `letters` letters that `operand` describes.
pub fn count(
    operand: &Operand,
    letters: usize,
    options: &Options,
) -> Result<Result<u64, Limit>, SearchError> {
    admit(std::slice::from_ref(operand), letters).map_err(SearchError::Refused)?;
    let problem = Problem::new("L", vec![operand.clone()])?;
    let (mut board, crew) = (Board::new(&problem, Goal::Reach(1), options), Crew::new(options.threads));
    board.census = None;
    let shares = options.each(&vec![(); options.threads], |(), _| {
        let Some(mut walk) = Walk::new(&board, letters) else { return Ok(0) };
        (walk.bound, walk.sorts_letters) = (bound::Bound::None, false);
        let turns = Turns::new(1, 1, None);
        let tally = |depth| Tally { crew: &crew, turn: turns.take(0, board.done.clone()), depth, members: 0 };
        crew.share(&mut walk, &board, tally).map(|(tally, _)| tally.members)
    });
    match shares.into_iter().sum() {
        Ok(members) => Ok(Ok(members)),
        Err(GaveUp::Limit(limit)) => Ok(Err(limit)),
        Err(other) => Err(SearchError::Refused(other)),
    }
}
