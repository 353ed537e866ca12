//! Input as people save it, and output as other tools need it.

use crate::desk::Desk;

/// The words over a and b that end in ab, whose κ is 3, in every format.
const ENDS_IN_AB: [&str; 17] = [
    "digraph {\nnode [shape=doublecircle]; r;\nnode [shape=circle];\ni [shape=point];\ni -> p;\n\
     p -> p [label=\"a, b\"];\np -> q [label=a];\nq -> r [label=b];\n}\n",
    "state,a,b\n→p,q,p\nq,q,r\n*r,q,p\n",
    "| δ | a | b |\n|---|---|---|\n| → p | {p, q} | {p} |\n| q | ∅ | {r} |\n| \\*r | ∅ | ∅ |\n",
    "   |  1  2  3\n--------------\n a |  2  2  2\n b |  1  3  1\nInitial state:   [ 1 ]\nAccepting state: [ 3 ]\n",
    "gap> x := Automaton(\"det\", 3, \"ab\", [[2,2,2],\n> [1,3,1]], [1], [3]);\n\
     < deterministic automaton on 2 letters with 3 states >\n",
    "@DFA 2 $ a b\n0 a 1\n0 b 0\n1 a 1\n1 b 2\n2 a 1\n2 b 0\n",
    "@NFA \"q_3\" * s # a comment\ns @epsilon 1\n1 a 1\n1 b 1\n1 a 2\n2 b \"q_3\"\n",
    "3 -| (FINAL)\n7 a 7\n7 b 7\n(START) |- 7\n7 a 1\n1 b 3 # a comment\n",
    "x := Automaton(\"det\", 3, \"ab\",\n[[2,2,2],\n[1,3,1]], [1], [3]);;\n",
    "Automaton(\"epsilon\", 4, 3, [[,[2,3]], [0,2,[4]], [[2]]], [1], [4]);;\n",
    "@NFA-explicit\n%Alphabet-auto\n%Initial q0\n%Final !q0 & !q1\nq0 a q0\nq0 b\\\nq0\nq0 a q1\nq1 b q2\n",
    "@NFA-explicit\n%Initial q0\n%Final q3\nq0 a q0\nq0 b q0\nq0 a q1\nq1 e q2\nq2 b q3\n%Epsilon e\n",
    "<?xml version=\"1.0\"?>\n<structure><type>fa</type>\n<state id=\"5\"><final/></state>\n\
     <state id=\"2\"><initial/></state>\n<transition><from>2</from><to>2</to><read>[a-b]</read></transition>\n\
     <transition><from>2</from><to>5</to><read>ab</read></transition>\n</structure>\n",
    "L = bL ∪ aL_1,\nL_1 = aL_1 ∪ bL_2,\nL_2 = aL_1 ∪ bL ∪ ε.\n",
    "start = a seen + b start\nseen = a.seen + b.done\ndone = a seen + b start + eps\n",
    "a: ({0,2}→1)\nb: (1->2->0)\nfinal: 2\n",
    "{\"format\": \"kappasat-automaton\", \"version\": 1, \"alphabet\": [\"a\", \"b\"],\n\"automata\": [{\"states\": 4,\n\
     \"initial\": 0, \"final\": [2], \"transitions\": {\"a\": [1, 1, 1, null], \"b\": [0, 2, 0, 3]}}]}\n",
];

fn jflap(label: &str) -> String {
    format!(
        "<structure><type>fa</type><automaton><state id=\"0\"><initial/></state><state id=\"1\"><final/></state>\n\
         <transition><from>0</from><to>1</to><read>{label}</read></transition></automaton></structure>"
    )
}

