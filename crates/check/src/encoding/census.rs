//! Counting the construction's states: an upper bound on κ that needs no search.
//!
//! The count depends on which states are final, and up to renumbering that is a profile for each
//! operand. Each combination of profiles is counted with its final states as constants, and one
//! that counts below a target has no witness for it. `encodings/counting.md` has the arguments.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use super::circuit::Circuit;
use super::describe::{Letters, describe};
use super::insight::Insight;
use super::machine::{MAX_NODES, Machine};
use super::operand::{Layout, Numbering, Table};
use super::profile::Profile;
use super::space::Space;
use super::{EncodeError, Version, audit, infer};
use crate::problem::{Problem, Skeleton};
use crate::sat::{Cnf, Lit};
use crate::support::limits::{Bytes, Stop};

/// With more combinations of profiles than this, all are counted at once, less sharply.
const MAX_CASES: usize = 1024;
/// The steps of inference that one census may take, about two seconds' worth.
const BUDGET: usize = 60_000_000;
/// The steps allowed for listing a space with inferred facts: in a search, and in a certificate.
const LISTING: usize = 1 << 23;
const AUDITED_LISTING: usize = 1 << 32;
/// So many censuses are remembered, since one search asks for the same one many times.
const REMEMBERED: usize = 512;

/// One profile for each operand, or `None` for any final states.
type Finals = Option<Vec<Profile>>;

/// A problem's operands over one letter, which stands for each letter of any alphabet.
struct Model<'a> {
    problem: &'a Problem,
    version: Version,
    circuit: Circuit,
    /// Numbered so that the final states can be any, and so that they can be those of a profile.
    tables: [Vec<Table>; 2],
    combinations: Vec<Vec<Profile>>,
}

/// A case with its tables and its machine as described.
struct Reading {
    tables: Vec<Table>,
    machine: Machine,
}

impl<'a> Model<'a> {
    fn new(
        problem: &'a Problem,
        version: Version,
        memory: Bytes,
        stop: &Stop,
    ) -> Result<Model<'a>, EncodeError> {
        if !problem.measure().is_kappa() {
            return Err(EncodeError::Measure);
        }
        if let Some(large) = problem.operands().iter().find(|operand| operand.states > MAX_NODES) {
            return Err(EncodeError::TooManyNodes(large.states));
        }
        stop.check()?;
        let skeletons: Option<Vec<_>> = problem.operands().iter().map(Skeleton::of).collect();
        let mut combinations = Vec::from_iter(skeletons.is_some().then(Vec::new));
        for (operand, skeleton) in problem.operands().iter().zip(skeletons.iter().flatten()) {
            let mut profiles = Profile::all(operand, skeleton);
            profiles.retain(|profile| version == Version::V1 || !profile.is_absurd(skeleton));
            combinations = combinations
                .iter()
                .flat_map(|c| profiles.iter().map(move |&p| [&c[..], &[p]].concat()))
                .collect();
        }
        let mut circuit = Circuit::new(memory, stop.clone());
        let layout = Layout { letters: 1, unrestricted: problem.is_unrestricted(), version };
        let mut table = |skeleton, numbering| Table::new(&mut circuit, skeleton, layout, numbering, |_| None);
        let any_finals: Vec<Table> =
            skeletons.iter().flatten().map(|s| table(s, Numbering::AlongOrder)).collect();
        // Without an order, numbering along the transitions leaves no say in where the final states go.
        let by_profile = skeletons.iter().flatten().zip(&any_finals).map(|(skeleton, along)| {
            if skeleton.is_acyclic() && !skeleton.is_ordered() {
                table(skeleton, Numbering::Arbitrary)
            } else {
                along.clone()
            }
        });
        let by_profile = by_profile.collect();
        Ok(Model { problem, version, circuit, tables: [any_finals, by_profile], combinations })
    }

    fn read(&mut self, finals: &Finals) -> Result<Reading, EncodeError> {
        let tables: Vec<Table> = match finals {
            None => self.tables[0].clone(),
            Some(profiles) => {
                self.tables[1].iter().zip(profiles).map(|(table, &p)| table.with_finals(p)).collect()
            }
        };
        let (expression, how) = (self.problem.operation().expression(), (Letters::OneForAll, self.version));
        Ok(Reading { machine: describe(&mut self.circuit, expression, &tables, how, true)?, tables })
    }

    /// The count by the constant edges alone.
    fn plain_count(&mut self, finals: &Finals) -> Result<u128, EncodeError> {
        let machine = infer::complete(&self.read(finals)?.machine);
        Ok(Space::of(&machine, &self.circuit.stop)?.size())
    }

    fn count(&mut self, reading: &Reading, insight: &Insight, steps: usize) -> Result<u128, EncodeError> {
        let machine = insight.apply(&mut self.circuit, &reading.machine, &reading.tables);
        match Space::within(steps, &machine, &self.circuit.stop) {
            Ok(space) => Ok(space.quotients(&machine, &mut self.circuit)),
            Err(EncodeError::TooManyNodes(_)) => Ok(u128::MAX),
            Err(other) => Err(other),
        }
    }

    /// The least count that is found, or the first below `enough`, and the insight that gives it.
    fn sharp_count(
        &mut self,
        finals: &Finals,
        enough: u128,
        spent: &mut usize,
    ) -> Result<(u128, Insight), EncodeError> {
        let reading = self.read(finals)?;
        let completed = infer::complete(&reading.machine);
        let plain = Space::of(&completed, &self.circuit.stop)?.quotients(&completed, &mut self.circuit);
        if plain >= enough {
            let insight = infer::infer(&self.circuit, &reading.tables, &reading.machine, spent);
            let count = self.count(&reading, &insight, LISTING)?;
            if count < plain {
                return Ok((count, insight));
            }
        }
        Ok((plain, infer::from_constants(&reading.tables, &reading.machine)))
    }

    /// Whether counting with the final states open can give less than counting each profile.
    fn gains_by_numbering(&self) -> bool {
        self.tables[0].iter().any(|table| table.skeleton.is_acyclic() && !table.skeleton.is_ordered())
    }
}

