//! Writes a sum of terms as a paper would: `(m-1)2^(n-2)+1`, and never `m2^n/4-2^n/4+1`.

use std::collections::BTreeMap;

use num_integer::Integer;

use super::{Number, Term};

/// The coefficient of each mⁱ·nʲ, by (i, j).
type Polynomial = Vec<([u32; 2], i128)>;

/// The terms with the same powers aᵐ·bⁿ are gathered, and the fastest growing come first.
pub fn as_in_a_paper(sum: &[(Term, Number)]) -> String {
    let mut by_bases: BTreeMap<[i128; 2], Vec<([u32; 2], Number)>> = BTreeMap::new();
    for &([of_m, of_n], coefficient) in sum {
        by_bases.entry([of_m.base, of_n.base]).or_default().push(([of_m.degree, of_n.degree], coefficient));
    }
    let mut parts: Vec<_> = by_bases.into_iter().collect();
    parts.sort_by_key(|&([a, b], _)| std::cmp::Reverse((a * b, a)));
    let mut text = String::new();
    for (bases, mut monomials) in parts {
        monomials.sort_by_key(|&([i, j], _)| std::cmp::Reverse((i + j, i)));
        text +=
            &if bases == [1, 1] { polynomial_part(&monomials) } else { exponential_part(bases, &monomials) };
    }
    text.trim_start_matches('+').to_owned()
}

/// The polynomial as a positive fraction times one with coprime whole coefficients.
fn content(monomials: &[([u32; 2], Number)]) -> (Number, Polynomial) {
    let numerator = monomials.iter().fold(0, |common, (_, own)| own.numer().gcd(&common));
    let denominator = monomials.iter().fold(1, |common, (_, own)| own.denom().lcm(&common));
    let factor = Number::new(numerator, denominator);
    (factor, monomials.iter().map(|&(degrees, own)| (degrees, (own / factor).to_integer())).collect())
}

/// As in "+3mn^2", with its sign.
fn monomial([i, j]: [u32; 2], coefficient: i128) -> String {
    let power = |name: &str, degree| match degree {
        0 => String::new(),
        1 => name.to_owned(),
        _ => format!("{name}^{degree}"),
    };
    // Without the blank, the n would seem to be part of the exponent.
    let gap = if i > 1 && j > 0 { " " } else { "" };
    let variables = format!("{}{gap}{}", power("m", i), power("n", j));
    match coefficient {
        1 | -1 if !variables.is_empty() => format!("{}{variables}", if coefficient > 0 { '+' } else { '-' }),
        _ => format!("{coefficient:+}{variables}"),
    }
}

fn signed_sum(polynomial: &[([u32; 2], i128)]) -> String {
    polynomial.iter().map(|&(degrees, coefficient)| monomial(degrees, coefficient)).collect()
}

/// `times` a polynomial as a product, as in "+3n(n-1)" or "-(m-1)", with its sign. It is just the sign for ±1.
fn product(times: i128, polynomial: &Polynomial) -> String {
    let common = [0, 1].map(|axis| polynomial.iter().map(|(degrees, _)| degrees[axis]).min().unwrap_or(0));
    let sign = polynomial[0].1.signum();
    let rest: Polynomial =
        polynomial.iter().map(|&([i, j], own)| ([i - common[0], j - common[1]], own * sign)).collect();
    let mut front = monomial(common, times * sign);
    if front[1..] == *"1" {
        front.truncate(1);
    }
    if rest.len() > 1 { format!("{front}({})", signed_sum(&rest).trim_start_matches('+')) } else { front }
}

/// The terms with whole coefficients stand alone, and the others over one denominator, as in "n(n-3)/2+4".
fn polynomial_part(monomials: &[([u32; 2], Number)]) -> String {
    let (whole, broken): (Vec<_>, Vec<_>) = monomials.iter().copied().partition(|(_, own)| own.is_integer());
    let whole: Polynomial = whole.into_iter().map(|(degrees, own)| (degrees, own.to_integer())).collect();
    if broken.is_empty() {
        return signed_sum(&whole);
    }
    let (factor, polynomial) = content(&broken);
    let above = product(*factor.numer(), &polynomial);
    format!("{above}{}/{}{}", if above.len() == 1 { "1" } else { "" }, factor.denom(), signed_sum(&whole))
}

/// Powers of the base move from the coefficient into the exponent, as in "3*2^(m+n-2)".
fn exponential_part([of_m, of_n]: [i128; 2], monomials: &[([u32; 2], Number)]) -> String {
    // A term has one base, and 4 is written as a power of 2.
    let base = if of_m.max(of_n) == 3 { 3 } else { 2 };
    let (mut factor, polynomial) = content(monomials);
    let mut shift = 0;
    while factor.numer() % base == 0 {
        factor /= base;
        shift += 1;
    }
    while factor.denom() % base == 0 {
        factor *= base;
        shift -= 1;
    }
    let exponent =
        [([1, 0], i128::from(of_m.ilog(base))), ([0, 1], i128::from(of_n.ilog(base))), ([0, 0], shift)];
    let exponent = signed_sum(&exponent.into_iter().filter(|&(_, own)| own != 0).collect::<Polynomial>());
    let exponent = exponent.trim_start_matches('+');
    let power =
        if exponent.len() == 1 { format!("{base}^{exponent}") } else { format!("{base}^({exponent})") };
    let front = product(*factor.numer(), &polynomial);
    let times = if front.ends_with(|c: char| c.is_ascii_digit()) { "*" } else { "" };
    let below = if factor.is_integer() { String::new() } else { format!("/{}", factor.denom()) };
    format!("{front}{times}{power}{below}")
}
