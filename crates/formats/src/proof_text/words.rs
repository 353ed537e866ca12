//! Constructions, states and orders in words, with mathematics between dollars.

use crate::automata::{Binary, Boolean, Expression, Side, Unary, bits};
use crate::notation::{Place, Uniform};
use crate::proof::case::{Case, Number, Slot, Subject};
use crate::proof::check::{Construction, Kind, Part, Set, Test};
use crate::proof::hints::{Key, Rank};
use crate::prove::sample::Tuple;

pub struct Words<'a> {
    pub construction: &'a Construction,
    pub pattern: &'a Uniform,
    /// For each operand, whether it has a rejecting sink at some size, and an accepting one.
    pub sinks: &'a [[bool; 2]],
    /// The parts from which a cover drops members.
    pub dropped: Vec<Slot>,
}

pub fn joined(items: impl IntoIterator<Item = impl ToString>, between: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(between)
}

/// A sentence on what the parts of a state mean, if the outermost operation needs one.
pub fn idea(expression: &Expression) -> Option<&'static str> {
    Some(match expression {
        Expression::Unary(Unary::Star, operand) if matches!(**operand, Expression::Operand(_)) => {
            "The empty set stands for the empty word, and the operand starts again whenever it accepts."
        }
        Expression::Binary(Binary::Product, ..) | Expression::Unary(Unary::Square, _) => {
            "The second factor starts once more whenever the first accepts."
        }
        Expression::Unary(Unary::Star | Unary::Plus, _) => "The argument starts again whenever it accepts.",
        Expression::Binary(Binary::Cut, ..) => "The second argument begins anew whenever the first accepts.",
        Expression::Unary(_, argument) if !matches!(**argument, Expression::Operand(_)) => return None,
        Expression::Unary(Unary::Closure(Side::Left | Side::TwoSided), _) => {
            "Until it is known that every longer word is accepted, $S$ is where the suffixes of the word lead."
        }
        Expression::Unary(Unary::Closure(Side::AllSided), _) => "$S$ is where the subwords of the word lead.",
        Expression::Unary(Unary::MinimalGenerator(side), _) => match side {
            Side::Right => "The word leads to $p$, unless a proper prefix of it is in the ideal.",
            Side::Left => "The word leads to $p$, and without its first letter to $q$.",
            Side::TwoSided => {
                "The word leads to $p$, and without its first letter to $q$, unless a proper prefix of it is in the ideal."
            }
            Side::AllSided => "The word leads to $p$, and without any one of its letters into $S$.",
        },
        _ => return None,
    })
}

/// An expression or an identity, with all but the names of its operations as mathematics.
pub fn expression(text: &str) -> String {
    let signs: Vec<char> = text.replace('*', "∗").chars().collect();
    let is_name = |sign: &char| sign.is_ascii_lowercase() || *sign == '-';
    let part = |signs: &[char]| match String::from_iter(signs) {
        name if is_name(&signs[0]) => name,
        mathematics => format!("${mathematics}$"),
    };
    signs.chunk_by(|a, b| is_name(a) == is_name(b)).map(part).collect()
}

pub fn case(case: &Case) -> String {
    if case.0.is_empty() { "all".to_owned() } else { format!("${case}$") }
}

pub fn cases(cases: &[Case]) -> String {
    if cases.is_empty() { "none".to_owned() } else { joined(cases.iter().map(case), "; or ") }
}

pub fn tuple(parts: Vec<String>) -> String {
    if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(", ")) }
}

