use super::{reads, refuses, warnings_with, warns, warns_once};
use crate::Options;
use crate::meter::Meter;
use crate::read::regex;

#[test]
fn each_tool_has_its_own_empty_word() {
    reads("@NFA-explicit\n%Alphabet-auto\n%Initial p\n%Final r\np 0 q\nq 4294967295 r", "0");
    reads("@NFA\n%Name one\n%Initial p\n%Final r\np a q\nq () r", "a");
}

#[test]
fn likely_slips_are_read_as_the_tool_does_with_a_warning() {
    warns("@DFA 0 1\n0\n1 a 1", "a*", "line 1: as in FAdo, the initial state is 1");
    warns("@NFA\n%Initial p\n%Final p,q\np a q", "a∅", "line 3: the final state 'p,q' is in no transition");
    warns("@NFA\n%Initial p\n%Accepting q\np a q", "a∅", "line 3: %Accepting is no key");
    warns("(START) |- 0\n0 a-c 1\n1 -| (FINAL)", "\"a-c\"", "line 2: the label 'a-c' is read as one letter");
    warns("(START) |- 0\n0 <eps> 1\n1 -| (FINAL)", "\"<eps>\"", "--epsilon '<eps>'");
}

#[test]
fn states_are_counted_from_one_if_zero_is_never_mentioned() {
    warns("a: (1,2,3)\nfinal: 3", "aa(aaa)*", "the states of L are 1..3");
    reads("a: (1,2,3)\ninitial: 1\nfinal: 3", "aa(aaa)*");
    reads("a: (1,2,3)\ninitial: 0\nfinal: 3", "a∅");
    let options = Options { variables: vec![('m', 4), ('n', 4)], ..Options::default() };
    assert!(warnings_with("a: (1,...,n); final: n", "aaa(aaaa)*", &options).contains("1..4"));
}

#[test]
fn a_gap_session_gives_what_was_typed_and_what_else_was_printed() {
    let typed = "gap> LoadPackage(\"automata\");\ntrue\ngap> x := Automaton(\"det\", 2, 1,\n> [[2,1]], [1], [2]);\n\
                 < deterministic automaton on 1 letters with 2 states >\n";
    let display = |name: &str, accepting: usize| {
        format!(
            "gap> Display({name});\n   |  1  2\n-----------\n a |  2  1\nInitial state:   [ 1 ]\nAccepting state: [ {accepting} ]\n"
        )
    };
    reads(
        &format!(
            "{typed}{}gap> Print(x);\nAutomaton(\"det\",2,\"a\",[ [ 2, 1 ] ],[ 1 ],[ 2 ]);;\ngap>",
            display("x", 2)
        ),
        "a(aa)*",
    );
    reads(&display("y", 1), "(aa)*");
    let more = format!("{typed}gap> y := ComplementDA(x);;\n{}", display("y", 1));
    warns(&more, "a(aa)*;(aa)*", "line 6: ComplementDA(…) is not run");
    reads("Automaton(\"det\", 4, \"a\", [[4, 3 .. 1]], [1], [2, 4 .. 4]);", "a(aa)*");
    refuses("gap> x;\n< deterministic automaton on 1 letters with 2 states >", "no automaton here");
}

