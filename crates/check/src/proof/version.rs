//! The version of the file that a proof needs. Whatever a reader of version 1 can check is written for it.

use super::StatedProof;
use super::hints::{Induction, Key, Rank};
use crate::automata::{Binary, Class, Expression, Side, Unary};

pub const NEWEST: u64 = 2;

/// Whether version 1 has a construction for the expression, which lies `depth` operators deep.
pub fn is_described_in_version_1(expression: &Expression, depth: usize) -> bool {
    let is_operand = |argument: &Expression| matches!(argument, Expression::Operand(_));
    let is_described = |argument| is_described_in_version_1(argument, depth + 1);
    match expression {
        _ if depth > 4 => false,
        Expression::Operand(_) => true,
        Expression::Unary(Unary::Complement | Unary::Closure(Side::Right), argument) => {
            is_described(argument)
        }
        Expression::Unary(
            Unary::Star
            | Unary::Plus
            | Unary::Reverse
            | Unary::Square
            | Unary::Closure(_)
            | Unary::MinimalGenerator(_),
            argument,
        ) => {
            is_operand(argument) && (depth < 4 || !matches!(expression, Expression::Unary(Unary::Square, _)))
        }
        Expression::Binary(Binary::Boolean(_), left, right) => is_described(left) && is_described(right),
        Expression::Binary(Binary::Product, left, right) => is_described(left) && is_operand(right),
        _ => false,
    }
}

impl StatedProof {
    pub(super) fn version(&self) -> u64 {
        let (statement, hints) = (&self.statement, &self.hints);
        let is_old_class = |class: &Class| {
            matches!(class, Class::Regular | Class::Ideal(_) | Class::Free(_) | Class::Closed(_))
        };
        let is_old_induction = |induction: &Induction| {
            let is_new_key = |key: &Key| matches!(key.rank, Rank::Size { .. }) && key.rank.is_symmetric();
            induction.through.is_empty()
                && !induction.order.iter().any(is_new_key)
                && induction.stages.is_empty()
                && induction.table.iter().all(|row| row.index.is_none())
        };
        // A case may stand in many places, so its new forms are looked for in the text.
        let text = serde_json::to_string(hints).expect("hints are JSON");
        let has_new_atom = ["one gap", "min(", "max("].iter().any(|form| text.contains(form));
        let is_old = is_described_in_version_1(statement.problem.operation().expression(), 0)
            && statement.problem.classes().iter().all(is_old_class)
            && !statement.pattern.uniform().is_ok_and(|pattern| pattern.has_index())
            && hints.rewrites.is_empty()
            && hints.covers.is_empty()
            && hints.lemmas.is_empty()
            && hints.operands.iter().all(|operand| operand.class.is_none())
            && hints.inductions().all(is_old_induction)
            && !has_new_atom;
        if is_old { 1 } else { NEWEST }
    }
}
