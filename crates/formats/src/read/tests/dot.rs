use super::{reads, reads_without, refuses, warnings_with, warns, warns_once};
use crate::Options;

/// A graph with the initial state p and the final state q.
fn graph(statements: &str) -> String {
    format!("digraph {{\nq [shape=doublecircle]; i [shape=point]; i -> p\n{statements}\n}}")
}

#[test]
fn initial_and_final_states_are_read_however_they_are_drawn() {
    for marks in [
        "__start0 [label=\"\" shape=\"none\" width=\"0\"]; q [shape=\"doublecircle\"]; __start0 -> p [label=\"\"]",
        "node [shape = point]; dummy\nnode [shape = circle]; \"p\";\ndummy -> \"p\"\nnode [shape = doublecircle]; \"q\";",
        "node [shape=doublecircle] q; node [shape=circle]; \"\" [shape=none]; \"\" -> p",
        "p [is_start=True, is_final=False, peripheries=1]; q [is_start=False, is_final=True, peripheries=2]",
        "x [style=invis]; x -> p [label=start]; subgraph finals { node [peripheries=2]; q }",
        "start -> p; { node [shape=point, width=0] F } q -> F",
        "{ node [shape=doublecircle] q } 0 [shape=plaintext, label=start]; p:w -> 0 [dir=back]",
        "NODE [shape=plaintext]; q [peripheries=2]; i -> p",
    ] {
        let edges = "p -> q [label=a]; q -> q [label=b]";
        reads(&format!("/* two\nstates */ digraph \"g\" {{ rankdir=LR // wide\n{marks}\n{edges} }}"), "ab*");
    }
    reads_without(2, &graph("p -> q [label=a]; title [shape=plaintext]; \"\\n\"; q -> p [style=invis]"), "a");
    let operand = |name: &str| {
        format!(
            "subgraph cluster_{name} {{ label={name}; start{name} -> {name} [label=\"\"]; {name} [peripheries=2] }}"
        )
    };
    reads_without(1, &format!("digraph {{ {} {} x [peripheries=2] }}", operand("K"), operand("L")), "ε;ε");
}

#[test]
fn edges_and_labels_are_read_as_they_are_drawn() {
    for (statements, language) in [
        ("p -> r -> s -> q [label=a]", "aaa"),
        ("edge [label=a]; p -> {r q}; r -> q [label=\"b\" + \",c\"]", "a|ab|ac"),
        ("p -> q [label=\"a,\\nb\"][color=red]; q -> p [xlabel=\"&epsilon;\"]", "(a|b)^+"),
        ("p -> q [label=<<i>a</i><sub>1</sub>, &#949;>]", "\"a1\"?"),
        ("p -> q [label=\"ɛ\"]; p -> é [label=0]; é -> q [label=\"\\lambda\"]", "0?"),
        ("p -> q [label=\"0-2\"]; i -> q", "(0|1|2)?"),
        ("p -> q [label=a, dir=both]", "a(aa)*"),
        ("p -> q [label=\"insert coin\"]", "\"insert coin\""),
        ("alphabet=\"[\\\"a\\\",\\\"b\\\"]\"; p -> q [label=\"Σ \\ {b}\"]; q -> q [label=Σ]", "a(a|b)*"),
    ] {
        reads(&graph(statements), language);
    }
    reads(&(graph("p -> q [label=a]") + &graph("p -> q [label=b]")), "a;b");
    let options = Options { epsilon: vec![String::new()], ..Options::default() };
    assert_eq!(warnings_with(&graph("p -> r; r -> q [label=a]"), "a", &options), "");
}

#[test]
fn a_picture_with_two_readings_warns() {
    for (statements, language, said) in [
        (
            "p -> r [label=a]; r -> q [label=a]\nnode [shape=doublecircle]; r",
            "aa",
            "line 4: r is mentioned before",
        ),
        ("p -> q [label=a]; q -> q [label=Σ]", "a^+", "line 3: Σ is read as {a}"),
        ("p -> q [label=\"a|b\"]", "a|b", "line 3: '|' in the label"),
        ("p -> q [label=ab]; q -> q [label=\"a,b\"]", "\"ab\"(a|b)*", "'ab' is read as one letter"),
        ("p -> q [label=\"[a,b]\"]", "\"[a,b]\"", "'[a,b]' is read as one letter"),
        ("p -> q [label=e]", "e", "--epsilon 'e'"),
        ("p -> Q [label=a]", "a∅", "the final state 'q' is in no transition"),
    ] {
        warns(&graph(statements), language, said);
    }
    warns(&format!("strict {}", graph("p -> q [label=a]; p -> q [label=b]")), "b", "strict digraph");
    warns(
        "digraph { 1 [shape=doublecircle]; 0 [style=bold]; 0 -> 1 [label=a] }",
        "a",
        "0 is taken as initial",
    );
    warns("digraph { start -> 0; 0 -> 0 [label=a] }", "a∅", "the language is empty");
}