#[test]
fn other_formats_are_refused_by_name() {
    for (text, name) in [
        ("{0, 1}\n\n0 1\n0 -> 0\n1 -> 0", "Walnut"),
        ("msd_2\n0 1\n0 -> 0", "Walnut"),
        (
            "m = NFA(states={0},\n  input_symbols={'a'}, transitions={}, initial_state=0, final_states={0})",
            "automata-lib",
        ),
        ("from pyformlang.finite_automaton import State\nx = State(0)", "a program"),
        ("0 1 a\n1 1 b\n1", "AT&T"),
        ("0\t1\t1\t1\t0.5\n1\t0.2", "AT&T"),
        ("HOA: v1\nStates: 1\nStart: 0\n--BODY--", "HOA"),
        ("[0]\na,[0]->[1]\n[1]", "BA format"),
        ("p\na,p->q\nq", "BA format"),
        ("Ops a:1 x:0\nAutomaton A\nStates q", "Timbuk"),
        ("\\begin{tikzpicture}[auto=left]\n\\node[state] (p) {};", "TikZ"),
        ("states: [p, q]\ninitial: p\nfinal: [q]\ntransitions:\n  p:\n    a: q", "YAML"),
        ("stateDiagram-v2\n[*] --> p", "Mermaid"),
        ("S -> aS | b", "a grammar"),
        ("Q = {0, 1}\nΣ = {a}\nI = {0}\nF = {1}\nT = {0a1}", "five-tuple"),
        ("q0 = 0\nF = {1}\nδ(0,a) = 1\nδ(1,a) = 0", "five-tuple"),
        ("δ(p, a) = q\nδ(q, a) = p", "five-tuple"),
        ("[server]\nport = 80", "TOML"),
        ("name = abc", "not read as quotient equations"),
        ("S = {0, 1}\nA = {1}", "not read as quotient equations"),
        ("We have x = 1 here.", "unknown format"),
    ] {
        refuses(text, name);
    }
    reads("Q = {a, b}\nF = {b}\nL = Q*F", "(a|b)*b");
    reads("R = ab", "ab");
    reads("\\begin{array}{rcl}\nL &=& aT \\\\\nT &=& b\n\\end{array}", "ab");
}

#[test]
fn each_doubtful_letter_gets_one_warning_on_the_line_that_uses_it() {
    let text = "# x, ab and y\n@NFA 1 * 0\n0 a 1\n0 b 1\n0 ab 1\n0 x-z 1\n1 ab 1";
    let warnings = warnings_with(text, "(a|b|\"ab\"|\"x-z\")\"ab\"*", &Options::default());
    let starts: Vec<_> = warnings.lines().map(|warning| warning.split(" is read").next().unwrap()).collect();
    assert_eq!(starts, [": line 5: the label 'ab'", ": line 6: the label 'x-z'"]);
    warns_once(
        "(START) |- 0\n0 a 1\n0 b 1\n0 # 1\n1 -| (FINAL)",
        "a|b|\"#\"",
        "line 4: '#' is read as a letter",
    );
    let listed = Options { alphabet: vec!["#".to_owned()], ..Options::default() };
    assert_eq!(warnings_with("(START) |- 0\n0 a 1\n0 b 1\n0 # 1\n1 -| (FINAL)", "a|b|\"#\"", &listed), "");
}

#[test]
fn an_expression_in_another_notation_is_not_read_silently() {
    let read = |text| regex(text, &Options::default(), &Meter::default()).map(|reading| reading.warnings());
    for (text, said) in [
        ("a*Ub", "for union"),
        ("a|e", "--epsilon 'e'"),
        ("(a|1)b", "'1' is read as a letter"),
        ("a.b", "a dot between two terms"),
        ("(a-z)*", "a-z is read as a difference"),
        ("a\\d", "\\d is read as a difference"),
    ] {
        let warnings = read(text).unwrap();
        assert!(warnings.len() == 1 && warnings[0].contains(said), "{text}: {warnings:?}");
    }
    for text in ["$a \\cup b$", "a|\"U\"", ".*a..", "STU", "a* - b"] {
        assert_eq!(read(text), Ok(Vec::new()), "{text}");
    }
    for text in ["$|a", "(a+$)b", "ab$"] {
        assert!(read(text).unwrap_err().to_string().contains("write ε"), "{text}");
    }
    refuses("L = aL + $", "write ε");
    refuses("L = a#b", "line 1: ");
}

#[test]
fn the_notes_and_labels_of_jflap_are_passed_over_with_a_warning() {
    let file = |label: &str, note: &str| {
        format!(
            "<structure><type>fa</type>\n<state id=\"0\"><initial/><final/>{label}</state>\n{note}</structure>"
        )
    };
    reads(&file("<label/>", ""), "ε");
    warns_once(&file("<label>even</label>", ""), "ε", "line 2: the label 'even' of a state");
    warns_once(&file("", "<note><text>to do</text></note>"), "ε", "line 3: the note 'to do'");
}
