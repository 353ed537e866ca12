//! A formula for the number of states in one case: guessed at a few sizes, and then decided.

use num_traits::ToPrimitive;

use crate::family::Size;
use crate::problem::Formula;
use crate::proof::check::{Count, Counter, Sizes};
use crate::support::limits::Limit;

/// The factors in the variable `name` that a guess may have, such as (n-2) and 2^(n-1).
fn factors(name: &str) -> Vec<String> {
    let less = |by: i64| if by == 0 { name.to_owned() } else { format!("({name}{:+})", -by) };
    let shapes = |by: i64| {
        let (linear, power) = (less(by), format!("2^{}", less(by)));
        [linear.clone(), power.clone(), format!("{linear}{}/2", less(by + 1)), format!("3*{power}")]
    };
    [String::new()].into_iter().chain((0..7).flat_map(shapes)).collect()
}

/// The count as a product of two such factors plus a small constant, if it is one.
pub fn formula(counter: &mut Counter, sizes: Sizes) -> Result<Option<Formula>, Limit> {
    let at = |(m, n): (usize, usize)| Size {
        m: sizes.start + if sizes.independent { m } else { n },
        n: sizes.start + n,
    };
    let probes = [(8, 9), (13, 10), (11, 15)].map(at);
    let mut counts = Vec::new();
    for size in probes {
        counts.push(counter.at(size)?.to_i128());
    }
    let valued = |text: String| {
        let value = |Size { m, n }| {
            text.parse::<Formula>().map_or(Some(1), |f| f.integer(&[('m', m), ('n', n)]).ok())
        };
        (probes.map(value), text)
    };
    // Where m = n, a product of two factors in n.
    let first = factors(if sizes.independent { "m" } else { "n" });
    let first: Vec<_> = first
        .into_iter()
        .chain(["min(m,n)".to_owned()].into_iter().filter(|_| sizes.independent))
        .map(valued)
        .collect();
    let second: Vec<_> = factors("n").into_iter().map(valued).collect();
    let mut guesses = Vec::new();
    for ((a, left), (b, right)) in first.iter().flat_map(|a| second.iter().map(move |b| (a, b))) {
        let rest = |i: usize| counts[i]?.checked_sub(a[i]?.checked_mul(b[i]?)?);
        let Some(rest) =
            rest(0).filter(|&own| own.abs() < 10 && rest(1) == Some(own) && rest(2) == Some(own))
        else {
            continue;
        };
        let sign = if right.starts_with(|c: char| c.is_ascii_digit()) && !left.is_empty() { "*" } else { "" };
        let product = format!("{left}{sign}{right}");
        let bare = product
            .strip_prefix('(')
            .and_then(|p| p.strip_suffix(')'))
            .filter(|p| !p.contains('('))
            .unwrap_or(&product);
        guesses.push((
            rest != 0,
            match rest {
                _ if product.is_empty() => (1 + rest).to_string(),
                0 => bare.to_owned(),
                _ => format!("{product}{rest:+}"),
            },
        ));
    }
    let Some(guess) = guesses
        .iter()
        .min_by_key(|(has_rest, text)| (*has_rest, text.len()))
        .and_then(|(_, text)| text.parse().ok())
    else {
        return Ok(None);
    };
    Ok((counter.compare(&guess, sizes)? == Count::Exact).then_some(guess))
}
