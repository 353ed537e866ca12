//! Pictures of automata. SVG and TikZ draw one layout, so they look alike; `dot` makes its own.

mod dot;
mod figure;
mod graph;
mod layout;
mod svg;
mod tikz;

pub use dot::dot;
pub use figure::{Figure, FigureError};
pub use svg::{svg, xml};
pub use tikz::tikz;

use self::graph::Graph;
use super::{Input, Language};
use crate::picture::layout::{Layout, Rect};

const MAX_STATES: usize = 100;
const MAX_ARROWS: usize = 400;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "this automaton of {states} states is too large to draw: the limit is {MAX_STATES} states and \
     {MAX_ARROWS} arrows; --to dot has none"
)]
pub struct TooLargeToDraw {
    states: usize,
}

/// The picture of one operand.
struct Drawing {
    name: &'static str,
    graph: Graph,
    layout: Layout,
}

fn drawings(input: &Input) -> Result<Vec<Drawing>, TooLargeToDraw> {
    let drawing = |(index, language)| {
        let (graph, layout) = draw(language, &input.alphabet)?;
        Ok(Drawing { name: input.operand_name(index), graph, layout })
    };
    input.languages.iter().enumerate().map(drawing).collect()
}

fn draw(language: &Language, alphabet: &[String]) -> Result<(Graph, Layout), TooLargeToDraw> {
    let states = language.dfa.states();
    let graph = (states <= MAX_STATES).then(|| Graph::new(language, alphabet));
    let graph =
        graph.filter(|graph| graph.diagram.arrows.len() <= MAX_ARROWS).ok_or(TooLargeToDraw { states })?;
    let layout = graph.diagram.layout();
    Ok((graph, layout))
}

/// A place for each state, with y downwards and neither coordinate negative.
pub fn places(language: &Language, alphabet: &[String]) -> Vec<(f64, f64)> {
    let Ok((_, layout)) = draw(language, alphabet) else {
        let (states, columns) = (language.dfa.states(), language.dfa.states().isqrt());
        return (0..states).map(|q| (60.0 * (q % columns) as f64, 60.0 * (q / columns) as f64)).collect();
    };
    let frame = Rect::around(&layout.centres);
    layout.centres.iter().map(|centre| (centre.x - frame.low.x, frame.high.y - centre.y)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automata::{Dfa, letter_names};

    /// Chains, cycles and hubs, as witnesses have them.
    fn witnesses(n: usize) -> [Dfa; 4] {
        let last = n - 1;
        let right = |q: usize, x| if q == last - 1 && x == 1 { 0 } else { (q + 1).min(last) };
        let left =
            |q: usize, x: usize| if q == 0 { [0, 0, 1][x] } else { [q % last + 1, q % last, 1][x].max(1) };
        let chain = |q: usize, x: usize| [(q + 1).min(last), q, 0][x];
        let fan = |q: usize, x: usize| match q {
            0 => x + 1,
            _ if q == x + 1 => last,
            _ => q,
        };
        [
            Dfa::from_fn(n, 2, right, |q| q == last),
            Dfa::from_fn(n, 3, left, |q| q == last),
            Dfa::from_fn(n, 3, chain, |q| q == last),
            Dfa::from_fn(n, n - 2, fan, |q| q == last),
        ]
    }

    #[test]
    fn labels_and_arrows_keep_clear_of_each_other_and_of_states() {
        for dfa in [4, 7, 10].into_iter().flat_map(witnesses) {
            let alphabet = letter_names(dfa.letters());
            let (graph, layout) = draw(&Language::numbered(dfa.clone()), &alphabet).unwrap();
            for (i, (arrow, stroke)) in graph.diagram.arrows.iter().zip(&layout.strokes).enumerate() {
                for (q, &centre) in layout.centres.iter().enumerate() {
                    assert!(
                        stroke.label.distance(centre) > graph.diagram.radius,
                        "{dfa:?}: a label is on state {q}"
                    );
                    let passes = q != arrow.source && q != arrow.target;
                    assert!(
                        !passes || stroke.line.distance(centre) > graph.diagram.radius,
                        "{dfa:?}: state {q} is crossed"
                    );
                }
                for (j, other) in layout.strokes.iter().enumerate() {
                    assert!(
                        i == j || stroke.label.gap(&other.label) > 0.0,
                        "{dfa:?}: labels {i} and {j} touch"
                    );
                    assert!(
                        other.line.gap(&stroke.label, 1.0) > 0.0,
                        "{dfa:?}: arrow {j} runs through label {i}"
                    );
                }
            }
        }
    }

    /// The witness for the reversal of an all-sided ideal.
    #[test]
    fn a_fan_of_twelve_states_with_long_labels_has_no_crossing() {
        let alphabet: Vec<_> = (0..20).map(|x| format!("{}{}", ["a", "b"][x / 10], x % 10 + 1)).collect();
        let next = |q: usize, x: usize| match (q, x < 10) {
            (0, true) => x + 1,
            (1.., _) if x < 10 || x == q + 9 => 11,
            _ => q,
        };
        let (_, layout) =
            draw(&Language::numbered(Dfa::from_fn(12, 20, next, |q| q == 11)), &alphabet).unwrap();
        assert_eq!(layout.crossings(), 0);
    }
}