/// The count for each combination of profiles.
#[derive(Clone, Debug)]
pub struct Census {
    cases: Vec<(Vec<Profile>, u128)>,
}

impl Census {
    pub fn of(problem: &Problem, version: Version, stop: &Stop) -> Result<Arc<Census>, EncodeError> {
        type Known = HashMap<(Problem, Version), Arc<Census>>;
        static KNOWN: LazyLock<Mutex<Known>> = LazyLock::new(Mutex::default);
        let (known, key) =
            (|| KNOWN.lock().unwrap_or_else(PoisonError::into_inner), (problem.clone(), version));
        if let Some(census) = known().get(&key) {
            return Ok(Arc::clone(census));
        }
        let census = Arc::new(Census::take(Model::new(problem, version, Bytes::DEFAULT_LIMIT, stop)?)?);
        let mut known = known();
        if known.len() >= REMEMBERED {
            known.clear();
        }
        known.insert(key, Arc::clone(&census));
        Ok(census)
    }

    fn take(mut model: Model) -> Result<Census, EncodeError> {
        let (combinations, sharpens, mut spent) =
            (std::mem::take(&mut model.combinations), model.version >= Version::V2, 0);
        let at_once = combinations.len() > MAX_CASES;
        let shared = match (at_once || model.gains_by_numbering()) && !combinations.is_empty() {
            false => u128::MAX,
            true if sharpens => model.sharp_count(&None, 0, &mut spent)?.0,
            true => model.plain_count(&None)?,
        };
        let mut cases = Vec::new();
        for profiles in combinations {
            let own = if at_once { shared } else { model.plain_count(&Some(profiles.clone()))? };
            cases.push((profiles, own.min(shared)));
        }
        // Only the largest count bounds κ, so the cases are sharpened from the top until one stays there.
        cases.sort_by_key(|case| std::cmp::Reverse(case.1));
        let mut largest = 0;
        for (profiles, count) in cases.iter_mut().filter(|_| sharpens && !at_once) {
            if *count <= largest || spent > BUDGET {
                break;
            }
            *count = model.sharp_count(&Some(profiles.clone()), largest + 1, &mut spent)?.0.min(*count);
            largest = largest.max(*count);
        }
        Ok(Census { cases })
    }

