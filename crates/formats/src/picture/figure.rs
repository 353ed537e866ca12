//! The figure of a family for general n: the first states, dots, and the last states.
//!
//! It is drawn from a large member. Dots stand only for states that do as their two neighbours do, and
//! members of other sizes must give the same figure.

use std::collections::{BTreeMap, BTreeSet};

use super::graph::{Graph, Name};
use super::{Drawing, svg, tikz};
use crate::automata::Dfa;
use crate::nfa::split_number;
use crate::notation::{InstanceError, NotUniform, Pattern};

/// The values of m and n that must agree. They are far from each other and from the constants of a uniform
/// pattern, so a number shows what it is near to.
const SIZES: [[usize; 2]; 2] = [[220, 440], [443, 221]];
/// How far from its index a letter may treat states differently from the others.
const REACH: usize = 2;
/// The fewest states that are shown before the dots and after them, and the most.
const HEAD: usize = 3;
const TAIL: usize = 2;
const MOST: usize = 7;
/// A run of letters is written with dots from this length on.
const LONG_RUN: usize = 4;

#[derive(Debug, thiserror::Error)]
pub enum FigureError {
    #[error("this pattern has no member of a large size: {0}")]
    NoMember(#[from] InstanceError),
    #[error("this family has no figure for general n: {0}")]
    NotUniform(#[from] NotUniform),
    #[error("this family has no figure for general n, since the states in its middle are not all alike")]
    Irregular,
}

pub struct Figure(Vec<Drawing>);

impl Figure {
    pub fn of(pattern: &Pattern) -> Result<Figure, FigureError> {
        pattern.uniform()?;
        let mut members = Vec::new();
        for [m, n] in SIZES {
            let m = if pattern.needs_equal_sizes() { n } else { m };
            let variables = &[('m', m), ('n', n)][2 - pattern.arity()..];
            let instance = pattern.instantiate(variables)?;
            let indices = &indices(&instance.alphabet);
            let member = |dfa| Member { dfa, alphabet: &instance.alphabet, indices, variables }.graph();
            members.push(
                instance
                    .operands
                    .iter()
                    .map(member)
                    .collect::<Option<Vec<_>>>()
                    .ok_or(FigureError::Irregular)?,
            );
        }
        let graphs = members.pop().expect("there are sizes");
        if !members.iter().all(|other| other.iter().zip(&graphs).all(|(a, b)| look_alike(a, b))) {
            return Err(FigureError::Irregular);
        }
        let drawing =
            |(graph, name): (Graph, &&'static str)| Drawing { name, layout: graph.diagram.layout(), graph };
        Ok(Figure(graphs.into_iter().zip(&["K", "L"][2 - pattern.arity()..]).map(drawing).collect()))
    }

    pub fn tikz(&self) -> String {
        tikz::file(&self.0)
    }

    pub fn svg(&self) -> String {
        svg::file(&self.0)
    }

    pub(crate) fn tikz_pictures(&self) -> impl Iterator<Item = String> {
        tikz::pictures(&self.0)
    }
}

fn look_alike(a: &Graph, b: &Graph) -> bool {
    let arrows = |graph: &Graph| -> Vec<_> {
        graph.arrows().map(|(arrow, label)| (arrow.source, arrow.target, label.lines.clone())).collect()
    };
    (&a.names, &a.finals, a.diagram.initial) == (&b.names, &b.finals, b.diagram.initial)
        && arrows(a) == arrows(b)
}

/// The stem and the index of each letter such as `a12`. If only a few have its stem, the digits are just a part
/// of its name.
fn indices(alphabet: &[String]) -> Vec<Option<(char, usize)>> {
    let split = |name: &String| {
        let (stem, digits) = split_number(name);
        Some((stem.parse().ok().filter(char::is_ascii_alphabetic)?, digits.parse().ok()?))
    };
    let mut counts = BTreeMap::<char, usize>::new();
    alphabet.iter().filter_map(split).for_each(|(stem, _)| *counts.entry(stem).or_default() += 1);
    alphabet.iter().map(|name| split(name).filter(|(stem, _)| counts[stem] > MOST)).collect()
}

/// One operand at a large size.
struct Member<'a> {
    dfa: &'a Dfa,
    alphabet: &'a [String],
    indices: &'a [Option<(char, usize)>],
    variables: &'a [(char, usize)],
}

impl Member<'_> {
    /// A number as a small one, or by its distance from m or n.
    fn term(&self, number: usize) -> String {
        match self.variables.iter().rev().find(|(_, value)| value.abs_diff(number) <= MOST + 1) {
            Some((name, value)) if *value == number => name.to_string(),
            Some((name, value)) => format!("{name}{:+}", number as i64 - *value as i64),
            None => number.to_string(),
        }
    }

    fn is_next_letter(&self, letter: usize, next: usize) -> bool {
        self.indices[letter].is_some_and(|(stem, index)| self.indices[next] == Some((stem, index + 1)))
    }

    /// Whether the state q + 1 does as q does: each letter takes both to one state, or to successive ones.
    /// A letter with a large index is compared with the next letter too.
    fn does_as_previous(&self, q: usize) -> bool {
        let dfa = self.dfa;
        let follows = |x: usize, y: usize| [dfa.next(q, x), dfa.next(q, x) + 1].contains(&dfa.next(q + 1, y));
        let is_alike = |x: usize| {
            follows(x, x) || (x + 1 < dfa.letters() && self.is_next_letter(x, x + 1) && follows(x, x + 1))
        };
        dfa.is_final(q) == dfa.is_final(q + 1) && (0..dfa.letters()).all(is_alike)
    }

    /// Whether the states `hidden` can be left out. A letter must do one thing to all of them and their
    /// neighbours, and must lead to none of them from afar. Near its own index it may do otherwise.
    fn can_hide(&self, hidden: &std::ops::Range<usize>) -> bool {
        let dfa = self.dfa;
        let is_near_index =
            |q: usize, x: usize| self.indices[x].is_some_and(|(_, index)| index.abs_diff(q) <= REACH);
        let step = |q: usize, x: usize| dfa.next(q + 1, x).wrapping_sub(dfa.next(q, x));
        let is_steady =
            |x: usize| hidden.clone().all(|q| step(q, x) == step(q - 1, x) || is_near_index(q, x));
        let leads_inside = |(q, x, r): (usize, usize, usize)| {
            hidden.contains(&r) && r.abs_diff(q) > 1 && !is_near_index(r, x)
        };
        !hidden.contains(&dfa.initial())
            && (hidden.start - 1..hidden.end).all(|q| self.does_as_previous(q))
            && (0..dfa.letters()).all(is_steady)
            && !dfa.transitions().any(leads_inside)
    }

    fn label(&self, letters: &[usize]) -> Vec<Name> {
        let lacking: Vec<usize> =
            (0..self.alphabet.len()).filter(|x| letters.binary_search(x).is_err()).collect();
        let (listed, others) = (self.listed(letters), self.listed(&lacking));
        if listed.len() > LONG_RUN.max(others.len() + 1) { vec![Name::AllBut(others)] } else { listed }
    }

    fn listed(&self, letters: &[usize]) -> Vec<Name> {
        let name = |&x: &usize| match self.indices[x] {
            Some((stem, index)) => Name::Symbol(stem, self.term(index)),
            None => Name::new(&self.alphabet[x]),
        };
        let written = |run: &[usize]| match run {
            [first, .., last] if run.len() >= LONG_RUN => vec![name(first), Name::Dots, name(last)],
            _ => run.iter().map(name).collect(),
        };
        letters.chunk_by(|&x, &y| self.is_next_letter(x, y)).flat_map(written).collect()
    }

    /// The figure with the fewest states, if there is one. An operand of a small fixed size is drawn whole.
    fn graph(&self) -> Option<Graph> {
        let (dfa, states) = (self.dfa, self.dfa.states());
        let mut choices: Vec<_> =
            (HEAD..=MOST).flat_map(|head| (TAIL..=MOST).map(move |tail| (head, tail))).collect();
        choices.sort_by_key(|(head, tail)| head + tail);
        let hidden = match states > 2 * MOST {
            true => choices
                .iter()
                .map(|&(head, tail)| head..states - tail)
                .find(|hidden| self.can_hide(hidden))?,
            false => states..states,
        };
        let node = |q: usize| if q < hidden.end { q.min(hidden.start) } else { q + 1 - hidden.len() };
        let mut merged = BTreeMap::<_, BTreeSet<usize>>::new();
        // An indexed letter that moves just one hidden state is shown at the neighbours, for their indices.
        let is_typical =
            |x: usize, r: usize| self.indices[x].is_none() || hidden.clone().all(|q| dfa.next(q, x) == r);
        let is_drawn = |&(q, x, r): &(usize, usize, usize)| {
            !hidden.contains(&q) || (!hidden.contains(&r) && (q.abs_diff(r) == 1 || is_typical(x, r)))
        };
        for (q, x, r) in dfa.transitions().filter(is_drawn) {
            merged.entry((node(q), node(r))).or_default().insert(x);
        }
        let shown: Vec<usize> = (0..states).filter(|&q| q == hidden.start || !hidden.contains(&q)).collect();
        let name = |&q: &usize| if hidden.contains(&q) { Name::Dots } else { Name::Number(self.term(q)) };
        Some(Graph::with_labels(
            shown.iter().map(name).collect(),
            node(dfa.initial()),
            shown.iter().map(|&q| dfa.is_final(q)).collect(),
            merged.into_iter().map(|(ends, letters)| (ends, Vec::from_iter(letters))).collect(),
            |letters| self.label(letters),
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The states of the first operand, and its arrows as "source label target".
    fn figure(pattern: &str) -> Result<(String, Vec<String>), FigureError> {
        fn text(name: &Name) -> String {
            match name {
                Name::Symbol(stem, index) => format!("{stem}{index}"),
                Name::Number(text) | Name::Text(text) => text.clone(),
                Name::AllBut(names) => format!("Σ∖{}", names.iter().map(text).collect::<String>()),
                Name::Dots => "…".to_owned(),
            }
        }
        let Figure(drawings) = Figure::of(&pattern.parse().unwrap())?;
        let graph = &drawings[0].graph;
        let arrows = graph.arrows().map(|(arrow, label)| {
            let letters: Vec<String> = label.lines.concat().iter().map(text).collect();
            format!(
                "{} {} {}",
                text(&graph.names[arrow.source]),
                letters.join(","),
                text(&graph.names[arrow.target])
            )
        });
        Ok((graph.names.iter().map(text).collect::<Vec<_>>().join(" "), arrows.collect()))
    }

    #[test]
    fn a_cycle_has_its_ends_and_dots() {
        let (states, arrows) = figure("a: (0,...,n-1); b: (n-1→0); final: n-1").unwrap();
        assert_eq!(states, "0 1 2 … n-2 n-1");
        let expected = [
            "0 b 0",
            "0 a 1",
            "1 b 1",
            "1 a 2",
            "2 b 2",
            "2 a …",
            "… a n-2",
            "n-2 b n-2",
            "n-2 a n-1",
            "n-1 a,b 0",
        ];
        assert_eq!(arrows, expected);
    }

    #[test]
    fn the_dots_have_a_typical_state_on_each_side() {
        assert_eq!(figure("a: (0,...,n-1); b: (3,4); final: n-1").unwrap().0, "0 1 2 3 4 5 … n-2 n-1");
        assert_eq!(figure("a: (0,...,n-1); final: n-3").unwrap().0, "0 1 2 … n-4 n-3 n-2 n-1");
        assert_eq!(figure("a: (0,...,n-1); b: (0→4); final: 0").unwrap().0, "0 1 2 3 4 … n-2 n-1");
    }

    #[test]
    fn a_growing_alphabet_has_dots_too() {
        let (states, arrows) = figure("a_i for i = 1..n-2: (0→i→n-1); final: n-1").unwrap();
        assert_eq!(states, "0 1 2 … n-3 n-2 n-1");
        for arrow in ["0 a2 2", "0 a3,…,an-4 …", "0 an-2 n-2", "2 a2 n-1", "2 a1,a3,…,an-2 2"] {
            assert!(arrows.contains(&arrow.to_owned()), "{arrow} in {arrows:?}");
        }
    }

    #[test]
    fn a_state_of_its_own_kind_in_the_middle_leaves_no_figure() {
        for pattern in [
            "a: (0,...,n-1); final: 12",
            "a: (0,...,n-1); b: (0→12); final: 0",
            "a: (0,...,n-1); b: (90→...→n-1); final: 0",
            "a: (0,...,n-1); b_i for i = 1..n-2: (n-1→...→14); final: n-1",
        ] {
            assert!(matches!(figure(pattern), Err(FigureError::Irregular)), "{pattern}");
        }
        assert!(matches!(figure("a: (0,...,n-1); final: min(n-1,1000)"), Err(FigureError::NotUniform(_))));
    }
}
