//! Counts the members of a class, by the same walk without the rules on letters and targets.

use super::bound::Bound;
use super::parallel::ParallelEnumeration;
use super::visitor::{Choice, Visitor};
use super::walk::{Walk, check_size};
use crate::automata::Dfa;
use crate::evaluate::Evaluator;
use crate::problem::{Operand, Problem};
use crate::search::answer::{GaveUp, SearchError};
use crate::search::findings::Goal;
use crate::search::options::Options;
use crate::search::scheduler::{Scheduler, Task};
use crate::search::shared::SharedBounds;
use crate::search::work::Work;
use crate::support::limits::Limit;

struct Counter<'a> {
    enumeration: &'a ParallelEnumeration,
    task: Task<'a>,
    members: u64,
}

impl Visitor for Counter<'_> {
    fn poll(&mut self, work: Work) -> Result<(), GaveUp> {
        Ok(self.task.poll(work)?)
    }

    fn visit(&mut self, _: &[Dfa], _: &mut Evaluator) -> Result<(), GaveUp> {
        self.members += 1;
        Ok(())
    }

    fn enters(&mut self, path: &[Choice]) -> bool {
        self.enumeration.claim(path)
    }
}

/// The number of languages over `letters` letters that `operand` describes, or the limit that was met.
pub fn count(
    operand: &Operand,
    letters: usize,
    options: &Options,
) -> Result<Result<u64, Limit>, SearchError> {
    check_size(std::slice::from_ref(operand), letters).map_err(SearchError::Refused)?;
    let problem = Problem::new("L", vec![operand.clone()])?;
    let mut shared = SharedBounds::new(&problem, Goal::Reach(1), options);
    shared.counted = None;
    let enumeration = ParallelEnumeration::new(options.threads);
    let shares = options.each(&vec![(); options.threads], |(), _| {
        let Some(mut walk) = Walk::new(&shared, letters) else { return Ok(0) };
        walk.bound = Bound::None;
        walk.breaks_letter_symmetry = false;
        let scheduler = Scheduler::new(1, 1, None);
        let task = scheduler.start(0, shared.done.clone());
        let mut counter = Counter { enumeration: &enumeration, task, members: 0 };
        enumeration.walk_share(&mut walk, &shared, &mut counter)?;
        Ok(counter.members)
    });
    match shares.into_iter().sum() {
        Ok(members) => Ok(Ok(members)),
        Err(GaveUp::Limit(limit)) => Ok(Err(limit)),
        Err(other) => Err(SearchError::Refused(other)),
    }
}
