//! The frames against random members of their classes.

use std::collections::HashSet;

use itertools::Itertools;
use rand::RngExt;

use super::all_maps::{self, MAX_LETTERS};
use super::frames::Frame;
use super::shared::SharedBounds;
use super::{Goal, Options, quick};
use crate::automata::testing::{TestRng, rng};
use crate::automata::{Class, Relation, Special};
use crate::automata::{Dfa, Measure};
use crate::encoding::Profile;
use crate::evaluate::Evaluator;
use crate::evaluate::violation;
use crate::problem::{Condition, Operand};
use crate::problem::{Problem, Skeleton};
use crate::support::limits::Stop;

fn is_member(dfa: &Dfa, class: Class, evaluator: &mut Evaluator) -> bool {
    quick::classes(dfa, quick::reachable(dfa)) == dfa.states()
        && dfa.finals().next().is_some()
        && violation(class, dfa, evaluator) == Ok(None)
}

/// Members over three letters. Each is one change from the last, as few tables are members.
fn some_members(skeleton: &Skeleton, rng: &mut TestRng) -> Vec<Dfa> {
    let (n, mut found, mut evaluator) = (skeleton.states, Vec::<Dfa>::new(), Evaluator::default());
    for _ in 0..2500 {
        let mut dfa = found.last().cloned().unwrap_or_else(|| skeleton.blank(3));
        for q in 0..skeleton.ordinary {
            // A chain with letters that act alike is the likeliest start.
            if found.is_empty() {
                let next = if rng.random_bool(0.8) { (q + 1).min(n - 1) } else { rng.random_range(q..n) };
                (0..3).for_each(|x| dfa.set_next(q, x, next));
            }
            if found.is_empty() || rng.random_bool(0.1) {
                dfa.set_final(q, skeleton.fixed_final(q).unwrap_or(rng.random()));
            }
        }
        dfa.set_next(rng.random_range(0..skeleton.ordinary), rng.random_range(0..3), rng.random_range(0..n));
        found.extend(is_member(&dfa, skeleton.class, &mut evaluator).then_some(dfa));
    }
    found
}

#[test]
fn every_member_has_its_letters_in_a_frame_and_no_frame_leaves_the_class() {
    let (mut rng, stop, mut evaluator) = (rng(31), Stop::default(), Evaluator::default());
    let map = |dfa: &Dfa, x| Vec::from_iter((0..dfa.states()).map(|q| dfa.next(q, x)));
    let of = |class: &str, states, special: Option<Special>| Operand {
        class: class.parse().unwrap(),
        states,
        conditions: Vec::from_iter(special.map(Condition::Quotient)),
    };
    let has_choices = |class: &Class| class.structure().relation != Relation::None;
    let others = [
        of("factor-free", 6, None),
        of("subword-free", 6, None),
        of("suffix-free", 5, Some(Special::EmptyWord)),
        of("left", 5, Some(Special::SigmaPlus)),
        of("suffix-closed", 5, Some(Special::EmptyWord)),
        of("finite", 5, None),
        of("r-trivial", 4, None),
        of("j-trivial", 4, None),
        of("subword-convex", 4, None),
        of("factor-convex", 4, None),
        of("star-free", 4, None),
    ];
    for operand in Class::all().filter(has_choices).map(|class| Operand::new(class, 5)).chain(others) {
        let (n, skeleton) = (operand.states, Skeleton::of(&operand).unwrap());
        let mut frames = Vec::new();
        for frame in Frame::all(&skeleton, &Profile::all(&operand, &skeleton), &stop).unwrap() {
            let full = frame.with_every_letter(MAX_LETTERS).unwrap();
            assert_eq!(frame.count(&stop), Ok(full.letters() as u128), "{operand:?}");
            if full.letters() > 0 && quick::classes(&full, quick::reachable(&full)) == n {
                let must_stay = operand.class.structure().is_definition;
                assert!(!must_stay || is_member(&full, operand.class, &mut evaluator), "{operand:?}");
                let maps: HashSet<_> = (0..full.letters()).map(|x| map(&full, x)).collect();
                frames.push((full.finals().collect_vec(), maps));
            }
        }
        let members = some_members(&skeleton, &mut rng);
        assert!(members.len() > 100, "{operand:?}");
        for dfa in members {
            let mut orders = (1..skeleton.ordinary).permutations(skeleton.ordinary - 1);
            let fits = orders.any(|order| {
                let dfa =
                    dfa.renumbered(&[0].into_iter().chain(order).chain(skeleton.ordinary..n).collect_vec());
                let (finals, letters) = (dfa.finals().collect_vec(), [0, 1, 2].map(|x| map(&dfa, x)));
                frames
                    .iter()
                    .any(|(own, maps)| *own == finals && letters.iter().all(|map| maps.contains(map)))
            });
            assert!(fits, "{operand:?} {dfa:?}");
        }
    }
}

#[test]
fn a_frame_with_just_enough_maps_is_tried() {
    let problem = Problem::plain(Class::Regular, "L", &[3]).unwrap().measured_by(Measure::Semigroup);
    let options = Options::default();
    let shared = SharedBounds::new(&problem, Goal::Reach(27), &options);
    let ending = all_maps::run(&shared);
    assert_eq!(shared.findings().best(), Some(27), "{ending:?}");
}