#[test]
fn every_format_gives_one_language_however_it_was_saved() {
    let desk = Desk::new();
    for text in ENDS_IN_AB {
        let marked = format!("\u{feff}{text}");
        let mut saved: Vec<Vec<u8>> = vec![
            text.into(),
            marked.clone().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.replace('\n', " \t\r\n").into(),
            format!("\n\n{}", text.replace('\n', "\n\n")).into(),
            text.trim_end().into(),
        ];
        saved.push(format!("```text\n{}```\n", text.replace(' ', "\u{a0}")).into());
        if !text.starts_with('<') {
            saved.push(format!("# from a draft: x = (1)\n\n{text}# the end").into());
        }
        for bytes in saved {
            desk.write("in", &bytes);
            let answer = desk.json(0, "kappa in --regex '(a|b)*ab' --op xor");
            let kappas = [&answer["operands"][0]["kappa"], &answer["kappa"]];
            assert_eq!(kappas, [3, 1], "{}", String::from_utf8_lossy(&bytes));
            assert_eq!(answer["warnings"], serde_json::json!([]));
        }
    }
}

#[test]
fn two_readings_follow_the_tool_warn_and_have_a_flag() {
    let desk = Desk::new();
    for (text, kappa, flag, other) in [
        (jflap("a,b"), 5, "--split-commas", 3),
        (jflap("λ"), 3, "--epsilon 'λ'", 1),
        (jflap("a b"), 5, "--epsilon ' '", 4),
        ("(START) |- 0\n0 a,b 0\n0 b 1\n1 -| (FINAL)".to_owned(), 3, "--split-commas", 2),
        ("@NFA 1 * 0\n0 \"a,b\" 0\n0 b 1".to_owned(), 3, "--split-commas", 2),
        ("(START) |- 0\n0 $ 1\n1 a 1\n1 -| (FINAL)".to_owned(), 3, "--epsilon '$'", 1),
    ] {
        desk.write("in", text);
        let run = desk.expect(0, "kappa in");
        assert!(run.out.contains(&format!("κ(L) = {kappa}\n")) && run.err.contains(flag), "{run:?}");
        let run = desk.expect(0, &format!("kappa in {flag}"));
        assert!(run.out.contains(&format!("κ(L) = {other}\n")) && !run.err.contains("warning"), "{run:?}");
    }
    for (text, kappa, warning) in [
        (jflap("a").replace("<final/>", "<final/><initial/>"), 2, "only the highest id counts"),
        ("@DFA 0 $ ab\n0 a 0".to_owned(), 2, "line 1: the lone symbol 'ab'"),
        ("ReversedAutomaton(Automaton(\"det\",1,1,[[1]],[1],[1]));".to_owned(), 1, "is not run"),
        ("L = aL ∪ ε\nL_1 = bL".to_owned(), 2, "line 2: the language read is L, which does not use L1"),
    ] {
        desk.write("in", text);
        let answer = desk.json(0, "kappa in");
        assert!(answer["kappa"] == kappa && answer["warnings"].to_string().contains(warning), "{answer}");
    }
    for (regex, kappa, warning) in [("a+b", 3, "as union"), ("a+b|c", 4, "as one or more")] {
        let answer = desk.json(0, &format!("kappa --regex '{regex}'"));
        assert!(answer["kappa"] == kappa && answer["warnings"].to_string().contains(warning), "{answer}");
    }
}

