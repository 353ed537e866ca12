//! Operations and classes in the notation and the words of the field.

use super::words::joined;
use crate::automata::{Binary, Boolean, Class, Constant, Expression, Operation, Operator, Side, Unary};
use crate::problem::Operand;

/// How tightly a written expression holds together, from loose to tight.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Infix,
    Product,
    Exponent,
    Atom,
}

/// The result of `operation`, as in `$(K∪L)∗$`.
pub fn result(operation: &Operation) -> String {
    format!("${}$", written(operation.expression(), operation).0).replace("$$", "")
}

/// Its quotient complexity, as in `$κ(L^R)$`.
pub fn kappa(operation: &Operation) -> String {
    format!("$κ({})$", written(operation.expression(), operation).0).replace("$$", "")
}

/// Mathematics, which a dollar interrupts for the name of an operator that has no sign.
fn written(expression: &Expression, operation: &Operation) -> (String, Binding) {
    let at_least = |inner: &Expression, least: Binding| match written(inner, operation) {
        (text, binding) if binding >= least => text,
        (text, _) => format!("({text})"),
    };
    let named = |operator: Operator, more: String| {
        let arguments = expression.arguments().map(|inner| at_least(inner, Binding::Infix));
        (format!("${}$({}{more})", operator.name(), joined(arguments, ", ")), Binding::Atom)
    };
    match expression {
        Expression::Operand(index) => (operation.operand_name(*index).to_owned(), Binding::Atom),
        Expression::Constant(Constant::Empty) => ("∅".to_owned(), Binding::Atom),
        Expression::Constant(Constant::EmptyWord) => ("{ε}".to_owned(), Binding::Atom),
        Expression::Constant(Constant::Letters) => ("Σ".to_owned(), Binding::Atom),
        Expression::Unary(op, l) => {
            let raised = |exponent: &str| (at_least(l, Binding::Atom) + exponent, Binding::Exponent);
            let factor = || at_least(l, Binding::Product);
            match *op {
                Unary::Star => raised("∗"),
                Unary::Plus => raised("⁺"),
                Unary::Reverse => raised("^R"),
                Unary::Square => raised("^2"),
                Unary::Power(exponent @ ..10) => raised(&format!("^{exponent}")),
                Unary::Complement => (format!("¬{}", at_least(l, Binding::Atom)), Binding::Infix),
                Unary::Closure(Side::Right) => (format!("{}Σ*", factor()), Binding::Product),
                Unary::Closure(Side::Left) => (format!("Σ*{}", factor()), Binding::Product),
                Unary::Closure(Side::TwoSided) => (format!("Σ*{}Σ*", factor()), Binding::Product),
                Unary::Closure(Side::AllSided) => {
                    (format!("Σ*⧢{}", at_least(l, Binding::Exponent)), Binding::Infix)
                }
                _ => named(Operator::Unary(*op), op.exponent().map(|j| format!(", {j}")).unwrap_or_default()),
            }
        }
        Expression::Binary(op, k, l) => {
            let (sign, binding) = match *op {
                Binary::Product => ("", Binding::Product),
                Binary::Boolean(Boolean::Union) => ("∪", Binding::Infix),
                Binary::Boolean(Boolean::Intersection) => ("∩", Binding::Infix),
                Binary::Boolean(Boolean::Difference) => ("∖", Binding::Infix),
                Binary::Boolean(Boolean::SymmetricDifference) => ("⊕", Binding::Infix),
                Binary::Shuffle => ("⧢", Binding::Infix),
                _ => return named(Operator::Binary(*op), String::new()),
            };
            (format!("{}{sign}{}", at_least(k, Binding::Product), at_least(l, Binding::Product)), binding)
        }
    }
}

/// A member of the class, as in "a left ideal" or "a prefix-free language".
pub fn member(class: Class) -> String {
    let name = class.name();
    match (name.strip_suffix("-ideal"), class) {
        (Some(side), Class::Ideal(Side::AllSided)) => format!("an {side} ideal"),
        (Some(side), _) => format!("a {side} ideal"),
        (None, Class::RTrivial) => "an $R$-trivial language".to_owned(),
        (None, Class::JTrivial) => "a $J$-trivial language".to_owned(),
        (None, _) => format!("a {name} language"),
    }
}

/// As in "a left ideal with $κ(L) = n$", followed by the side conditions.
pub fn operand(operand: &Operand, name: &str, size: impl std::fmt::Display) -> String {
    let first = format!("{} with $κ({name}) = {size}$", member(operand.class));
    joined([first].into_iter().chain(operand.condition_names()), " and ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn expressions_have_the_signs_of_the_field_and_only_the_brackets_that_they_need() {
        for (text, expected) in [
            ("product(reverse(K),L)", "$K^RL$"),
            ("star(union(K,L))", "$(K∪L)∗$"),
            ("reverse(star(L))", "$(L∗)^R$"),
            ("intersection(K,union(K,L))", "$K∩(K∪L)$"),
            ("product(union(K,L),L)", "$(K∪L)L$"),
            ("star(left-closure(L))", "$(Σ*L)∗$"),
            ("product(complement(K),L)", "$(¬K)L$"),
            ("root(L,2)", "root$(L, 2)$"),
            ("power(L,12)", "power$(L, 12)$"),
        ] {
            assert_eq!(result(&Operation::parse(text, [Class::Regular; 2]).unwrap()), expected);
        }
    }
}
