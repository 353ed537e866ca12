//! Every reader obeys the memory limit and the stop.

use crate::meter::Meter;
use crate::read::{ReadError, recognise};
use crate::support::limits::{Bytes, Limit, Limits};
use crate::{Options, TooLarge};

fn repeated(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

fn with_memory(bytes: f64) -> Meter {
    Meter::new(&Limits { memory: Bytes(bytes), ..Limits::default() })
}

fn limit_reached(text: &str, meter: &Meter) -> Option<Limit> {
    match recognise(text, &Options::default(), meter) {
        Ok(_) => None,
        Err(ReadError::TooLarge(TooLarge::Limit(limit))) => Some(limit),
        Err(other) => panic!("{other}\n{}", &text[..text.floor_char_boundary(200)]),
    }
}

/// A cycle of n states, in every format.
fn cycles(n: usize) -> Vec<String> {
    let each = |part: &dyn Fn(usize, usize) -> String| repeated(n, |q| part(q, (q + 1) % n));
    let triples = each(&|q, r| format!("{q} a {r}\n"));
    let targets = |first| each(&|_, r| format!("{},", r + first)).trim_end_matches(',').to_owned();
    vec![
        format!("δ,a\n{}start: 0\nfinal: 0", each(&|q, r| format!("{q},{r}\n"))),
        format!("from to letter\n{}start: 0\nfinal: 0", each(&|q, r| format!("{q} {r} a\n"))),
        format!(
            "<table><tr><td><td>a{}</table>start: 0<br>final: 0",
            each(&|q, r| format!("\n<tr><td>{q}<td>{r}"))
        ),
        format!(
            "state,word,final,a\n{}",
            each(&|q, r| format!("{q},{},true,{r}\n", if q == 0 { "ε" } else { "a" }))
        ),
        format!("digraph {{ start -> 0\n{} }}", each(&|q, r| format!("{q} -> {r} [label=a]\n"))),
        format!("@DFA 0\n{triples}"),
        format!("@NFA-explicit\n%Initial 0\n{triples}"),
        format!("(START) |- 0\n{triples}"),
        format!("Automaton(\"det\", {n}, 1, [[{}]], [1], [1]);", targets(1)),
        format!("gap> Automaton(\"det\", {n}, 1, [[{}]], [1], [1]);", targets(1)),
        format!(
            "<structure><type>fa</type><state id=\"-1\"><initial/></state>{}</structure>",
            each(&|q, r| format!(
                "<state id=\"{q}\"/><transition><from>{q}</from><to>{r}</to></transition>\n"
            ))
        ),
        format!(
            r#"{{"format": "kappasat-automaton", "version": 1, "alphabet": ["a"], "automata": [
            {{"states": {n}, "initial": 0, "final": [], "transitions": {{"a": [{}]}}}}]}}"#,
            targets(0)
        ),
        format!("L_i = aL_{{i+1}} for i = 1..{n}\nL_{{{n}+1}} = ε"),
        format!("a: (0,...,{n}); final: 0"),
    ]
}

#[test]
fn a_large_file_stops_at_the_memory_limit_and_a_small_one_does_not() {
    let meter = with_memory(4e5);
    for (small, large) in cycles(20).iter().zip(cycles(5000)) {
        assert_eq!(limit_reached(small, &meter), None, "{small}");
        assert!(matches!(limit_reached(&large, &meter), Some(Limit::Memory { .. })), "{small}");
    }
}

#[test]
fn a_short_file_that_stands_for_much_stops_at_the_memory_limit() {
    let nodes = repeated(300, |q| format!("{q} "));
    for text in [
        format!("digraph {{ start -> 0; {{ {nodes} }} -> {{ {nodes} }} [label=a] }}"),
        format!("digraph {{ start -> 0; 0 -> {{ {nodes} }} [label=\"0-999\"] }}"),
        format!("δ,0-999\n{}start: 0\nfinal: 0", repeated(300, |q| format!("{q},0\n"))),
        "Automaton(\"det\", 1000000, 1, [[1]], [1], [1]);".to_owned(),
        "Automaton(\"det\", 1, 1, [[1]], [1], [1 .. 1000000]);".to_owned(),
        format!("L = ⋃_{{i=1}}^{{9000}} \"{}\"", "a".repeat(1000)),
        r#"{"format": "kappasat-automaton", "version": 1, "alphabet": [], "automata": [
            {"states": 1000000, "initial": 0, "final": [], "transitions": {}}]}"#
            .to_owned(),
    ] {
        let limit = limit_reached(&text, &with_memory(4e6));
        assert!(matches!(limit, Some(Limit::Memory { .. })), "{text}");
    }
}

#[test]
fn a_long_default_label_is_held_once() {
    let (label, chain) = ("x".repeat(20_000), repeated(2000, |q| format!(" -> {q}")));
    let text = format!("digraph {{ start -> 0; node [label={label}]; edge [label={label}]; 0{chain} }}");
    assert_eq!(limit_reached(&text, &with_memory(4e6)), None);
}

#[test]
fn every_reader_gives_up_when_it_is_stopped() {
    let limits = Limits::default();
    limits.stop.raise();
    let meter = Meter::new(&limits);
    for text in cycles(20) {
        assert_eq!(limit_reached(&text, &meter), Some(Limit::Interrupt));
    }
}
