//! The notation as a whole: what is printed reads back, and what is read means what it should.

use super::parse::NotationError;
use rand::RngExt;

use super::*;
use crate::automata::testing::{random_dfa, rng};
use crate::automata::{Dfa, letter_names};

fn read(text: &str, variables: &[(char, usize)]) -> Result<Instance, String> {
    let pattern: Pattern = text.parse().map_err(|e: NotationError| e.to_string())?;
    assert_eq!(pattern.to_string().parse().as_ref(), Ok(&pattern), "{text}");
    pattern.instantiate(variables).map_err(|e| e.to_string())
}

/// The pattern written out at m = 3 and this n.
fn at(text: &str, n: usize) -> String {
    let Instance { alphabet, operands } = read(text, &[('m', 3), ('n', n)]).unwrap();
    operands.iter().map(|dfa| show(dfa, &alphabet)).collect::<Vec<_>>().join(" | ")
}

#[test]
fn what_is_shown_reads_back() {
    let mut rng = rng(1);
    let odd_names = ["final", "K", "x; y#\"\n", "", "0", "for", "id", "a_i", "α"].map(String::from);
    for round in 0..2000 {
        let states = if round == 0 { 3000 } else { rng.random_range(1..10) };
        let letters = rng.random_range(1..=odd_names.len());
        let mut dfa = random_dfa(&mut rng, states, letters);
        let loops = rng.random_range(0.0..1.0);
        for (q, x, _) in dfa.clone().transitions().filter(|_| rng.random_bool(loops)) {
            dfa.set_next(q, x, q);
        }
        dfa.set_initial(rng.random_range(0..states) * (round % 2));
        let alphabet = if round % 3 == 0 { odd_names[..letters].to_vec() } else { letter_names(letters) };
        let instance = Instance { alphabet: alphabet.clone(), operands: vec![dfa.clone()] };
        assert_eq!(read(&show(&dfa, &alphabet), &[]).as_ref(), Ok(&instance));
        assert_eq!(read(&clauses(&dfa, &alphabet).join("\r\n"), &[]), Ok(instance));
    }
}

#[test]
fn a_dfa_is_shown_as_the_field_writes_it() {
    let images = [[0, 2, 3, 1, 0], [0, 0, 0, 3, 4], [0, 1, 2, 3, 4], [2, 2, 3, 4, 4]];
    let dfa = Dfa::from_fn(5, 4, |q, x| images[x][q], |q| q == 3);
    let text = "a: (1,2,3)(4→0); b: ({1,2}→0); c: id; d: ({0,1}→2→3→4); final: 3";
    assert_eq!(show(&dfa, &letter_names(4)), text);
    assert_eq!(show(&Dfa::new(2, 1), &letter_names(1)), "a: id; states: 2; final: none");
}

#[test]
fn patterns_mean_what_the_manual_says() {
    for (text, n, expected) in [
        ("a: (1,...,n-2); b: (n-2->0); final: n-1", 5, "a: (1,2,3); b: (3→0); final: 4"),
        ("a: (n-1,…,1); final: {0..1}", 4, "a: (1,3,2); final: 0,1"),
        ("a,b: (0->...->n-1) # shift\n\nfinals: 1,...,n-1", 3, "a: (0→1→2); b: (0→1→2); final: 1,2"),
        ("a: (n-1→...→1)(0→1); initial: 1; final: ∅", 4, "a: ({0,2}→1)(3→2); initial: 1; final: none"),
        ("a: ({0,2,...,n-1}→1); final: floor((n-1)/2)", 4, "a: ({0,2,3}→1); final: 1"),
        ("a: (q→mod(q+2,n) for q = 0..n-1); final: 0", 4, "a: (0,2)(1,3); final: 0"),
        // Ranges whose ends have crossed are empty.
        ("a: (1,...,n-2); b: (n-2,...,1); c: ({0..n-3}→1); final: 1", 2, "a: id; b: id; c: id; final: 1"),
        (
            "a_i for i = 1..n-2: ({0..i-1, i+1..n-2}→i)(i→n-1); final: n-1",
            4,
            "a1: ({0,2}→1→3); a2: ({0,1}→2→3); final: 3",
        ),
        (
            "K: a: (0,...,m-1); b: id; final: m-1 | L: b: (0,...,n-1); a: id; final: 0",
            2,
            "a: (0,1,2); b: id; final: 2 | a: id; b: (0,1); final: 0",
        ),
        ("K:\n a: (0,m-1)\n final: 0\nL:\n a: id\n final: n-1\n", 2, "a: (0,2); final: 0 | a: id; final: 1"),
    ] {
        assert_eq!(at(text, n), expected, "{text}");
    }
}