impl Words<'_> {
    /// As in `(p, S)`.
    pub fn name(&self, primed: bool) -> String {
        let slot = |part: &Part| if primed { part.slot.twin() } else { part.slot };
        tuple(self.construction.parts.iter().map(|part| slot(part).to_string()).collect())
    }

    pub fn state(&self, state: &Tuple) -> String {
        let part = |part: &Part| match joined(bits(state[part.slot.0].into()), ",") {
            members if members.is_empty() => "∅".to_owned(),
            members if part.kind == Kind::Set => format!("{{{members}}}"),
            member => member,
        };
        tuple(self.construction.parts.iter().map(part).collect())
    }

    /// As in `F`, or `F(K)` if there are two operands.
    fn of_operand(&self, name: &str, l: usize) -> String {
        if self.pattern.operands.len() == 1 { name.to_owned() } else { format!("{name}({})", ["K", "L"][l]) }
    }

    fn is_number(&self, set: &Set) -> bool {
        match set {
            Set::Part(slot) => self.construction.part(*slot).kind != Kind::Set,
            Set::Initial(_) => true,
            Set::Image(_, set) => self.is_number(set),
            Set::If(_, a, b) => self.is_number(a) && self.is_number(b),
            _ => false,
        }
    }

    /// A term in words. With `as_set`, a single state is put in braces.
    pub fn set(&self, set: &Set, as_set: bool) -> String {
        let (inner, braced) = (|set| self.set(set, true), as_set && self.is_number(set));
        let text = match set {
            Set::Part(slot) => slot.to_string(),
            Set::Empty => "∅".to_owned(),
            Set::Initial(l) => self.pattern.operands[*l].initial.to_string(),
            Set::Finals(l) => self.of_operand("F", *l),
            Set::RejectingSinks(_) => "D".to_owned(),
            Set::Image(_, set) => format!("{}x", self.factor(set, false)),
            Set::Preimage(_, set) => format!("{}x⁻¹", self.factor(set, true)),
            Set::Union(set, dead) if matches!(**dead, Set::RejectingSinks(l) if !self.sinks[l][0]) => {
                inner(set)
            }
            Set::Union(a, b) => format!("{} ∪ {}", inner(a), inner(b)),
            Set::Complement(l, set) if **set == Set::Empty => self.of_operand("Q", *l),
            Set::Complement(l, set) => format!("({} ∖ {})", self.of_operand("Q", *l), self.factor(set, true)),
            Set::Entered(..) => "E".to_owned(),
            Set::Continued(..) => "C".to_owned(),
            Set::Reachable(_, set) => format!("{}Σ*", self.factor(set, true)),
            Set::Reduced(l, set) if self.sinks[*l] == [false; 2] => inner(set),
            Set::Reduced(_, set) => format!("⟨{}⟩", inner(set)),
            Set::If(test, yes, no) => {
                let as_set = !braced && (as_set || self.is_set(yes) || self.is_set(no));
                format!(
                    "({}$ if ${}$, else ${})",
                    self.set(yes, as_set),
                    self.test(test),
                    self.set(no, as_set)
                )
            }
        };
        if braced { format!("{{{text}}}") } else { text }
    }

    /// A set as the argument of a sign that binds more tightly than ∪, so in parentheses if it is a union.
    fn factor(&self, set: &Set, as_set: bool) -> String {
        let (text, mut depth) = (self.set(set, as_set), 0);
        let is_union = text.chars().any(|sign| {
            depth += i32::from("({⟨".contains(sign)) - i32::from(")}⟩".contains(sign));
            sign == '∪' && depth == 0
        });
        if is_union { format!("({text})") } else { text }
    }

    fn is_one_number(&self) -> bool {
        matches!(self.construction.parts[..], [Part { kind: Kind::Number, .. }])
    }

    fn is_set(&self, set: &Set) -> bool {
        matches!(set, Set::Part(slot) if self.construction.part(*slot).kind == Kind::Set)
    }

    pub fn test(&self, test: &Test) -> String {
        let inner = |test: &Test| {
            if matches!(test, Test::Both(..)) { format!("({})", self.test(test)) } else { self.test(test) }
        };
        let meet = |a: &Set, b: &Set, yes: bool| match (self.is_number(a), self.is_number(b)) {
            (true, _) => {
                format!("{} {} {}", self.set(a, false), if yes { '∈' } else { '∉' }, self.set(b, true))
            }
            (_, true) => {
                format!("{} {} {}", self.set(b, false), if yes { '∈' } else { '∉' }, self.set(a, true))
            }
            _ => format!(
                "{} ∩ {} {} ∅",
                self.factor(a, true),
                self.factor(b, true),
                if yes { '≠' } else { '=' }
            ),
        };
        let not = |test: &Test| match test {
            Test::Meet(a, b) => meet(a, b, false),
            Test::Empty(set) => format!("{} ≠ ∅", self.set(set, false)),
            other => format!("({}$ fails$)", inner(other)),
        };
        match test {
            Test::Meet(a, b) => meet(a, b, true),
            Test::Empty(set) => format!("{} = ∅", self.set(set, false)),
            Test::Not(test) => not(test),
            Test::Both(Boolean::Union, a, b) => format!("{}$ or ${}", inner(a), inner(b)),
            Test::Both(Boolean::Intersection, a, b) => format!("{}$ and ${}", inner(a), inner(b)),
            Test::Both(Boolean::Difference, a, b) => format!("{}$ and ${}", inner(a), not(b)),
            Test::Both(Boolean::SymmetricDifference, a, b) => {
                format!("{}$ and ${}$, or ${}$ and ${}", inner(a), not(b), not(a), inner(b))
            }
        }
    }

    pub fn order(&self, order: &[Key]) -> String {
        joined(order.iter().map(|key| self.key(key)), "; then ")
    }

    fn key(&self, Key { rank, larger_first }: &Key) -> String {
        let first = if *larger_first { "larger" } else { "smaller" };
        let (of, from, upward) = match rank {
            Rank::Size { of } => return format!("by $|{of}|$, {first} first"),
            Rank::Case { when } => {
                return format!(
                    "with the case {} {}",
                    case(when),
                    if *larger_first { "first" } else { "last" }
                );
            }
            Rank::Digits { of, from, upward } => (*of, *from, *upward),
        };
        let (Subject::Part(slot) | Subject::Differing(slot) | Subject::Either(slot)) = of;
        let part = self.construction.parts.iter().find(|part| part.slot.0 == slot.0 % Slot::COUNT);
        let mut runs = self.reading(part.map_or(0, |part| part.operand), from, upward);
        let set = match of {
            // Two distinct numbers, read from one end.
            Subject::Differing(_) | Subject::Either(_) if self.is_one_number() && runs.len() == 1 => {
                let [lead, other] = if upward { ["min", "max"] } else { ["max", "min"] };
                let first = if *larger_first != upward { "larger" } else { "smaller" };
                return format!("by ${lead}(p,p')$ and then by ${other}(p,p')$, {first} first");
            }
            _ if slot.is_set() => of.to_string(),
            Subject::Differing(_) => format!("{{{slot}}}△{{{}}}", slot.twin()),
            Subject::Either(_) => format!("{{{slot},{}}}", slot.twin()),
            Subject::Part(_) => {
                let may_lack = |part: &Part| part.kind == Kind::Optional || self.dropped.contains(&part.slot);
                let absent = part.is_some_and(may_lack).then(|| "∅".to_owned());
                if !larger_first {
                    runs = runs.into_iter().rev().map(|[a, b]| [b, a]).collect();
                }
                let mut values: Vec<String> = runs.iter().map(run).collect();
                values.splice(if *larger_first { values.len()..values.len() } else { 0..0 }, absent);
                return format!("by ${slot}$, in the order ${}$", values.join(", "));
            }
        };
        format!(
            "by ${set}$ as a binary number whose digits, from the highest, are at ${}$, {first} first",
            joined(runs.iter().map(run), ", ")
        )
    }

    /// The states of an operand from `from` on, as runs with their first and last.
    fn reading(&self, l: usize, from: Number, upward: bool) -> Vec<[Place; 2]> {
        let mut ends = [
            Place { variable: None, offset: 0 },
            Place { variable: Some(self.pattern.operands[l].size), offset: -1 },
        ];
        if !upward {
            ends.reverse();
        }
        match from {
            Number::Fixed(from) if from != ends[0] => {
                vec![[from, ends[1]], [ends[0], from.plus(if upward { -1 } else { 1 })]]
            }
            _ => vec![ends],
        }
    }
}

fn run([first, last]: &[Place; 2]) -> String {
    match (first.variable == last.variable, first.offset.abs_diff(last.offset)) {
        (true, 0) => first.to_string(),
        (true, 1) => format!("{first}, {last}"),
        _ => format!("{first}, …, {last}"),
    }
}
