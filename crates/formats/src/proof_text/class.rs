//! Why an operand is in its class, in words.

use super::Renderer;
use super::words::{cases, joined};
use crate::automata::{Class, Rule, Side};
use crate::proof::case::Case;
use crate::proof::check::Forbidden;

impl Renderer<'_> {
    pub(super) fn class(&self, l: usize, class: Class, relation: &[Case]) -> String {
        if class.rules().is_empty() {
            return "It has a final state.".to_owned();
        }
        let reason = |&rule: &Rule| match Forbidden::of(rule) {
            Some(forbidden) => self.avoids(l, forbidden, relation),
            None => shape(rule).to_owned(),
        };
        joined(class.rules().iter().map(reason), " ")
    }

    fn avoids(&self, l: usize, Forbidden { side, shorter, longer }: Forbidden, relation: &[Case]) -> String {
        let is = |is_final| if is_final { "final" } else { "not final" };
        let sink = if longer { "a rejecting sink" } else { "an accepting sink" };
        let (name, initial) = (self.name(l), self.setting.pattern.operands[l].initial);
        let mut text = match side {
            Side::Right => format!("Every letter takes a state that is {} to {sink}.", is(shorter)),
            _ => format!(
                "Write $p ≺ p'$ in these cases: {}. For all states $q$ and letters $x$ we have ${initial} ≺ qx${}, and $p ≺ p'$ gives \
                 $px ≺ p'x${}. If $p ≺ p'$ and $p$ is {}, then $p'$ is {}.",
                cases(relation),
                if side == Side::AllSided { " and $q ≺ qx$" } else { "" },
                if side == Side::AllSided { " and $p ≺ p'x$" } else { "" },
                is(shorter),
                is(!longer),
            ),
        };
        if side != Side::Right && side.grows_right() {
            text +=
                &format!(" If $p$ is {}, every letter takes $p$ and each such $p'$ to {sink}.", is(shorter));
        }
        let inside = |is_in| if is_in { "in" } else { "outside" };
        text + &format!(
            " So no word {} ${name}$ is a proper {} of a word {} ${name}$.",
            inside(shorter),
            side.part(),
            inside(longer)
        )
    }
}

/// The reason for a rule that needs no relation.
fn shape(rule: Rule) -> &'static str {
    match rule {
        Rule::Finite => "Only a rejecting sink lies on a cycle.",
        Rule::NonReturning => "No transition enters the initial state.",
        Rule::Permutation => "Every letter permutes the states.",
        Rule::Aperiodic => {
            "Every letter keeps the order of the states that it takes to no sink, so no word takes states round a cycle."
        }
        Rule::Acyclic => "Every cycle is a loop.",
        Rule::Confluent => "Words over two letters never lead from one state to two that both letters fix.",
        Rule::Convex(_) => "A path between two final states has only final states.",
        Rule::Ideal(_) | Rule::Free(_) | Rule::Closed(_) => {
            unreachable!("these rules forbid a pair of words")
        }
    }
}
