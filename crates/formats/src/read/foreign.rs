//! Formats that are known but not read, so that a refusal can name them.

use super::{ReadError, lines};

/// The formats that are read, which every refusal lists.
pub const READ: &str = "kappasat reads its own JSON, DOT, transition tables, FAdo, Grail, GAP, JFLAP, Mata, \
                        equations such as 'L = aL ∪ ε', and transformations with 'final:'";

/// Formats, each with the starts of lines that give it away.
const OPENINGS: [(&str, &[&str]); 14] = [
    ("the HOA format for ω-automata", &["HOA:", "--BODY--"]),
    ("the Timbuk format for tree automata", &["Ops ", "Final States q"]),
    ("a Promela never claim", &["never {", "never{"]),
    ("the Aldebaran format", &["des (", "des("]),
    ("MONA's output", &["DFA for formula", "MONA DFA"]),
    ("a Mermaid diagram", &["stateDiagram", "flowchart ", "graph LR", "graph TD"]),
    ("a PlantUML diagram", &["@startuml"]),
    ("a TikZ picture in LaTeX", &["\\begin{tikz", "\\node", "\\tikz", "\\usetikzlibrary"]),
    ("a GasTeX or VauCanSon-G picture in LaTeX", &["\\drawedge", "\\begin{VCPicture}"]),
    ("Vcsn's daut format", &["$ -> ", "context = "]),
    ("KBMAG's format", &["isFSA"]),
    ("a DIMACS formula", &["p cnf "]),
    ("a claims file, which goes after --claims", &["format = \"kappasat-claims\"", "[[claim"]),
    ("Python source for automata-lib", &["from automata.", "import automata."]),
];

fn refusal(what: &str, line: usize) -> ReadError {
    ReadError::new(format!("this is {what}, which is not read; {READ}")).on(line)
}

/// The first lines of a text, which suffice to tell its format.
fn head(text: &str) -> &str {
    let start = &text[..text.floor_char_boundary(1 << 18)];
    if start.len() == text.len() { text } else { start.rsplit_once('\n').map_or(start, |(lines, _)| lines) }
}

fn find(text: &str, test: impl Fn(&str) -> bool) -> Option<usize> {
    lines(text).find(|(_, line)| test(line)).map(|(number, _)| number)
}

fn is_number(word: &str) -> bool {
    word.parse::<u64>().is_ok()
}

/// The refusal of a format that has a sure sign.
pub fn by_signature(text: &str) -> Option<ReadError> {
    let text = head(text);
    let opens = |starts: &[&str]| find(text, |line| starts.iter().any(|start| line.starts_with(start)));
    let is_python =
        |line: &str| line.starts_with("import ") || (line.starts_with("from ") && line.contains(" import "));
    let is_ba = |line: &str| line.contains(",[") && line.contains("]->[");
    let found = OPENINGS.iter().map(|&(what, starts)| (what, opens(starts))).chain([
        (
            "Python source for automata-lib",
            find(text, |line| line.replace(' ', "").contains("input_symbols=")),
        ),
        ("the source of a program", find(text, is_python)),
        ("the BA format of RABIT and GOAL", find(text, is_ba)),
        ("YAML", yaml(text)),
        ("Walnut's format", walnut(text)),
        ("the AT&T format of OpenFst", att(text)),
    ]);
    found.filter_map(|(what, line)| Some(refusal(what, line?))).next()
}

/// A key `transitions:` that holds further keys or a list.
fn yaml(text: &str) -> Option<usize> {
    let mut rest = lines(text).skip_while(|(_, line)| !line.eq_ignore_ascii_case("transitions:"));
    let ((number, _), (_, next)) = (rest.next()?, rest.next()?);
    (next.contains(':') || next.starts_with("- ")).then_some(number)
}

/// A line of alphabets or number systems, then states with lines `letter -> state`.
fn walnut(text: &str) -> Option<usize> {
    let (number, first) = lines(text).next()?;
    let moves =
        find(text, |line| line.split_once("->").is_some_and(|(x, q)| !x.is_empty() && is_number(q.trim())));
    (first.starts_with("msd_") || first.starts_with("lsd_") || (first.starts_with('{') && moves.is_some()))
        .then_some(number)
}

/// Lines `source target label [output] [weight]`, and `state [weight]` for final states.
fn att(text: &str) -> Option<usize> {
    let (mut arcs, mut finals, mut named) = (false, false, true);
    for (_, line) in lines(text) {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            [state] if is_number(state) => finals = true,
            [state, weight] if is_number(state) && weight.parse::<f64>().is_ok() => finals |= arcs,
            [source, target, label, ref rest @ ..]
                if is_number(source) && is_number(target) && rest.len() < 3 =>
            {
                (arcs, named) = (true, named && !is_number(label));
            }
            _ => return None,
        }
    }
    lines(text).next().map(|(number, _)| number).filter(|_| arcs && (finals || named))
}

/// The refusal of a format whose signs may also stand around a transition table.
pub fn by_shape(text: &str) -> Option<ReadError> {
    let text = head(text);
    let key = |sign: char, keys: &[&str]| {
        find(text, |line| {
            let mut names = line.split([';', ',']).filter_map(|part| Some(part.split_once(sign)?.0.trim()));
            names.any(|name| keys.iter().any(|key| key.eq_ignore_ascii_case(name)))
        })
    };
    let is_delta = |line: &str| {
        let line = line.trim_start_matches(['$', '\\']);
        ["δ", "Δ", "delta"].iter().any(|name| line.starts_with(name)) && line.contains('=')
    };
    let is_tuple = |line: &str| line.replace([' ', '\\'], "").contains("=(Q,");
    let is_set = |name| find(text, |line| line.replace([' ', '\\'], "").contains(&format!("{name}={{")));
    let sets = is_set("Q").or(key('=', &["states"])).zip(is_set("F").or(key('=', &["final", "accept"])));
    let sets = sets.map(|(states, _)| states).filter(|_| key('=', &["L"]).is_none());
    let is_rule = |line: &str| {
        let left =
            ["->", "→", "::="].iter().find_map(|arrow| line.split_once(arrow)).map(|(left, _)| left.trim());
        left.is_some_and(|left| left.starts_with(char::is_uppercase) && !left.contains([' ', ',']))
    };
    let is_ba =
        |line: &str| line.split_once("->").is_some_and(|(left, _)| left.contains(',') && !line.contains(' '));
    let found = [
        (
            "a five-tuple with no transition table",
            find(text, |line| is_delta(line) || is_tuple(line)).or(sets),
        ),
        ("a YAML-like list of keys", key(':', &["transitions", "delta", "edges"])),
        ("a grammar", find(text, is_rule).filter(|_| lines(text).all(|(_, line)| is_rule(line)))),
        ("the BA format of RABIT and GOAL", find(text, is_ba).filter(|_| !text.contains(':'))),
        ("a LaTeX document", find(text, |line| line.starts_with("\\documentclass"))),
        (
            "TOML or an INI file",
            find(text, |line| line.starts_with('[') && line.ends_with(']')).filter(|_| text.contains('=')),
        ),
    ];
    found.into_iter().find_map(|(what, line)| Some(refusal(what, line?)))
}