#[test]
fn faults_give_file_line_and_cause() {
    let desk = Desk::new();
    let deep = format!("<structure>{}", "<a b='/>'>".repeat(100_000));
    for (text, said) in [
        (&*jflap("a").replace(">fa<", ">pda<"), "line 1: this is a pushdown automaton"),
        (&jflap("a").replace(">fa<", ">mealy<"), "line 1: this is a Mealy machine, a transducer"),
        (&jflap("a").replace("<to>1", "<to>7"), "line 2: <to> is '7', which is the id of no state"),
        (&jflap("a").replace("<initial/>", ""), "line 1: no state is marked <initial/>"),
        (&format!("\n{}", jflap("<")), "line 3: not well-formed XML"),
        ("<structure type=\"editor\"/>", "line 1: this is a JFLAP 8 file"),
        (&deep, "line 1: elements are nested more than 64 deep"),
        ("@Transducer 1 * 0\n0 a b 1", "line 1: this is a transducer"),
        ("\n@NFA-bits\n%Initial q0", "line 2: this is @NFA-bits"),
        ("@NFA-explicit\n%Final q0 & q1", "line 2: expected a list of states"),
        ("@DFA 1\n0 a 1\n0 a 2", "line 3: state 0 has two targets on a"),
        ("@DFA 1\n0 a", "line 2: expected 'source letter target', but found 2 words"),
        ("(START) |- 0\n0 a , x / y 1", "line 2: this is a transition of a pushdown automaton"),
        ("Automaton(\"det\", 2, 1,\n[[1,3]], [1], [2]);", "line 2: there is no state 3 among 2"),
        ("Automaton(\"det\", 99999999999, 1, [[1]], [1], [1]);", "line 1: more than the limit of 2000000"),
        ("Automaton(\"det\", 1, 1, [[[[[[1]]]]]], [1], [1]);", "line 1: lists are nested"),
        ("L = aL_1\nL_1 = bL_2", "line 2: L2 has no equation"),
        ("L = aLb ∪ ε", "line 1: L leads back to this equation"),
        ("L = a\nL = b", "line 2: L already has an equation, on line 1"),
        ("L = aL_{n-1}", "line 1: the formula 'n-1' uses n, which has no value (pass -n)"),
        ("L_i = a for i = 1..99999999", "line 1: more than the limit of 10000 equations"),
        ("a: (0,1)\nb (0→1)\nfinal: 1", "expected ':' at line 2"),
        ("# only a comment\nhello", "line 2: unknown format"),
        (" \n", "there is no automaton here"),
    ] {
        desk.write("in", text);
        let run = desk.expect(2, "kappa in");
        assert!(run.err.contains(&format!("in: {said}")), "{said}: {run:?}");
    }
    for (regex, said) in [
        ("(a|b", "expected ')' at column 5"),
        ("a{3}", "two readings"),
        (&"(".repeat(500), "nested more than 64 deep"),
        ("(a^2000)^2000", "more than the limit of 2000000 states"),
    ] {
        let run = desk.expect(2, &format!("kappa --regex '{regex}'"));
        assert!(run.err.contains(said), "{said}: {run:?}");
    }
}

#[test]
fn equations_are_read_as_the_paper_prints_them() {
    let desk = Desk::new();
    desk.write(
        "all-sided",
        "t = n-2\nA = ⋃_{i=1}^{t} a_i\nB = ⋃_{i=1}^{t} b_i\n\\begin{align*}\n\
         L &= BL \\cup \\bigcup_{i=1}^{t} a_i L_i, \\\\\n\
         L_i &= (B \\setminus b_i)L_i \\cup (A \\cup b_i)L_{n-1}, \\text{ for } i = 1, \\ldots, t, \\\\\n\
         L_{n-1} &= (A \\cup B)L_{n-1} \\cup \\varepsilon.\n\\end{align*}",
    );
    let answer = desk.json(0, "kappa all-sided -n 7 --class all-sided --op reverse");
    assert_eq!([&answer["operands"][0]["kappa"], &answer["kappa"]], [7, 33]);
    desk.write("pair", "n = 3\nK = (b*a)^{m-1}Σ*\nL = (a*b)^{n-1}Σ*");
    assert_eq!(desk.json(0, "kappa pair -m 4 --op intersection")["kappa"], 12);
    assert_eq!(desk.json(0, "kappa pair -n 5 --op intersection")["kappa"], 25);
}

#[test]
fn what_search_prints_can_be_pasted_whole_or_in_part() {
    let desk = Desk::new();
    let (k, l) = ("a: (0→1→2)\nb: id\nfinal: 2\n", "a: id\nb: (0→1)\nfinal: 1\n");
    let whole = format!(
        "found: κ = 6 (union)\n\nK    a  b\n→ 0  1  0\n  1  2  1\n *2  2  2\n\n{k}\n\
         L    a  b\n→ 0  0  1\n *1  1  1\n\n{l}witness: w.json\n"
    );
    for text in [whole, format!("{k}\n{l}"), format!("K:\n{k}L:\n{l}")] {
        desk.write("in", &text);
        assert_eq!(desk.json(0, "kappa in --op intersection")["kappa"], 6, "{text}");
    }
    let search = "search --class left-ideal --op union -m 2 -n 3 -k 3 --target 6 --out w.json";
    desk.write("in", desk.expect(0, search).out);
    assert_eq!(desk.expect(0, "export in --to fado").out, desk.expect(0, "export w.json --to fado").out);
}

