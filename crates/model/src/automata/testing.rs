//! For tests: the definitions on words, and seeded random automata and operations.

use std::collections::BTreeSet;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Binary, Boolean, Class, Dfa, Operation, Operator, Side, Unary, Word};

/// Tells the words of a language.
type Language<'a> = &'a dyn Fn(&[usize]) -> bool;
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
            let leaves = if rng.random_bool(0.1) { &["Σ", "ε", "∅"][..] } else { &["K", "L"] };
            return leaves[rng.random_range(0..leaves.len())].to_owned();
        }
        let operator = Operator::all().nth(rng.random_range(0..Operator::all().count())).unwrap();
        let first = text(rng, depth - 1, false);
        match operator {
            Operator::Binary(_) => format!("{}({first},{})", operator.name(), text(rng, depth - 1, false)),
            Operator::Unary(op) if op.exponent().is_none() => format!("{}({first})", operator.name()),
            Operator::Unary(_) => format!("{}({first},{})", operator.name(), rng.random_range(1..=3)),
        }
    }
    loop {
        if let Ok(operation) = Operation::parse(&text(rng, depth, true), classes) {
            return operation;
        }
    }
}

/// The minimal DFA of every non-empty language with exactly this many quotients, by brute force.
pub fn all_minimal(states: usize, letters: usize) -> Vec<Dfa> {
    let mut found = Vec::new();
    for table in 0..states.pow((states * letters) as u32) {
        let next = |q: usize, x: usize| table / states.pow((q * letters + x) as u32) % states;
        let bare = Dfa::from_fn(states, letters, next, |_| false);
        if bare.canonical() == bare {
            let with_finals =
                (1..1 << states).map(|set| Dfa::from_fn(states, letters, next, |q| set >> q & 1 == 1));
            found.extend(with_finals.filter(has_distinct_states));
        }
    }
    found
}

/// Whether some word tells each two states apart, by filling the table of pairs.
fn has_distinct_states(dfa: &Dfa) -> bool {
    let n = dfa.states();
    let mut apart: Vec<bool> = (0..n * n).map(|i| dfa.is_final(i / n) != dfa.is_final(i % n)).collect();
    for _ in 0..n {
        for i in 0..n * n {
            apart[i] |= (0..dfa.letters()).any(|x| apart[dfa.next(i / n, x) * n + dfa.next(i % n, x)]);
        }
    }
    (0..n * n).all(|i| apart[i] || i / n == i % n)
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

/// Whether `word` is in the value of `op`, straight from the definition. `l` tells the words of the
/// argument, and `others` are enough words to try where the definition asks for some word.
pub fn in_unary(op: Unary, l: Language, others: &[Word], word: &[usize]) -> bool {
    // The lengths of the prefixes that are products of `factors` words.
    let ends_after = |factors: usize| {
        (0..factors).fold(BTreeSet::from([0]), |ends, _| {
            (0..=word.len()).filter(|&j| ends.range(..=j).any(|&i| l(&word[i..j]))).collect()
        })
    };
    let in_power = |factors| ends_after(factors).contains(&word.len());
    let below = |side| others.iter().filter(move |u| is_below(side, u, word) && l(u));
    match op {
        Unary::Star => (0..=word.len()).any(in_power),
        Unary::Plus => (1..=word.len() + 1).any(in_power),
        Unary::Square => in_power(2),
        Unary::Power(j) => in_power(j.into()),
        Unary::Root(j) => l(&word.repeat(j.into())),
        Unary::Reverse => l(&word.iter().rev().copied().collect::<Word>()),
        Unary::Complement => !l(word),
        Unary::CyclicShift => (0..=word.len()).any(|i| l(&[&word[i..], &word[..i]].concat())),
        Unary::Boundary => {
            let outside: Language = &|part| !l(part);
            in_unary(Unary::Star, l, others, word) && in_unary(Unary::Star, outside, others, word)
        }
        Unary::Closure(side) => below(side).next().is_some(),
        Unary::Parts(side) => others.iter().any(|w| is_below(side, word, w) && l(w)),
        Unary::MinimalGenerator(side) => l(word) && below(side).all(|u| u == word),
    }
}

/// As [`in_unary`].
pub fn in_binary(op: Binary, [k, l]: [Language; 2], others: &[Word], word: &[usize]) -> bool {
    let splits = || (0..=word.len()).filter(|&i| k(&word[..i]));
    match op {
        Binary::Boolean(Boolean::Union) => k(word) || l(word),
        Binary::Boolean(Boolean::Intersection) => k(word) && l(word),
        Binary::Boolean(Boolean::Difference) => k(word) && !l(word),
        Binary::Boolean(Boolean::SymmetricDifference) => k(word) != l(word),
        Binary::Product => splits().any(|i| l(&word[i..])),
        Binary::Cut => splits().next_back().is_some_and(|i| l(&word[i..])),
        Binary::LeftQuotient => others.iter().any(|x| l(x) && k(&[x, word].concat())),
        Binary::RightQuotient => others.iter().any(|x| l(x) && k(&[word, x].concat())),
        Binary::Shuffle => (0..1 << word.len()).any(|places: usize| {
            let part = |side| -> Word {
                (0..word.len()).filter(|i| places >> i & 1 == side).map(|i| word[i]).collect()
            };
            k(&part(0)) && l(&part(1))
        }),
    }
}