#[test]
fn faults_name_their_place_and_cause() {
    for (text, cause) in [
        ("", "expected a letter"),
        ("a: (0,1)", "expected the final states"),
        ("a: (0,1; final: 1", "expected ')' at line 1, column 8"),
        ("a: id\nb: (0→n+)", "line 2, column 9"),
        ("a: (0,x); final: 1", "x is not m, n or an index"),
        ("a: (0 1); final: 1", "unexpected '1'"),
        ("a: (0,1→2); final: 1", "braces"),
        ("a: (0,1) final: 1", "expected ';'"),
        ("a: id; final: 0; final: 1", "a second 'final:'"),
        ("a for i = 1..2: id; final: 0", "such as a_i"),
        ("a_n for n = 1..2: id; final: 0", "not m, n"),
        ("a: id; final: 0 | a: id; final: 0", "two operands"),
        ("K: a: id; final: 0", "expected 'L:'"),
        ("a: (0,1)(1→2); final: 1", "letter a: state 1 has two images, 0 and 2"),
        ("a: (0→n); final: 1", "letter a: there is no state 5 in 0..4"),
        ("a: id; final: n-6", "final: there is no state -1"),
        ("a: (0,n/2); final: 1", "5/2"),
        ("a: (0,m); final: 1", "uses m"),
        ("a: id; a: id; final: 1", "twice"),
        ("a: id; states: 0; final: none", "at least one state"),
        ("a_i for i = 1..n-5: id; final: 1", "no letter"),
        ("K: a: id; final: 0 | L: a,b: id; final: 0", "K lacks the letter b"),
        ("K: a,b: id; final: 0 | L: a: id; final: 0", "L lacks the letter b"),
        ("a: id; states: 10^30; final: 0", "too large"),
        ("a_i for i = 1..10^12: id; final: 0", "too large"),
    ] {
        let error = read(text, &[('n', 5)]).unwrap_err();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn damaged_text_is_refused_or_reads_back() {
    let sound =
        "K: a_i for i = 1..m: ({0..i-1}→i)(q→q for q=1); final: 0 | L: \"a\", b: (n-1,...,0) # c\nfinal: {1}";
    let sound: Vec<char> = sound.chars().collect();
    let mut rng = rng(2);
    let mut accepted = 0;
    for _ in 0..20_000 {
        let mut text = sound.clone();
        for _ in 0..rng.random_range(1..4) {
            let place = rng.random_range(0..text.len());
            match rng.random_range(0..3) {
                0 => drop(text.remove(place)),
                _ => text.insert(place, sound[rng.random_range(0..sound.len())]),
            }
        }
        let text: String = text.into_iter().collect();
        accepted += usize::from(text.parse::<Pattern>().is_ok());
        read(&text, &[('m', 3), ('n', 4)]).ok();
    }
    assert!(accepted > 100, "{accepted}");
}

#[test]
fn latex_is_math_for_running_text() {
    let pattern: Pattern = "a_i for i = 1..n-2: ({0,...,i-1}→i); b2: id; final: n-1".parse().unwrap();
    let latex = r"$a_i\mbox{ for }i=1,\dots,n-2\colon (\{0,\dots,i-1\}\to i)$; ${b_{2}}\colon \mathrm{id}$; $\mathrm{final}\colon n-1$";
    assert_eq!(pattern.latex(), latex);
}

#[test]
fn a_place_has_no_variable_but_the_sizes() {
    let place = |pattern: String| {
        let uniform = pattern.parse::<Pattern>().ok()?.uniform().ok()?;
        Some(uniform.operands[0].initial.at(10, 20))
    };
    let of_two = |text: &str| place(format!("K: a: id; initial: {text}; final: 0 | L: a: id; final: 0"));
    assert_eq!(["m-1", "2+n", "3"].map(of_two), [9, 22, 3].map(Some));
    for text in ["i", "k+1", "N-1", "m+n", "2n", "n-101"] {
        assert_eq!(of_two(text), None, "{text}");
    }
    assert_eq!(place("a: id; initial: m-1; final: 0".to_owned()), None);
}

#[test]
fn a_uniform_pattern_counts_its_letters_and_needs_the_same_ones_in_both_operands() {
    let letters =
        |text: &str| text.parse::<Pattern>().unwrap().uniform().map(|own| own.letters().to_string());
    for (text, count) in [
        ("a,b: id; final: 0", "2"),
        ("a_i,b_i for i = n-2..1: id; a: id; final: 0", "2n-3"),
        ("K: a_i for i = m..n+2: id; final: 0 | L: a_j for j = m..n+2: id; final: 0", "0-1m+n+3"),
    ] {
        assert_eq!(letters(text).as_deref(), Ok(count), "{text}");
    }
    let unequal = "K: a_i for i = 1..m: id; final: 0 | L: a_i for i = 1..n: id; final: 0";
    assert_eq!(letters(unequal), Err(NotUniform::Letters));
    assert_eq!(letters("a_i for i = 1..n: id; a70: id; final: 0"), Err(NotUniform::Name("a70".to_owned())));
}

#[test]
fn long_sums_end_at_a_stop() {
    let pattern: Pattern = "a: (sum(j=1..9000,0)→0 for i = 1..9000); final: 0".parse().unwrap();
    let stop = crate::support::limits::Stop::default();
    stop.raise();
    assert!(matches!(pattern.instantiate_over(&[('n', 2)], false, &stop), Err(InstanceError::Limit(_))));
}