const WITNESS: &str = r#"{"format": "kappasat-witness", "version": 1, "class": "left-ideal",
    "operation": "union", "alphabet": ["a", "b"], "remark": "kept", "operands": [
    {"states": 3, "initial": 2, "final": [0], "transitions": {"a": [1, 1, 1], "b": [2, 0, 2]}},
    {"states": 2, "initial": 0, "final": [1], "transitions": {"a": [1, 1], "b": [0, 0]}}], "kappa": 3}"#;

#[test]
fn a_witness_keeps_its_numbers_and_both_operands() {
    let desk = Desk::new();
    desk.write("w.json", WITNESS);
    assert_eq!(
        desk.json(0, "export w.json --to json"),
        serde_json::from_str::<serde_json::Value>(WITNESS).unwrap()
    );
    assert_eq!(
        desk.expect(0, "export w.json --to fado").out,
        "@DFA 0 $ a b\n2 a 1\n2 b 2\n0 a 1\n0 b 2\n1 a 1\n1 b 0\n@DFA 1 $ a b\n0 a 1\n0 b 0\n1 a 1\n1 b 0\n"
    );
    assert_eq!(
        desk.json(0, "export w.json --to gap --operand L")["text"],
        "LoadPackage(\"automata\");\nL := Automaton(\"det\", 2, \"ab\", [[2,2],[1,1]], [1], [2]);;\n"
    );
    for (format, mark) in [
        ("dot", "subgraph"),
        ("tikz", "\\begin{tikzpicture}"),
        ("svg", "<g "),
        ("grail", "(START)"),
        ("jflap", "<structure>"),
        ("mata", "@NFA-explicit"),
        ("automata-lib", "= DFA("),
    ] {
        assert_eq!(
            desk.expect(0, &format!("export w.json --to {format}")).out.matches(mark).count(),
            2,
            "{format}"
        );
    }
}