    /// No result has more quotients than this, over any alphabet. 0 means that there is no operand.
    pub fn bound(&self) -> u128 {
        self.cases.iter().map(|(_, size)| *size).max().unwrap_or(0)
    }

    /// The profiles with which operand `index` could be part of a witness for `target`.
    pub fn profiles(&self, index: usize, target: usize) -> Vec<Profile> {
        let reaching = self.cases.iter().filter(|(_, size)| *size >= target as u128);
        let mut profiles: Vec<Profile> = reaching.map(|(profiles, _)| profiles[index]).collect();
        profiles.sort();
        profiles.dedup();
        profiles
    }
}

/// Why some final states leave fewer quotients than a target.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reason {
    /// One profile for each operand, or null for any final states.
    pub finals: Finals,
    #[serde(flatten)]
    pub insight: Insight,
}

/// Reasons why the combinations of profiles that are `wanted` count below `target`, as far as they do.
pub fn reasons(
    problem: &Problem,
    target: usize,
    wanted: impl Fn(&[Profile]) -> bool,
    stop: &Stop,
) -> Result<Vec<Reason>, EncodeError> {
    let mut model = Model::new(problem, Version::NEWEST, Bytes::DEFAULT_LIMIT, stop)?;
    let (mut cases, target) = (std::mem::take(&mut model.combinations), target as u128);
    cases.retain(|profiles| wanted(profiles));
    let mut reason = |finals: Finals| -> Result<Option<Reason>, EncodeError> {
        let (count, insight) = model.sharp_count(&finals, target, &mut 0)?;
        Ok((count < target).then_some(Reason { finals, insight }))
    };
    if !cases.is_empty() {
        match reason(None) {
            Ok(Some(one)) => return Ok(vec![one]),
            Ok(None) | Err(EncodeError::TooManyNodes(_) | EncodeError::NotAnNfa) => {}
            Err(other) => return Err(other),
        }
    }
    cases.into_iter().filter_map(|profiles| reason(Some(profiles)).transpose()).collect()
}

/// The formula that has a model exactly when one of `reasons` has a false insight. It is `None`
/// unless each counts below `target`, and they cover every combination of profiles that is `wanted`.
pub fn audit_formula(
    problem: &Problem,
    target: usize,
    reasons: &[Reason],
    wanted: impl Fn(&[Profile]) -> bool,
    (memory, stop): (Bytes, &Stop),
) -> Result<Option<Cnf>, EncodeError> {
    let mut model = Model::new(problem, Version::NEWEST, memory, stop)?;
    let covers =
        |profiles: &Vec<Profile>| reasons.iter().any(|r| r.finals.as_ref().is_none_or(|own| own == profiles));
    let exists = |reason: &Reason| {
        model.combinations.iter().any(|c| reason.finals.as_ref().is_none_or(|own| own == c))
    };
    if !model.combinations.iter().filter(|profiles| wanted(profiles)).all(covers)
        || !reasons.iter().all(exists)
    {
        return Ok(None);
    }
    let (source, mut faults) = (model.circuit.variables(MAX_NODES), Vec::new());
    for Reason { finals, insight } in reasons {
        let reading = model.read(finals)?;
        if !insight.fits(&reading.machine, &reading.tables)
            || model.count(&reading, insight, AUDITED_LISTING)? >= target as u128
        {
            return Ok(None);
        }
        let fault =
            audit::fault(&mut model.circuit, (&reading.machine, &reading.tables), insight, 0, &source)?;
        // The clauses of the class speak of the open final states, which take this case's values.
        let open = model.tables[usize::from(finals.is_some())].iter().flat_map(|table| &table.finals);
        let values = open.zip(reading.tables.iter().flat_map(|table| &table.finals));
        let agree: Vec<Lit> = values.map(|(&open, &value)| !model.circuit.xor(open, value)).collect();
        faults.push(model.circuit.and(agree.into_iter().chain([fault])));
    }
    for by_profile in
        [false, true].into_iter().filter(|&kind| reasons.iter().any(|r| r.finals.is_some() == kind))
    {
        for table in &model.tables[usize::from(by_profile)] {
            table.one_target_each(&mut model.circuit)?;
            table.structure(&mut model.circuit)?;
        }
    }
    model.circuit.clause(faults);
    Ok(Some(model.circuit.cnf))
}
