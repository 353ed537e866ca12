//! The lower bound on the letters by a clique of conflicts, as the searches ask for it.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use crate::infer::{BoundCache, LetterBound};
use crate::problem::Problem;
use crate::solver::Poll;
use crate::support::limits::{Limit, Limits};

/// The most bounds that a cache keeps.
const CACHED: usize = 256;

/// The bounds that were found so far, by problem and target. Its clones share them.
#[derive(Clone, Debug, Default)]
pub struct LetterBounds(Arc<Mutex<Known>>);

type Known = HashMap<(Problem, usize), Arc<LetterBound>>;

impl LetterBounds {
    pub fn get(
        &self,
        problem: &Problem,
        target: usize,
        counts: &BoundCache,
        limits: &Limits,
        poll: Poll,
    ) -> Result<Arc<LetterBound>, Limit> {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (problem.clone(), target);
        if let Some(known) = lock().get(&key) {
            return Ok(Arc::clone(known));
        }
        let bound = Arc::new(match counts.quick().get(problem, &limits.stop) {
            Ok(counted) => LetterBound::of(problem, target, &counted, limits, poll)?,
            Err(_) => limits.stop.check().map(|()| LetterBound::default())?,
        });
        let mut known = lock();
        if known.len() >= CACHED {
            known.clear();
        }
        known.insert(key, Arc::clone(&bound));
        Ok(bound)
    }
}
