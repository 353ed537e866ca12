//! Formulas in LaTeX's math mode. No package is needed.

use super::{Comparison, Function, Operator, Term};

/// How tightly a term holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Words,
    Sum,
    Product,
    Power,
    Atom,
}

pub fn of(term: &Term) -> String {
    within(term, Binding::Words)
}

/// In parentheses if it binds more loosely than `context`.
fn within(term: &Term, context: Binding) -> String {
    let (binding, text) = match term {
        Term::Number(number) => (Binding::Atom, number.to_string()),
        Term::Variable(name) => (Binding::Atom, name.to_string()),
        Term::Unary(Function::Floor, a) => (Binding::Atom, format!(r"\lfloor {}\rfloor ", of(a))),
        Term::Unary(Function::Ceiling, a) => (Binding::Atom, format!(r"\lceil {}\rceil ", of(a))),
        Term::Unary(Function::Factorial, a) => (Binding::Power, within(a, Binding::Atom) + "!"),
        Term::Binary(operator, a, b) => binary(*operator, a, b),
        Term::If(parts) => {
            let [then, otherwise] = [1, 2].map(|i| within(&parts[i], Binding::Sum));
            (Binding::Words, format!(r"{then}\mbox{{ if }}{}\mbox{{, else }}{otherwise}", of(&parts[0])))
        }
        Term::Sum(index, parts) => {
            let summand = within(&parts[2], Binding::Product);
            (Binding::Sum, format!(r"\sum_{{{index}={}}}^{{{}}}{summand}", of(&parts[0]), of(&parts[1])))
        }
    };
    if binding < context { format!("({text})") } else { text }
}

fn binary(operator: Operator, a: &Term, b: &Term) -> (Binding, String) {
    use Binding::{Atom, Power, Product, Sum, Words};
    let infix = |left, sign: &str, right| format!("{}{sign}{}", within(a, left), within(b, right));
    let call = |name: &str| (Atom, format!("{name}({},{})", of(a), of(b)));
    match operator {
        Operator::Subtract if *a == Term::Number(0) => (Sum, format!("-{}", within(b, Product))),
        Operator::Add => (Sum, infix(Sum, "+", Product)),
        Operator::Subtract => (Sum, infix(Sum, "-", Product)),
        Operator::Multiply => {
            let before_digit = within(b, Power).starts_with(|c: char| c.is_ascii_digit());
            (Product, infix(Product, if before_digit { r"\cdot " } else { "" }, Power))
        }
        Operator::Divide => (Product, format!(r"\frac{{{}}}{{{}}}", of(a), of(b))),
        Operator::Power => (Power, format!("{}^{{{}}}", within(a, Atom), of(b))),
        Operator::Modulo => (Words, infix(Product, r"\bmod ", Power)),
        Operator::Min => call(r"\min"),
        Operator::Max => call(r"\max"),
        Operator::Gcd => call(r"\gcd"),
        Operator::Lcm => call(r"\mathrm{lcm}"),
        Operator::Binomial => (Atom, format!(r"{{{}\choose {}}}", of(a), of(b))),
        Operator::And | Operator::Or => {
            let part = |term: &Term| match term {
                Term::Binary(Operator::Compare(_), ..) => of(term),
                Term::Binary(same, ..) if *same == operator => of(term),
                _ => within(term, Sum),
            };
            let word = if operator == Operator::And { "and" } else { "or" };
            (Words, format!(r"{}\mbox{{ {word} }}{}", part(a), part(b)))
        }
        Operator::Compare(comparison) => {
            let sign = match comparison {
                Comparison::Less => "<",
                Comparison::AtMost => r"\le ",
                Comparison::Equal => "=",
                Comparison::Unequal => r"\ne ",
                Comparison::AtLeast => r"\ge ",
                Comparison::Greater => ">",
            };
            (Words, infix(Sum, sign, Sum))
        }
    }
}