#[test]
fn other_graphs_are_refused() {
    for (text, said) in [
        (&*graph("p -> q [label=\"a / 1\"]"), "line 3: this is a Mealy machine"),
        (&graph("p -> q [label=<<table><tr><td>a</td><td>/</td><td>1</td></tr></table>>]"), "Mealy"),
        (&graph("p -> q [label=\"a, Z → AZ\"]"), "pushdown"),
        (&graph("p -> q"), "line 3: the edge p -> q has no label"),
        (&graph("p -> q [label=a,b]"), "line 3: not well-formed DOT: expected '='"),
        (&graph("p -> q [label=\"a]"), "line 3: not well-formed DOT: a quotation mark"),
        (&graph(&"{".repeat(10_000)), "nested more than 64 deep"),
        (
            "digraph {\ns [shape=record, label=\"s|1\"]; start -> s; s -> s [label=a] }",
            "line 2: this is a Moore machine",
        ),
        ("digraph { q [shape=doublecircle]; p -> q [label=a] }", "no arrow marks the initial state"),
        ("graph { p -- q }", "undirected"),
    ] {
        refuses(text, said);
    }
}

#[test]
fn subgraphs_keys_and_arrowheads_follow_graphviz() {
    for (statements, language) in [
        ("subgraph S { edge [label=a] } edge [label=b]; subgraph S { p -> q }", "a"),
        ("subgraph S { p } edge [label=b]; subgraph S { p -> q }", "b"),
        ("edge [label=b]; subgraph S { edge [label=a] } { subgraph S { p -> q } }", "b"),
        ("subgraph S { { q } } p -> subgraph S { } [label=a]", "a"),
        ("p -> q [key=1, label=a]; p -> q [key=2, label=b]; edge [label=c]; p -> q [key=1]", "a|b"),
        ("edge [key=1]; p -> q [label=a]; p -> q [label=b]", "a|b"),
        ("p -> q [label=a, dir=both, arrowtail=none]", "a"),
        ("q -> p [label=a, dir=back, arrowhead=none]; q -> q [label=b, dir=none]", "ab*"),
    ] {
        reads(&graph(statements), language);
    }
    reads("digraph { node [shape=none]; f [peripheries=2]; i -> s }", "∅");
}

#[test]
fn what_is_dropped_or_has_two_readings_gets_one_warning() {
    for (statements, language, said) in [
        ("p -> q [label=b, key=1]\np -> q [label=a, key=1]", "a", "line 4: edges with the same key"),
        (
            "p -> q [label=a]\nq -> q [label=b, style=invis]",
            "a",
            "line 4: the edge from 'q' to 'q' is invisible",
        ),
        ("p -> q [label=a, xlabel=b]", "a", "line 3: the edge's further label 'b'"),
        (
            "p -> q [label=a]\nx [shape=none]; x -> q [dir=none]",
            "a",
            "line 4: the edge from 'x' to 'q' has no arrowhead",
        ),
        ("p -> q [label=a]\nx [shape=note, label=done]; x -> q", "a", "line 4: 'done' is read as a note"),
        (
            "p -> q [label=a]\nx [shape=plain, label=\"no a yet\"]; p -> x",
            "a",
            "line 4: 'no a yet' is read as a note",
        ),
        (
            "p -> q [label=a]\nx [shape=plain]; x -> q [style=dashed]",
            "a?",
            "line 4: this arrow may be a note",
        ),
        (
            "p -> q [label=\"[10-12]\"]",
            "\"10\"|\"11\"|\"12\"",
            "line 3: the label '[10-12]' is read as a range",
        ),
        ("p -> q [label=a]\nq -> q [label=else]", "a\"else\"*", "line 4: the label 'else'"),
        ("p -> q [label=\"a,b\"]\nq -> q [label=1]", "(a|b)1*", "line 4: '1' is read as a letter, although"),
        ("p -> q [label=a]\nlabel=\"Just a\"", "a", "line 4: the title 'Just a' is passed over"),
        ("subgraph { graph [label=\"[Büchi]\"] }\np -> q [label=a]", "a", "line 3: the title '[Büchi]'"),
        (
            "p -> q [label=a]\nr; s\nt",
            "a",
            "line 4: the node 'r', which no edge touches, is passed over, with 2 more",
        ),
        ("p -> q [label=a]\nq -> x [style=invis]", "a", "line 4: the invisible edge from 'q' to 'x'"),
        ("p -> r -> q [label=a]; r [label=r, xlabel=final]", "aa", "line 3: the further label 'final'"),
        ("p -> 1x -> q [label=a]", "aa", "line 3: '1x' is read as one name"),
        ("p -> q [label=a]\nq -> P [label=a]", "a", "line 4: the state 'P' stands beside 'p'"),
    ] {
        warns_once(&graph(statements), language, said);
    }
    let triangles = "digraph { 1 [shape=triangle]; 2 [shape=triangle, peripheries=2]; 1 -> 2 [label=a] }";
    warns(triangles, "a?", "2 is taken as initial, being a triangle");
    warns_once(
        &graph("p -> q [label=\"0,1\"]").replace("digraph", "digraph FST"),
        "0|1",
        "in OpenFst it is ε",
    );
}

#[test]
fn a_refusal_names_the_cause() {
    for (text, said) in [
        (&*graph("").replace("digraph", "digraph MONA_DFA"), "MONA"),
        (&graph("label=<Inf(0)<br/>[gen. Büchi 2]>"), "infinite words"),
        (&graph("p -> q [label=a, arrowhead=none]"), "line 3: the edge from 'p' to 'q' has no arrowhead"),
        (&graph("p -> q [label=\"{ }\"]"), "line 3: the label '{ }'"),
        (&graph("p -> q [label=\"a*b*\"]"), "regular expressions"),
        (&graph("p -> q [label=a]; q [is_final=false]"), "'q' is marked as final, but"),
        ("digraph { a [shape=doublecircle]; z -> z [label=x]; z -> a [label=y] }", "if it is z"),
    ] {
        refuses(text, said);
    }
}
