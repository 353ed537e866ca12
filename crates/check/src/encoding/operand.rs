//! The variables of an operand. What its class decides is a constant, and costs nothing.
//!
//! `encodings/operands.md` gives the arguments, and `classes.rs` the clauses.

use index_vec::IndexVec;

use super::Features;
use super::circuit::Circuit;
use super::nfa::SymbolicNfa;
use super::profile::Profile;
use crate::automata::{Arrows, Dfa, Relation, Special};
use crate::problem::Skeleton;
use crate::sat::{Lit, Model};

index_vec::define_index_type! {
    /// A state of an operand.
    pub struct State = usize;
}
index_vec::define_index_type! { pub struct Letter = usize; }

pub const INITIAL: State = State::from_usize_unchecked(0);

/// One literal for each state.
pub type Row = IndexVec<State, Lit>;

/// The transition table of an operand, with a literal for each choice in it.
#[derive(Clone)]
pub struct SymbolicDfa {
    pub skeleton: Skeleton,
    /// `next[q][x][r]`: letter x takes state q to state r.
    pub next: IndexVec<State, IndexVec<Letter, Row>>,
    pub finals: Row,
    /// `related[p][q]`: p lies at or below q, or is apart from q. Empty if the class has no relation,
    /// and for "apart" in version 1, where it comes with the clauses.
    pub related: IndexVec<State, Row>,
    /// With different alphabets, whether each letter is in this operand's. Otherwise empty.
    pub uses: IndexVec<Letter, Lit>,
    /// A state that is numbered last among the ordinary ones because it is the only final one.
    pub pinned: Option<State>,
}

/// What all the tables of one formula share.
#[derive(Clone, Copy)]
pub struct TableOptions {
    pub letters: usize,
    pub unrestricted: bool,
    pub features: Features,
}

/// What the numbers of the ordinary states are taken to mean.
#[derive(Clone, Copy, PartialEq)]
pub enum Numbering {
    Arbitrary,
    /// A state comes after those below it. In an acyclic class, no transition then goes down.
    AlongOrder,
}

impl SymbolicDfa {
    /// The variables of an operand that has one of `profiles`.
    pub fn for_search(
        circuit: &mut Circuit,
        skeleton: &Skeleton,
        options: TableOptions,
        profiles: &[Profile],
    ) -> SymbolicDfa {
        let all = |test: &dyn Fn(&Profile) -> bool| profiles.iter().all(test);
        let undecided = skeleton.ordinary > 2 && skeleton.fixed_final(1).is_none() && !skeleton.is_acyclic();
        let pinned = (undecided && all(&|p| p.others == 1)).then(|| State::new(skeleton.ordinary - 1));
        let known_final = |q: State| {
            [false, true].into_iter().find(|&is| match pinned {
                _ if q == INITIAL => all(&|p| p.initial == is),
                Some(pinned) => is == (q == pinned),
                None => all(&|p| p.others == usize::from(is) * (skeleton.ordinary - 1)),
            })
        };
        let numbering = if skeleton.is_acyclic() { Numbering::AlongOrder } else { Numbering::Arbitrary };
        SymbolicDfa { pinned, ..SymbolicDfa::new(circuit, skeleton, options, numbering, known_final) }
    }

    /// An operand with its final states open, unless its class or `known_final` decides them.
    pub fn new(
        circuit: &mut Circuit,
        skeleton: &Skeleton,
        options: TableOptions,
        numbering: Numbering,
        known_final: impl Fn(State) -> Option<bool>,
    ) -> SymbolicDfa {
        let known =
            Known { skeleton, numbering, free_class_constants: options.features.free_class_constants };
        let states = || (0..skeleton.states).map(State::new);
        let mut row = |q| states().map(|r| circuit.unless_known(known.next(q, r))).collect();
        let next = states().map(|q| (0..options.letters).map(|_| row(q)).collect()).collect();
        let is_final = |q: State| skeleton.fixed_final(q.index()).or_else(|| known_final(q));
        let finals = states().map(|q| circuit.unless_known(is_final(q))).collect();
        let related = match skeleton.structure.relation {
            Relation::Apart(_) if !options.features.free_class_constants => IndexVec::new(),
            _ => known.relation(circuit),
        };
        let uses = circuit.variables(if options.unrestricted { options.letters } else { 0 }).into();
        SymbolicDfa { skeleton: skeleton.clone(), next, finals, related, uses, pinned: None }
    }

    /// The same variables with the final states of `profile` as constants. In an ordered class
    /// they stand at one end, so the table must be numbered along its order.
    pub fn with_finals(&self, profile: Profile) -> SymbolicDfa {
        let skeleton = &self.skeleton;
        let is_final = |q: usize| match q {
            0 => profile.initial,
            _ if skeleton.finals_rise() => q + profile.others >= skeleton.ordinary,
            _ => q <= profile.others,
        };
        let finals = (0..skeleton.states).map(|q| Lit::from(skeleton.fixed_final(q).unwrap_or(is_final(q))));
        SymbolicDfa { finals: finals.collect(), ..self.clone() }
    }

