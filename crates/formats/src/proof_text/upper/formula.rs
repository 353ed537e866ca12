//! A count as a paper would write it: in the sizes and the numbers of final states, as in `(m-1)2^(n-2)+1`.

use std::collections::BTreeMap;

use kappasat_check::upper::count::variable;
use kappasat_check::upper::operand::Shape;
use kappasat_check::upper::series::{Factor, Number, Series, number};
use num_traits::{One, Signed, Zero};

/// A size n may be written as n − 1 and so on up to this, if that is shorter.
const MAX_OFFSET: usize = 4;

/// What the variables of one operand are called.
pub struct Names<'a> {
    pub shape: &'a Shape,
    pub size: char,
    /// The number of its final states that are not named.
    pub finals: char,
}

/// For each operand, the degree in its size less an offset, and the degree in its final states.
type Degrees = [u32; 4];
type Polynomial = BTreeMap<Degrees, Number>;

/// `constant` and the variables with these coefficients, in the order of [`Degrees`].
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Linear {
    coefficients: [i64; 4],
    constant: i64,
}

/// What multiplies a polynomial: powers by their bases, and tests that a number has some value.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Exponential {
    powers: BTreeMap<u64, Linear>,
    tests: Vec<(Linear, u32)>,
}

/// The shortest of several ways to write `series`. It parses as a formula.
pub fn written(series: &Series, names: &[Names]) -> String {
    let second_offsets = if names.len() == 2 { MAX_OFFSET } else { 0 };
    let offsets = (0..=MAX_OFFSET).flat_map(|first| (0..=second_offsets).map(move |second| [first, second]));
    let texts = offsets.map(|offsets| with_offsets(series, names, offsets));
    texts.min_by_key(String::len).unwrap_or_default()
}

/// The number of an operand's final or non-final states that are not named.
fn block(names: &Names, is_final: bool) -> Linear {
    let (size, finals) = (2 * names.shape.index, 2 * names.shape.index + 1);
    let mut linear = Linear::default();
    let is_open = names.shape.others_final.is_none();
    if is_open {
        linear.coefficients[finals] = if is_final { 1 } else { -1 };
    }
    if !is_open || !is_final {
        linear.coefficients[size] = 1;
        linear.constant = -(names.shape.named.len() as i64);
    }
    linear
}

fn times(polynomial: &Polynomial, linear: &Linear) -> Polynomial {
    let mut product = Polynomial::new();
    for (degrees, coefficient) in polynomial {
        *product.entry(*degrees).or_default() += coefficient * number(linear.constant);
        for (index, &factor) in linear.coefficients.iter().enumerate().filter(|(_, factor)| **factor != 0) {
            let mut higher = *degrees;
            higher[index] += 1;
            *product.entry(higher).or_default() += coefficient * number(factor);
        }
    }
    product
}

fn with_offsets(series: &Series, names: &[Names], offsets: [usize; 2]) -> String {
    let mut terms = BTreeMap::<(Exponential, Degrees), Number>::new();
    for (monomial, coefficient) in series.terms() {
        let mut exponential = Exponential::default();
        let mut polynomial = Polynomial::from([([0; 4], coefficient.clone())]);
        for (own, is_final) in names.iter().flat_map(|own| [(own, true), (own, false)]) {
            let Factor { base, chosen } = monomial[variable(own.shape.index, is_final)];
            let mut states = block(own, is_final);
            if base == 0 {
                exponential.tests.push((states, chosen));
                continue;
            } else if base > 1 {
                let exponent = exponential.powers.entry(base).or_default();
                exponent.constant += states.constant;
                exponent
                    .coefficients
                    .iter_mut()
                    .zip(states.coefficients)
                    .for_each(|(sum, more)| *sum += more);
            }
            states.constant += states.coefficients[2 * own.shape.index] * offsets[own.shape.index] as i64;
            for step in 1..=chosen {
                polynomial = times(&polynomial, &states);
                polynomial.values_mut().for_each(|value| *value /= number(u64::from(step) * base));
                states.constant -= 1;
            }
        }
        // Equal powers must have equal exponents, so their constants go into the coefficient.
        let mut scale = Number::one();
        for (&base, exponent) in &mut exponential.powers {
            scale *= number(base).pow(std::mem::take(&mut exponent.constant) as i32);
        }
        for (degrees, value) in polynomial {
            *terms.entry((exponential.clone(), degrees)).or_default() += value * &scale;
        }
    }
    let mut terms: Vec<_> = terms.into_iter().rev().filter(|(_, value)| !value.is_zero()).collect();
    if let Some(first) = terms.iter().position(|(_, value)| value.is_positive()) {
        terms[..=first].rotate_right(1);
    }
    let mut text = String::new();
    for ((exponential, degrees), value) in terms {
        text += if value.is_negative() { "-" } else { "+" };
        text += &term(value.abs(), exponential, degrees, names, offsets);
    }
    if text.is_empty() { "0".to_owned() } else { text.trim_start_matches('+').to_owned() }
}

fn term(
    mut value: Number,
    mut exponential: Exponential,
    degrees: Degrees,
    names: &[Names],
    offsets: [usize; 2],
) -> String {
    for (&base, exponent) in &mut exponential.powers {
        while (value.numer() % base).is_zero() {
            value /= number(base);
            exponent.constant += 1;
        }
        while (value.denom() % base).is_zero() {
            value *= number(base);
            exponent.constant -= 1;
        }
    }
    let mut text = if value.numer().is_one() { String::new() } else { value.numer().to_string() };
    for (index, &degree) in degrees.iter().enumerate().filter(|(_, degree)| **degree > 0) {
        let mut factor = Linear::default();
        factor.coefficients[index] = 1;
        factor.constant = if index % 2 == 0 { -(offsets[index / 2] as i64) } else { 0 };
        text += &enclosed(&factor, names);
        text.extend((degree > 1).then(|| format!("^{degree}")));
    }
    for (states, count) in &exponential.tests {
        text += &format!("({}={count})", linear(states, names));
    }
    for (base, exponent) in &exponential.powers {
        let sign = if text.is_empty() { "" } else { "*" };
        text += &format!("{sign}{base}^{}", enclosed(exponent, names));
    }
    if text.is_empty() {
        text.push('1');
    }
    if value.is_integer() { text } else { format!("{text}/{}", value.denom()) }
}

fn enclosed(sum: &Linear, names: &[Names]) -> String {
    let text = linear(sum, names);
    if text.len() == 1 { text } else { format!("({text})") }
}

/// Each coefficient is 1, 0 or −1.
fn linear(sum: &Linear, names: &[Names]) -> String {
    let mut text = String::new();
    for (sign, wanted) in [('+', 1), ('-', -1)] {
        for index in (0..4).filter(|&index| sum.coefficients[index] == wanted) {
            let own = &names[index / 2];
            text.extend([sign, if index % 2 == 0 { own.size } else { own.finals }]);
        }
    }
    text.extend((sum.constant != 0).then(|| format!("{:+}", sum.constant)));
    text.trim_start_matches('+').to_owned()
}