#[test]
fn names_stay_plain_text() {
    let desk = Desk::new();
    let (state, letter) = (r#"<b>&"\x{}$"#, r#"=\y"&<%"#);
    let automaton = serde_json::json!({"states": 2, "initial": 0, "final": [1], "names": [state, "q1"],
        "transitions": {letter: [1, 1]}});
    let file = serde_json::json!({"format": "kappasat-automaton", "version": 1, "alphabet": [letter],
        "automata": [automaton]});
    desk.write("in", file.to_string());
    let written = |format: &str| desk.expect(0, &format!("export in --to {format}")).out;
    let svg = written("svg");
    let svg = roxmltree::Document::parse(&svg).unwrap();
    assert!([state, letter].iter().all(|name| svg.descendants().any(|node| node.text() == Some(name))));
    let jflap = written("jflap");
    assert!(
        roxmltree::Document::parse(&jflap).unwrap().descendants().any(|n| n.attribute("name") == Some(state))
    );
    for (format, wanted) in [
        ("dot", r#"label="<b>&amp;\"\\x{}$""#),
        ("tikz", r"{$\texttt{=\symbol{92}y\symbol{34}\symbol{38}\symbol{60}\symbol{37}}$}"),
        ("gap", r#"["=\\y\"&<%"]"#),
        ("automata-lib", r#"initial_state="<b>&\"\\x{}$""#),
    ] {
        assert!(written(format).contains(wanted), "{}", written(format));
    }
    desk.expect(0, "kappa in --dfa table.csv");
    assert!(desk.read("table.csv").starts_with("state,word,final,\"'=\\y\"\"&<%\"\n"));
}

#[test]
fn parallel_transitions_are_one_arrow_and_a_crowd_is_refused() {
    let desk = Desk::new();
    let tikz = desk.expect(0, "export --regex '(a|b)(a|b)*' --to tikz").out;
    assert_eq!((tikz.matches(" edge").count(), tikz.matches("{$a,b$}").count()), (2, 2));
    assert!(desk.expect(2, "export --regex 'a^100' --to svg").err.contains("the limit is 100 states"));
    desk.expect(0, "export --regex 'a^100' --to dot");
}

#[test]
fn every_command_takes_pasted_text() {
    let desk = Desk::new();
    desk.expect(0, "kappa --regex '(a|b)*ab' --op reverse --out w.json");
    let pasted = |text: &str| format!("```\n# from a mail\n{}\n```\n", text.replace(' ', "\u{a0}"));
    desk.write("pasted.json", pasted(&desk.read("w.json")));
    assert!(desk.expect(0, "verify pasted.json").out.contains("κ = 4"));
    let claims = include_str!("../stored/v1/claims.toml");
    desk.write("plain.toml", claims);
    desk.write("pasted.toml", pasted(claims));
    let listed = |name| desk.expect(0, &format!("confirm --claims {name}.toml --list")).out;
    assert_eq!(listed("pasted"), listed("plain"));
}

#[test]
fn an_option_that_does_not_apply_says_so() {
    let desk = Desk::new();
    desk.write("fixed", "@DFA 1\n0 a 1\n1 e 0");
    desk.write("sized", "L = a^n");
    for (arguments, idle) in [
        ("fixed --split-commas", Some("--split-commas")),
        ("fixed --epsilon x", Some("--epsilon 'x'")),
        ("fixed -n 4", Some("-n")),
        ("sized -n 4 -m 3", Some("-m")),
        ("fixed --epsilon e", None),
        ("fixed sized -n 4", None),
        ("--regex a^m -n 4", None),
    ] {
        let wanted = Vec::from_iter(idle.map(|option| format!("{option} does not apply")));
        let answer = desk.json(0, &format!("kappa {arguments}"));
        let told = answer["warnings"]
            .as_array()
            .unwrap()
            .iter()
            .map(|w| w.as_str().unwrap().split(':').next().unwrap());
        assert_eq!(told.collect::<Vec<_>>(), wanted, "{arguments}");
    }
}

#[test]
fn export_writes_the_format_that_the_ending_names_and_keeps_what_was_there() {
    let desk = Desk::new();
    for (name, format) in
        [("a.svg", "svg"), ("a.TEX", "tikz"), ("a.gv", "dot"), ("a.g", "gap"), ("a.jff", "jflap")]
    {
        desk.expect(0, &format!("export --regex ab --out {name}"));
        assert_eq!(desk.read(name), desk.expect(0, &format!("export --regex ab --to {format}")).out);
    }
    let first = desk.read("a.g");
    assert_eq!(desk.json(0, "export --regex b --out a.g")["saved"], "a-2.g");
    assert_eq!(desk.read("a.g"), first);
    desk.expect(0, "export --regex b --out a.g --force");
    assert_eq!(desk.read("a.g"), desk.read("a-2.g"));
    desk.expect(0, "export --regex b --to grail --out b.txt");
    assert!(desk.read("b.txt").starts_with("(START)"));
    for (arguments, said) in [
        ("--to dot --out b.svg", "--to dot conflicts with --out b.svg"),
        ("--out b.text", "the ending names no format"),
        ("--to svg --out b.pdf", "writes no .pdf"),
        ("--out -", "needs --to"),
    ] {
        assert!(desk.expect(2, &format!("export --regex b {arguments}")).err.contains(said), "{arguments}");
    }
    assert!(!desk.path("b.svg").exists());
}

#[test]
fn long_labels_are_shortened_and_dot_is_read_back() {
    let desk = Desk::new();
    desk.write("in", "A = ⋃_{i=1}^{10} a_i\nB = ⋃_{i=1}^{10} b_i\nL = A(Σ ∖ b_2)Σ");
    let written = |format: &str| desk.expect(0, &format!("export in --to {format}")).out;
    let (dot, tikz) = (written("dot"), written("tikz"));
    assert!(dot.contains("\"a1,…,a10\"") && dot.contains("\"Σ∖{b2}\""), "{dot}");
    assert!(
        tikz.contains(r"{$a_{1},\ldots,a_{10}$}") && tikz.contains(r"{$\Sigma\setminus\{b_{2}\}$}"),
        "{tikz}"
    );
    desk.write("back", dot);
    let answer = desk.json(0, "kappa in back --op xor");
    assert!(answer["kappa"] == 1 && answer["operands"][1]["kappa"] == 5, "{answer}");
}
