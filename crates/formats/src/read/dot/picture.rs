//! The states of a drawn automaton, and which of them are initial and final.

use rustc_hash::FxHashSet;

use super::look::{FINAL_FLAGS, INITIAL_FLAGS, says_final, says_start, unescaped};
use super::syntax::{Attributes, Graph};
use super::{Arrow, OPERANDS};
use crate::nfa::{EpsilonNfa, Origin, natural_key};
use crate::options::Options;
use crate::read::labels::is_empty_word;
use crate::read::markup::plain;
use crate::read::{ReadError, Reading, quote};

#[derive(Clone, Copy, PartialEq)]
enum Role {
    State,
    /// The tail of start arrows.
    Entry,
    /// The head of arrows that mark final states.
    Exit,
    /// A node that no arrow touches, such as a title. It cannot change the language.
    Unconnected,
}

/// The part of a graph that is one automaton.
pub struct Picture<'a> {
    pub graph: &'a Graph,
    pub options: &'a Options,
    /// In rising order.
    pub nodes: Vec<usize>,
    pub arrows: Vec<&'a Arrow<'a>>,
}

impl Picture<'_> {
    fn look(&self, node: usize) -> &Attributes {
        &self.graph.nodes[node].attributes
    }

    fn is_unseen(&self, node: usize) -> bool {
        self.look(node).has_no_outline() || self.graph.id(node).trim().is_empty()
    }

    /// Whether the arrow looks like a start arrow, given that nothing enters its tail.
    fn may_mark_start(&self, arrow: &Arrow) -> bool {
        let look = self.look(arrow.tail);
        let is_bare = !arrow.attributes.is_labelled();
        if self.is_unseen(arrow.tail) {
            let label = arrow.attributes.labels().next();
            return is_bare
                || label.is_some_and(|label| says_start(label) || is_empty_word(&unescaped(label)));
        }
        let is_named_so = says_start(self.graph.id(arrow.tail)) || look.labels().any(says_start);
        is_bare && !look.is_final() && (look.is_blank() || is_named_so || look.has_shape(&["note"]))
    }

    fn roles(&self, reading: &Reading) -> Result<Vec<Role>, ReadError> {
        let count = self.graph.nodes.len();
        let (mut entered, mut left) = (vec![false; count], vec![false; count]);
        for arrow in &self.arrows {
            entered[arrow.head] = true;
            left[arrow.tail] = true;
        }
        let mut roles = vec![Role::State; count];
        for &node in &self.nodes {
            reading.meter.poll()?;
            let look = self.look(node);
            roles[node] = match (entered[node], left[node]) {
                (false, true) => Role::Entry,
                _ if look.is_marked() => Role::State,
                (false, false) => Role::Unconnected,
                (true, false) if self.is_unseen(node) || look.has_shape(&["note"]) => Role::Exit,
                _ => Role::State,
            };
        }
        for arrow in &self.arrows {
            reading.meter.poll()?;
            if roles[arrow.tail] == Role::Entry && !self.may_mark_start(arrow) {
                roles[arrow.tail] = Role::State;
            }
        }
        // What a start arrow or a transition points at is a state, however it is drawn.
        for arrow in &self.arrows {
            if roles[arrow.tail] == Role::Entry || arrow.attributes.is_labelled() {
                roles[arrow.head] = Role::State;
            }
        }
        Ok(roles)
    }

    pub fn nfa(&self, reading: &mut Reading) -> Result<EpsilonNfa, ReadError> {
        let roles = self.roles(reading)?;
        // State q of the ε-NFA is the node `states[q]`.
        let states: Vec<usize> =
            self.nodes.iter().copied().filter(|&node| roles[node] == Role::State).collect();
        let mut nfa = reading.new_nfa(Origin::Drawing);
        self.add_states(&states, &mut nfa, reading)?;
        let (mut transitions, mut entries) = (Vec::new(), Vec::new());
        for &arrow in &self.arrows {
            match (states.binary_search(&arrow.tail), states.binary_search(&arrow.head)) {
                (Ok(source), Ok(target)) => transitions.push((source, arrow, target)),
                (Err(_), Ok(state)) => entries.push((arrow, state)),
                (Ok(_), Err(_)) if self.is_note(arrow.head, says_final) => {
                    self.pass_over(arrow, arrow.head, reading)?
                }
                (Ok(state), Err(_)) => nfa.finals.push(state),
                (Err(_), Err(_)) => unreachable!("a start arrow ends at a state"),
            }
        }
        self.add_initial_states(&entries, &mut nfa, reading)?;
        self.add_transitions(&transitions, &mut nfa, reading)?;
        self.check_flags(&states, &nfa)?;
        if nfa.finals.is_empty() && self.listed_alphabet().is_none() {
            let has_output = |name: &Option<String>| name.iter().any(|name| name.contains(['|', '/']));
            if let Some(state) = nfa.names.iter().position(has_output) {
                let what = "a Moore machine, a transducer, as its states have outputs and none is final";
                return Err(ReadError::not_finite(what).on(nfa.line_of(state)));
            }
            let cause = "no state has shape=doublecircle or peripheries=2, so the language is empty";
            reading.warn(self.graph.line, cause);
        }
        if nfa.initial.is_empty() {
            nfa.initial = self.guess_initial_states(&states, &nfa, reading)?;
        }
        let clusters: FxHashSet<_> =
            nfa.initial.iter().filter_map(|&q| self.graph.nodes[states[q]].cluster.as_ref()).collect();
        if clusters.len() > 1 {
            let cause = "several clusters have a start arrow, and are read as one NFA; name two operands";
            reading.warn(self.graph.line, format_args!("{cause} {}", OPERANDS.join(" and ")));
        }
        Ok(nfa)
    }

    fn add_states(
        &self,
        states: &[usize],
        nfa: &mut EpsilonNfa,
        reading: &mut Reading,
    ) -> Result<(), ReadError> {
        let mut labels_taken = FxHashSet::default();
        for &index in states {
            let (id, node) = (self.graph.id(index), &self.graph.nodes[index]);
            nfa.set_line(node.line);
            let state = nfa.state(id)?;
            // A label that several nodes share, as a default is, names only the first.
            if let Some(label) = node.attributes.labels().next()
                && labels_taken.insert(label.as_ptr())
            {
                let name = plain(&unescaped(label)).into_owned();
                if !name.is_empty() {
                    nfa.rename(state, name)?;
                }
            }
            if node.attributes.affirms(&INITIAL_FLAGS) {
                nfa.initial.push(state);
            }
            if node.attributes.is_final() {
                nfa.finals.push(state);
            } else if let Some(line) = node.listed_late {
                let cause =
                    "is mentioned before this default, so Graphviz draws it as not final, and so it is read";
                reading
                    .warn(line, format_args!("{id} {cause}; write {id} [shape=doublecircle] if it is final"));
            }
        }
        Ok(())
    }

    /// Whether a node shows a text of its own, other than one that `says_mark`.
    fn is_note(&self, node: usize, says_mark: fn(&str) -> bool) -> bool {
        let look = self.look(node);
        let is_prose = |text: &str| text.trim().contains(' ') || look.has_shape(&["note"]);
        let id = self.graph.id(node);
        let shown = look.caption().or((is_prose(id) && !look.is_blank()).then_some(id));
        shown.is_some_and(|text| !says_mark(text))
    }

    fn pass_over(&self, arrow: &Arrow, note: usize, reading: &mut Reading) -> Result<(), ReadError> {
        let text = quote(self.look(note).caption().unwrap_or(self.graph.id(note)));
        let cause = "is read as a note, and its arrow marks no state; give it shape=point if it should";
        reading.warn(arrow.line, format_args!("{text} {cause}"));
        Ok(reading.meter.poll()?)
    }

    /// Beside a plain start arrow, an arrow from a text is a note.
    fn add_initial_states(
        &self,
        entries: &[(&Arrow, usize)],
        nfa: &mut EpsilonNfa,
        reading: &mut Reading,
    ) -> Result<(), ReadError> {
        let is_note = |arrow: &Arrow| self.is_note(arrow.tail, says_start);
        let has_plain_start = !nfa.initial.is_empty() || entries.iter().any(|(arrow, _)| !is_note(arrow));
        for &(arrow, state) in entries {
            if has_plain_start && is_note(arrow) {
                self.pass_over(arrow, arrow.tail, reading)?;
                continue;
            }
            let is_faint = arrow.attributes.has_style("dotted") || arrow.attributes.has_style("dashed");
            if entries.len() > 1 && (is_faint || is_note(arrow)) {
                let name = quote(self.graph.id(arrow.head));
                reading.warn(
                    arrow.line,
                    format_args!("this arrow may be a note, but is read as making {name} initial"),
                );
            }
            nfa.initial.push(state);
        }
        Ok(())
    }

    /// Refuses a state that is marked although an attribute such as `is_final=false` rules that out.
    fn check_flags(&self, states: &[usize], nfa: &EpsilonNfa) -> Result<(), ReadError> {
        for (kind, marked, flags) in
            [("initial", &nfa.initial, INITIAL_FLAGS), ("final", &nfa.finals, FINAL_FLAGS)]
        {
            if let Some(&q) = marked.iter().find(|&&q| self.look(states[q]).sets_false(&flags)) {
                let id = quote(self.graph.id(states[q]));
                let cause =
                    format!("{id} is marked as {kind}, but one of its attributes says that it is not");
                return Err(ReadError::new(cause).on(nfa.line_of(q)));
            }
        }
        Ok(())
    }

    /// Without a start arrow, takes the state that stands out as other tools' initial states do.
    fn guess_initial_states(
        &self,
        states: &[usize],
        nfa: &EpsilonNfa,
        reading: &mut Reading,
    ) -> Result<Vec<usize>, ReadError> {
        let id = |q: usize| self.graph.id(states[q]);
        let fix = |q: usize| format!("add 'entry [shape=point]; entry -> \"{}\";'", id(q));
        let those =
            |has_sign: &dyn Fn(usize) -> bool| (0..states.len()).filter(|&q| has_sign(q)).collect::<Vec<_>>();
        let look = |q: usize| self.look(states[q]);
        // Each sign comes with the most states that may have it. GAP draws every initial state as a triangle.
        let signs = [
            ("the only state", those(&|_| true), 1),
            ("the root", those(&|q| look(q).affirms(&["root"])), 1),
            ("bold", those(&|q| look(q).has_style("bold")), 1),
            ("a triangle, as in GAP", those(&|q| look(q).has_shape(&["triangle"])), states.len()),
            (
                "named so",
                those(&|q| ["start", "init", "initial"].contains(&id(q).to_lowercase().as_str())),
                1,
            ),
        ];
        for (sign, found, most) in signs {
            if (1..=most).contains(&found.len()) {
                for &q in &found {
                    let cause =
                        format!("there is no start arrow, so {} is taken as initial, being {sign}", id(q));
                    reading.warn(nfa.line_of(q), format_args!("{cause}; {} to say so", fix(q)));
                }
                return Ok(found);
            }
        }
        let (mut entered, mut left) = (vec![false; states.len()], vec![false; states.len()]);
        for step in &nfa.moves {
            entered[step.target as usize] |= step.source != step.target;
            left[step.source as usize] = true;
        }
        let likeliest = (0..states.len()).min_by_key(|&q| (!left[q], entered[q], natural_key(id(q))));
        Err(ReadError::new(match likeliest {
            Some(q) => format!("no arrow marks the initial state; {} if it is {}", fix(q), id(q)),
            None => "the graph has no state".to_owned(),
        }))
    }
}
