//! Templates as patterns. From twelve states on, a pattern gives the automaton of its template;
//! below that the two can differ, and the pattern is what counts.

use super::template::{PLACES, Template};
use crate::automata::{Dfa, letter_names};
use crate::notation::{Pattern, Shape, shapes};

/// Templates are written out at this size, where no middle state can be mistaken for an anchor.
const STATES: usize = 2 * PLACES;
/// Only a sweep moves this state, or leads to it.
const CENTRE: usize = STATES / 2;

pub fn pattern(templates: &[Template]) -> Pattern {
    text(templates).parse().expect("a template is written in the notation")
}

pub fn text(templates: &[Template]) -> String {
    match templates {
        [k, l] => format!("K: {} | L: {}", operand(k, 'm'), operand(l, 'n')),
        _ => operand(&templates[0], 'n'),
    }
}

fn operand(template: &Template, size: char) -> String {
    let mut dfa = Dfa::new(STATES, template.letters.len());
    template.write(&mut dfa).expect("the places are apart at this size");
    let mut text = String::new();
    for (x, name) in letter_names(dfa.letters()).iter().enumerate().filter(|&(x, _)| dfa.has_letter(x)) {
        let image: Vec<usize> = (0..STATES).map(|q| dfa.next(q, x)).collect();
        let factors: String = shapes(&image).into_iter().map(|shape| factor(shape, size)).collect();
        text += &format!("{name}: {}; ", if factors.is_empty() { "id" } else { &factors });
    }
    let finals = list(&dfa.finals().collect::<Vec<_>>(), ",", size);
    format!("{text}final: {}", if finals.is_empty() { "none" } else { &finals })
}

fn factor(shape: Shape, size: char) -> String {
    match shape {
        Shape::Cycle(mut states) => {
            // A falling cycle starts with its greatest state, so that its range stays whole.
            if states.windows(2).any(|step| step == [CENTRE, CENTRE - 1]) {
                let greatest = (0..states.len()).max_by_key(|&i| states[i]).unwrap_or(0);
                states.rotate_left(greatest);
            }
            format!("({})", list(&states, ",", size))
        }
        Shape::Chain { sources, path } if sources.len() == 1 => {
            format!("({})", list(&[sources, path].concat(), "→", size))
        }
        Shape::Chain { sources, path } => {
            format!("({{{}}}→{})", list(&sources, ",", size), list(&path, "→", size))
        }
    }
}

/// The states, with dots for the run of neighbours that crosses the centre.
fn list(states: &[usize], gap: &str, size: char) -> String {
    let name = |q: usize| if q < CENTRE { q.to_string() } else { format!("{size}-{}", STATES - q) };
    let mut items = Vec::new();
    for run in states.chunk_by(|p, q| p.abs_diff(*q) == 1) {
        match run {
            [first, .., last] if run.contains(&CENTRE) => {
                items.extend([name(*first), "...".into(), name(*last)])
            }
            _ => items.extend(run.iter().map(|&q| name(q))),
        }
    }
    items.join(gap)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automata::Class;
    use crate::automata::testing::rng;
    use crate::family::anneal::mutate;
    use crate::family::template::Constraints;
    use crate::problem::Operand;

    #[test]
    fn a_pattern_gives_the_automata_of_its_template() {
        let mut rng = rng(3);
        for class in Class::all() {
            let constraints = Constraints::new(&Operand::new(class, 1), 5, 5).unwrap();
            let mut template = constraints.blank(2);
            for round in 0..400 {
                mutate(&mut template, &constraints, &mut rng);
                let sizes = [PLACES + round % 3, PLACES + round % 17];
                let mut written = sizes.map(|n| Dfa::new(n, 2));
                written.iter_mut().for_each(|dfa| template.write(dfa).unwrap());
                let pattern = pattern(&[template.clone(), template.clone()]);
                let instance = pattern.instantiate(&[('m', sizes[0]), ('n', sizes[1])]).unwrap();
                assert_eq!(instance.operands, written, "{pattern}");
            }
        }
    }
}
