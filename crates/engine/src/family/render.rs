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
    let sizes = &['m', 'n'][2 - templates.len()..];
    let mut names = letter_names(templates[0].letters.len());
    for (template, &size) in templates.iter().zip(sizes) {
        for (name, letter) in names.iter_mut().zip(&template.letters) {
            name.extend(letter.indexed.map(|indexed| indexed.subscript(size)));
        }
    }
    match templates {
        [k, l] => format!("K: {} | L: {}", operand(k, &names, 'm'), operand(l, &names, 'n')),
        _ => operand(&templates[0], &names, 'n'),
    }
}

fn operand(template: &Template, names: &[String], size: char) -> String {
    let mut plain = template.clone();
    plain.letters.iter_mut().for_each(|letter| letter.indexed = None);
    let mut dfa = Dfa::new(STATES, names.len());
    plain.write(&mut dfa, &vec![1; names.len()]).expect("the places are apart at this size");
    let mut text = String::new();
    for (x, name) in names.iter().enumerate().filter(|&(x, _)| dfa.has_letter(x)) {
        let image: Vec<usize> = (0..STATES).map(|q| dfa.next(q, x)).collect();
        let factors: String = match &template.letters[x].indexed {
            Some(indexed) => indexed.factors(size),
            None => shapes(&image).into_iter().map(|shape| factor(shape, size)).collect(),
        };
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
    use crate::family::indexed::{Indexed, Target};
    use crate::family::template::{Constraints, copies};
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
                written.iter_mut().for_each(|dfa| template.write(dfa, &[1, 1]).unwrap());
                let pattern = pattern(&[template.clone(), template.clone()]);
                let instance = pattern.instantiate(&[('m', sizes[0]), ('n', sizes[1])]).unwrap();
                assert_eq!(instance.operands, written, "{pattern}");
            }
        }
    }

    #[test]
    fn a_pattern_with_an_index_gives_the_automata_of_its_template() {
        let (mut rng, mut compared) = (rng(4), 0);
        for class in Class::all() {
            let constraints = Constraints::new(&Operand::new(class, 1), 5, 5).unwrap();
            let mut templates = [constraints.blank(2), constraints.blank(2)];
            for x in 0..2 {
                templates[x].letters[x].indexed = Some(Indexed::plain(&constraints, Target::Stay));
            }
            for round in 0..200 {
                mutate(&mut templates[round % 2], &constraints, &mut rng);
                let mut written = [PLACES + round % 3, PLACES + round % 5].map(|n| Dfa::new(n, 1));
                let copies = copies(&templates, &written).unwrap();
                if (0..2).all(|l| templates[l].write(&mut written[l], &copies).is_some()) {
                    let pattern = pattern(&templates);
                    let instance =
                        pattern.instantiate(&[('m', written[0].states()), ('n', written[1].states())]);
                    assert_eq!(instance.unwrap().operands, written, "{pattern}");
                    compared += 1;
                }
            }
        }
        assert!(compared > 3000, "{compared}");
    }
}
