use rand::RngExt;

use super::*;
use crate::automata::testing::rng;

fn table(formula: &str, is_binary: bool) -> Vec<(Size, usize)> {
    let formula: Formula = formula.parse().unwrap();
    let sizes: Vec<Size> = match is_binary {
        true => (3..=7).flat_map(|m| (3..=7).map(move |n| Size { m, n })).collect(),
        false => (3..=10).map(|n| Size { m: n, n }).collect(),
    };
    sizes.into_iter().map(|size| (size, formula.value(&[('m', size.m), ('n', size.n)]).unwrap())).collect()
}

fn guessed(formula: &str) -> Option<String> {
    let is_binary = formula.replace("min", "").replace("mod", "").contains('m');
    guess(&table(formula, is_binary), is_binary).map(|formula| formula.to_string())
}

#[test]
fn a_formula_is_found_again_and_written_as_in_a_paper() {
    for (given, written) in [
        ("1", "1"),
        ("2^n/4+1", "2^(n-2)+1"),
        ("2^(n-1)+2^(n-2)", "3*2^(n-2)"),
        ("n2^n-2^(n-1)", "(2n-1)2^(n-1)"),
        ("3+(n-1)(n-2)/2", "n(n-3)/2+4"),
        ("3^(n-2)+n", "3^(n-2)+n"),
        ("(6n-3)4^n/8", "3(2n-1)2^(2n-3)"),
        ("mn-2(m+n-3)", "mn-2m-2n+6"),
        ("m*2^n/4-2^n/4+1", "(m-1)2^(n-2)+1"),
        ("2^(m+n-1)-2^(m-1)-2^(n-1)+1", "2^(m+n-1)-2^(m-1)-2^(n-1)+1"),
        ("2^m*n/2-2^m/2-n+2", "(n-1)2^(m-1)-n+2"),
        ("m^2*n", "m^2 n"),
        ("if(n<=4, 1, 2n)", "2n"),
    ] {
        assert_eq!(guessed(given).as_deref(), Some(written));
    }
}

#[test]
fn there_is_no_guess_without_values_to_spare() {
    for formula in ["n!", "n+mod(n,2)", "min(m,n)", "m^n"] {
        assert_eq!(guessed(formula), None, "{formula}");
    }
    assert_eq!(guess(&table("2^n+n", false)[..3], false), None);
}

#[test]
fn what_is_written_has_the_value_of_its_terms() {
    let mut rng = rng(70);
    for round in 0..2000 {
        let all = terms(round % 2 == 0);
        let mut sum = Vec::new();
        for &term in &all {
            if rng.random_range(0..all.len()) < 3 {
                let numerator = rng.random_range(1..=12) * if rng.random() { 1 } else { -1 };
                sum.push((term, Number::new(numerator, rng.random_range(1..=6))));
            }
        }
        if sum.is_empty() {
            continue;
        }
        let text = print::as_in_a_paper(&sum);
        let value: Number = sum.iter().map(|([a, b], c)| c * a.at(5).unwrap() * b.at(7).unwrap()).sum();
        let scaled: Formula = format!("60({text})").parse().unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(scaled.integer(&[('m', 5), ('n', 7)]), Ok((value * 60).to_integer()), "{text}");
    }
}