    /// The relation "apart" as version 1 has it.
    pub fn late_relation(&self, circuit: &mut Circuit) -> IndexVec<State, Row> {
        Known { skeleton: &self.skeleton, numbering: Numbering::Arbitrary, free_class_constants: false }
            .relation(circuit)
    }

    pub fn size(&self) -> usize {
        self.skeleton.states
    }

    pub fn states(&self) -> impl Iterator<Item = State> + Clone + use<> {
        (0..self.size()).map(State::new)
    }

    pub fn letters(&self) -> impl ExactSizeIterator<Item = Letter> + Clone + use<> {
        (0..self.next[INITIAL].len()).map(Letter::new)
    }

    /// Every ordered pair of states.
    pub fn pairs(&self) -> impl Iterator<Item = (State, State)> + use<> {
        let states = self.states();
        self.states().flat_map(move |p| states.clone().map(move |q| (p, q)))
    }

    /// A literal that holds only if q accepts every word that p does.
    pub fn included(&self, p: State, q: State) -> Lit {
        match self.skeleton.structure.relation {
            Relation::Order { finals_rise: true } => self.related[p][q],
            Relation::Order { finals_rise: false } => self.related[q][p],
            Relation::None | Relation::Apart(_) => Lit::FALSE,
        }
    }

    /// The DFA of the table, whose nodes are its states.
    pub fn nfa(&self) -> SymbolicNfa {
        let initial = self.states().map(|q| Lit::from(q == INITIAL)).collect();
        let nfa = SymbolicNfa::new(self.letters().len(), initial, self.finals.iter().copied());
        nfa.with_edges(|q, x, r| self.next[q][x][r]).deterministic_if(true)
    }

    pub fn decode(&self, model: &Model) -> Dfa {
        let next = |q: usize, x: usize| self.next[q][x].iter().position(|&lit| model.holds(lit)).unwrap_or(q);
        let mut dfa = Dfa::from_fn(self.size(), self.letters().len(), next, |q| model.holds(self.finals[q]));
        dfa.mark_foreign(
            self.uses.iter().rev().fold(0, |mask, &lit| mask << 1 | u64::from(!model.holds(lit))),
        );
        dfa
    }

    /// The literals that hold exactly when the table is `dfa`.
    pub fn literals_for<'a>(&'a self, dfa: &'a Dfa) -> impl Iterator<Item = Lit> + 'a {
        let transitions = dfa.transitions().map(|(q, x, r)| self.next[q][x][r]);
        let finals = self.finals.iter().enumerate().map(|(q, lit)| lit.equals(dfa.is_final(q)));
        transitions
            .chain(finals)
            .chain(self.uses.iter().enumerate().map(|(x, lit)| lit.equals(dfa.has_letter(x))))
    }
}

/// The values that every operand with this skeleton and numbering has.
struct Known<'a> {
    skeleton: &'a Skeleton,
    numbering: Numbering,
    free_class_constants: bool,
}

impl Known<'_> {
    fn goes_down(&self, from: State, to: State) -> bool {
        self.numbering == Numbering::AlongOrder && to < from
    }

    fn next(&self, from: State, to: State) -> Option<bool> {
        if let Some(target) = self.skeleton.fixed_next(from.index()) {
            return Some(to == target);
        }
        // Version 1 left it to the clauses that nothing enters the initial state of a free language.
        let left_open = !self.free_class_constants && self.skeleton.structure.arrows == Arrows::AvoidStart;
        let forbidden = !self.skeleton.allows(from.index(), to.index()) && !left_open;
        (forbidden || (self.skeleton.is_acyclic() && self.goes_down(from, to))).then_some(false)
    }

    fn relation(&self, circuit: &mut Circuit) -> IndexVec<State, Row> {
        let states = || (0..self.skeleton.states).map(State::new);
        let known = |p, q| match self.skeleton.structure.relation {
            Relation::Apart(side) => self.apart(side.grows_right(), p, q),
            _ => self.order(p, q),
        };
        let rows = states().filter(|_| self.skeleton.structure.relation != Relation::None);
        rows.map(|p| states().map(|q| circuit.unless_known(known(p, q))).collect()).collect()
    }

    fn order(&self, p: State, q: State) -> Option<bool> {
        let top = self.skeleton.top().map(State::new);
        if p == q || p == INITIAL || top == Some(q) {
            return Some(true);
        }
        (q == INITIAL || top == Some(p) || self.goes_down(p, q)).then_some(false)
    }

    /// Whether p is apart from q, if the class decides it. `prefixes_count` says that a word of p may
    /// not even be a prefix of a word of q, and then ε is apart from ∅ alone.
    fn apart(&self, prefixes_count: bool, p: State, q: State) -> Option<bool> {
        let is = |special, state: State| self.skeleton.special(state.index()) == Some(special);
        if is(Special::Empty, p) || is(Special::Empty, q) {
            return Some(true);
        }
        if p == q || (prefixes_count && is(Special::EmptyWord, p)) {
            return Some(false);
        }
        // A non-empty word leads to every other state.
        (p == INITIAL && self.free_class_constants).then_some(true)
    }
}
