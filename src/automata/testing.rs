//! For tests: the definitions on words, brute force, and seeded random automata and operations.

use std::collections::BTreeSet;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Binary, Boolean, Class, Dfa, Evaluator, Expression, Operation, Side, Unary, Word};

pub type TestRng = Xoshiro256PlusPlus;
pub const SIDES: [Side; 4] = [Side::Right, Side::Left, Side::TwoSided, Side::AllSided];

pub fn rng(seed: u64) -> TestRng {
    TestRng::seed_from_u64(seed)
}

pub fn random_dfa(rng: &mut TestRng, states: usize, letters: usize) -> Dfa {
    let finals: u64 = rng.random();
    Dfa::from_fn(states, letters, |_, _| rng.random_range(0..states), |q| finals >> (q % 64) & 1 == 1)
}

/// An expression nested at most `depth` deep that is valid for operands of these classes.
pub fn random_operation(rng: &mut TestRng, classes: [Class; 2], depth: usize) -> Operation {
    fn text(rng: &mut TestRng, depth: usize, outermost: bool) -> String {
        if depth == 0 || (!outermost && rng.random_bool(0.3)) {
            return ["K", "L"][rng.random_range(0..2)].to_owned();
        }
        let name = Operation::names().nth(rng.random_range(0..Operation::names().count())).unwrap();
        let arity = Operation::parse(name, [Class::Ideal(Side::Left); 2]).unwrap().arity();
        let arguments: Vec<_> = (0..arity).map(|_| text(rng, depth - 1, false)).collect();
        format!("{name}({})", arguments.join(","))
    }
    loop {
        if let Ok(operation) = Operation::parse(&text(rng, depth, true), classes) {
            return operation;
        }
    }
}

/// The minimal DFA of every non-empty language with exactly this many quotients, by brute force.
pub fn all_minimal(states: usize, letters: usize) -> Vec<Dfa> {
    let mut evaluator = Evaluator::default();
    let mut found = Vec::new();
    for table in 0..states.pow((states * letters) as u32) {
        let next = |q: usize, x: usize| table / states.pow((q * letters + x) as u32) % states;
        let bare = Dfa::from_fn(states, letters, next, |_| false);
        if bare.canonical() == bare {
            let with_finals =
                (1..1 << states).map(|set| Dfa::from_fn(states, letters, next, |q| set >> q & 1 == 1));
            found.extend(with_finals.filter(|dfa| evaluator.minimize(dfa).unwrap().states() == states));
        }
    }
    found
}

pub fn accepts(dfa: &Dfa, word: &[usize]) -> bool {
    dfa.is_final(word.iter().fold(dfa.initial(), |q, &x| dfa.next(q, x)))
}

/// Every word up to a length, shortest first.
pub fn words(letters: usize, longest: usize) -> Vec<Word> {
    let spell = |length, number: usize| (0..length).map(|i| number / letters.pow(i) % letters).collect();
    (0..=longest as u32).flat_map(|length| (0..letters.pow(length)).map(move |n| spell(length, n))).collect()
}

pub fn is_below(side: Side, small: &[usize], large: &[usize]) -> bool {
    match side {
        Side::Right => large.starts_with(small),
        Side::Left => large.ends_with(small),
        Side::TwoSided => (0..=large.len()).any(|i| large[i..].starts_with(small)),
        Side::AllSided => {
            let mut rest = large.iter();
            small.iter().all(|x| rest.any(|y| x == y))
        }
    }
}

/// The words of an expression up to a length, straight from the definitions.
pub fn language(expression: &Expression, operands: &[Dfa], longest: usize) -> BTreeSet<Word> {
    type Language = BTreeSet<Word>;
    fn in_product(k: &Language, l: &Language, w: &[usize]) -> bool {
        (0..=w.len()).any(|i| k.contains(&w[..i]) && l.contains(&w[i..]))
    }
    fn in_star(l: &Language, w: &[usize]) -> bool {
        w.is_empty() || (1..=w.len()).any(|i| l.contains(&w[..i]) && in_star(l, &w[i..]))
    }
    let all = words(operands[0].letters(), longest).into_iter();
    match expression {
        Expression::Operand(index) => all.filter(|w| accepts(&operands[*index], w)).collect(),
        Expression::Unary(op, argument) => {
            let l = language(argument, operands, longest);
            all.filter(|w| match *op {
                Unary::Star => in_star(&l, w),
                Unary::Reverse => l.contains(&w.iter().rev().copied().collect::<Word>()),
                Unary::Complement => !l.contains(w),
                Unary::Square => in_product(&l, &l, w),
                Unary::Closure(side) => l.iter().any(|u| is_below(side, u, w)),
                Unary::MinimalGenerator(side) => {
                    l.contains(w) && !l.iter().any(|u| u != w && is_below(side, u, w))
                }
            })
            .collect()
        }
        Expression::Binary(op, left, right) => {
            let (k, l) = (language(left, operands, longest), language(right, operands, longest));
            all.filter(|w| match op {
                Binary::Boolean(Boolean::Union) => k.contains(w) || l.contains(w),
                Binary::Boolean(Boolean::Intersection) => k.contains(w) && l.contains(w),
                Binary::Boolean(Boolean::Difference) => k.contains(w) && !l.contains(w),
                Binary::Boolean(Boolean::SymmetricDifference) => k.contains(w) != l.contains(w),
                Binary::Product => in_product(&k, &l, w),
                Binary::Shuffle => (0..1 << w.len()).any(|places: usize| {
                    let part = |side| -> Word {
                        (0..w.len()).filter(|i| places >> i & 1 == side).map(|i| w[i]).collect()
                    };
                    k.contains(&part(0)) && l.contains(&part(1))
                }),
            })
            .collect()
        }
    }
}
