//! Chooses the equivalent forms of an expression that are worth counting.
//!
//! The first is the simplest, with its reversals innermost, and the second has them outermost. Neither
//! depends on how the expression was spelt.

use crate::automata::{Binary, Class, Expression, Unary};
use crate::problem::Problem;
use crate::rewrite::{Identity, Rewrite, identities};

/// A form that takes more steps than this is left as it is then.
const MAX_STEPS: usize = 200;

/// An expression, and the steps that lead to it from the problem's own.
#[derive(Clone, Debug)]
pub struct Form {
    pub expression: Expression,
    pub rewrites: Vec<Rewrite>,
}

/// The first step that `chosen` allows, at the innermost place where there is one.
fn first_step(
    expression: &Expression,
    classes: &[Class],
    backwards: bool,
    chosen: &impl Fn(&Identity) -> bool,
) -> Option<Rewrite> {
    for (index, argument) in expression.arguments().enumerate() {
        if let Some(mut step) = first_step(argument, classes, backwards, chosen) {
            step.at.insert(0, index);
            return Some(step);
        }
    }
    let changes =
        |row: &&Identity| row.apply(backwards, expression, classes).is_some_and(|new| new != *expression);
    let row = identities().iter().filter(|row| chosen(row)).find(changes)?;
    Some(Rewrite { identity: row.text.clone(), at: Vec::new(), backwards })
}

impl Form {
    fn rewritten(mut self, classes: &[Class], backwards: bool, chosen: impl Fn(&Identity) -> bool) -> Form {
        while self.rewrites.len() < MAX_STEPS
            && let Some(step) = first_step(&self.expression, classes, backwards, &chosen)
            && let Some(next) = step.apply(&self.expression, classes)
        {
            self.expression = next;
            self.rewrites.push(step);
        }
        self
    }

    /// The same with L ∪ ε for the star of each ideal L, which needs no subset construction.
    pub fn with_stars_of_ideals_spelt_out(self, classes: &[Class]) -> Form {
        self.rewritten(classes, true, |row| row.text == "L∪ε = L*")
    }

    /// The expression of `problem` after every identity that applies, read from left to right. It
    /// is left as it is over different alphabets, where the identities do not hold.
    pub fn simplest(problem: &Problem) -> Form {
        let own = Form { expression: problem.operation().expression().clone(), rewrites: Vec::new() };
        if problem.is_unrestricted() { own } else { own.rewritten(&problem.classes(), false, |_| true) }
    }
}

/// Whether the identity moves a reversal from outside an operator to its arguments.
fn moves_a_reversal(row: &Identity) -> bool {
    let Expression::Unary(Unary::Reverse, argument) = &row.left else { return false };
    argument.operator().is_some() && row.right.operator().is_some()
}

/// The different forms of the expression of `problem`. The first wins a tie. That is its own, unless
/// the star of a Boolean combination of ideals can be spelt out, which lets its operands run side by side.
pub fn forms(problem: &Problem) -> Vec<Form> {
    let mut forms = vec![Form { expression: problem.operation().expression().clone(), rewrites: Vec::new() }];
    if problem.is_unrestricted() {
        return forms;
    }
    let simplest = Form::simplest(problem);
    let outermost = simplest.clone().rewritten(&problem.classes(), true, moves_a_reversal);
    if let Expression::Unary(Unary::Star, argument) = &simplest.expression
        && matches!(**argument, Expression::Binary(Binary::Boolean(_), ..))
    {
        let spelt_out = simplest.clone().with_stars_of_ideals_spelt_out(&problem.classes());
        if spelt_out.expression.operator() != simplest.expression.operator() {
            forms.insert(0, spelt_out);
        }
    }
    for form in [simplest, outermost] {
        if forms.iter().all(|other| other.expression != form.expression) {
            forms.push(form);
        }
    }
    forms
}
