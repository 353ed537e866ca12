//! The bound on κ for a partial table, for any operation whose subset automaton has few states.
//!
//! The operation's NFA has edges that are guarded by facts about the operands. On a partial table
//! each guard is true, false or open, so each edge is sure, absent or possible. The subset
//! construction is then run with wild cards: a set leads to *every* set that has all its sure
//! successors and only possible ones. The run of any completion stays among the sets that are reached
//! so, and their number bounds κ.
//!
//! The *space* is the list of the sets of nodes that can occur at all. A *family* is a bit set of
//! places in that list. The special quotients ε, Σ⁺, ∅ and Σ* are outside the list, and counted apart.

use smallvec::SmallVec;

use super::finals::KnownFinals;
use super::partial::Partial;
use crate::automata::{Special, bits};
use crate::encoding::{Nodes, members};
use crate::infer::{Atom, GuardedNfa, Variable};
use crate::problem::{Problem, Skeleton};
use crate::search::bitset::{BitSet, has};
use crate::search::work::Work;
use crate::support::limits::Stop;

const MAX_SETS: usize = 2048;
/// The work for each node and each guarded edge that is read, and for each step of a set.
const NODE_WORK: usize = 10;
const EDGE_WORK: usize = 3;
const STEP_WORK: usize = 15;
/// The work of testing whether one set is a sink.
const SINK_WORK: Work = 5;

/// The sets of nodes that have all of `sure`, and nothing outside `possible`.
#[derive(Clone, Copy, Default)]
struct Interval {
    sure: Nodes,
    possible: Nodes,
}

/// What is known of one operand.
struct Known {
    /// The possible targets of each state, under the letter that is being read.
    targets: Vec<u64>,
    finals: KnownFinals,
}

/// Some special quotients, with one bit for each.
type Specials = u8;

fn flag(special: Special) -> Specials {
    1 << special as u8
}

/// The value of a conjunction of facts, or `None` if completions may differ on it.
#[inline]
fn truth_of(guard: &[Atom], known: &[Known]) -> Option<bool> {
    let mut all_are_sure = true;
    for &(variable, value) in guard {
        let (is_possible, is_sure) = match variable {
            Variable::Target(operand, q) => {
                let targets = known[usize::from(operand)].targets[usize::from(q)];
                (has(targets, value.into()), targets == 1 << value)
            }
            Variable::Final(operand, q) => {
                let KnownFinals { accepting, rejecting } = known[usize::from(operand)].finals;
                let (agreeing, opposite) =
                    if value == 1 { (accepting, rejecting) } else { (rejecting, accepting) };
                (!has(opposite, q.into()), has(agreeing, q.into()))
            }
            Variable::Related(..) | Variable::Other(_) => (true, false),
        };
        if !is_possible {
            return Some(false);
        }
        all_are_sure &= is_sure;
    }
    all_are_sure.then_some(true)
}

impl Interval {
    /// The interval of the set of those nodes that have a true guard among `guarded`.
    #[inline]
    fn of<'a>(guarded: impl Iterator<Item = (usize, &'a [Atom])>, known: &[Known]) -> Interval {
        let mut interval = Interval::default();
        for (node, guard) in guarded {
            let truth = truth_of(guard, known);
            if truth != Some(false) {
                interval.possible |= 1 << node;
                interval.sure |= Nodes::from(truth == Some(true)) << node;
            }
        }
        interval
    }

    /// Whether `set` meets every set of the interval, or none. It is `None` if it may go either way.
    fn meets(self, set: Nodes) -> Option<bool> {
        if set & self.sure != 0 {
            Some(true)
        } else if set & self.possible == 0 {
            Some(false)
        } else {
            None
        }
    }
}

/// The families of one run. They are kept between runs only to save allocations.
#[derive(Default)]
struct Families {
    /// The sets that may be initial, or that a letter may lead to.
    reached: Vec<u64>,
    /// The sets that a letter may lead to.
    entered: Vec<u64>,
    scratch: Vec<u64>,
}

pub struct Wildcards {
    nfa: GuardedNfa,
    /// The length of a family in words.
    words: usize,
    /// The family of the whole space.
    all: Vec<u64>,
    /// For each node, the family of the sets that have it.
    with_node: Vec<u64>,
    /// The nodes outside the NFA's deterministic parts. Of each such part a set has just one node.
    nondeterministic: Nodes,
    known: Vec<Known>,
    /// For each letter and node, the interval of its successors.
    successors: Vec<Interval>,
    /// For each letter and node of a deterministic part, the family of the sets that have one of its
    /// possible successors in that part. For another node, every set.
    allowed_next: Vec<u64>,
    /// For each reached set, the family and the special quotients that may follow it under some letter.
    following: Vec<u64>,
    specials_following: Vec<Specials>,
    families: Families,
    /// The reached sets whose successors are still to be found.
    pending: Vec<usize>,
    pub work: Work,
}

impl Wildcards {
    /// It is `None` if the operation has no description, or its space is too large.
    pub fn new(problem: &Problem, skeletons: &[Skeleton], letters: usize, stop: &Stop) -> Option<Wildcards> {
        let nfa = GuardedNfa::of(problem, skeletons, MAX_SETS, stop).ok()?;
        let nodes = nfa.moves.len();
        let sets = nfa.sets.len();
        let words = sets.div_ceil(64).max(1);
        let mut all = vec![0; words];
        let mut with_node = vec![0; nodes * words];
        for (place, &set) in nfa.sets.iter().enumerate() {
            all[..].insert(place);
            members(set).for_each(|node| with_node[node * words..].insert(place));
        }
        let occurring = nfa.sets.iter().fold(0, |nodes, set| nodes | set);
        let unknown =
            |skeleton: &Skeleton| Known { targets: vec![0; skeleton.states], finals: KnownFinals::default() };
        Some(Wildcards {
            nondeterministic: nfa.groups.iter().fold(occurring, |nodes, part| nodes & !part),
            known: skeletons.iter().map(unknown).collect(),
            successors: vec![Interval::default(); letters * nodes],
            allowed_next: vec![0; letters * nodes * words],
            following: vec![0; sets * words],
            specials_following: vec![0; sets],
            families: Families { reached: vec![0; words], entered: vec![0; words], scratch: vec![0; words] },
            pending: Vec::new(),
            work: 0,
            nfa,
            words,
            all,
            with_node,
        })
    }

    /// The number of sets in the space.
    pub fn space(&self) -> usize {
        self.nfa.sets.len()
    }

    /// An upper bound on κ for every completion of `partials`, or `None` if it is below `cutoff`.
    pub fn bound(&mut self, partials: &[Partial], cutoff: usize) -> Option<usize> {
        self.read_edges(partials);
        let mut families = std::mem::take(&mut self.families);
        let specials = self.run(partials[0].letters(), &mut families);
        let Families { reached, entered, scratch } = &mut families;
        // A completion has one initial set, so it reaches at most one of the sets that no letter leads to.
        let mut bound = entered.size() + usize::from(reached != entered) + specials.count_ones() as usize;
        // The states that are sure to be one sink count once.
        for sink in [Special::SigmaStar, Special::Empty] {
            if bound >= cutoff {
                scratch.copy_from_slice(entered);
                self.keep_those_equal_to(sink, scratch);
                let equal = scratch.size() + usize::from(specials & flag(sink) != 0);
                bound -= equal.saturating_sub(1);
            }
        }
        self.families = families;
        (bound >= cutoff).then_some(bound)
    }

    /// Fills `successors` and `allowed_next` from what `partials` show.
    fn read_edges(&mut self, partials: &[Partial]) {
        let nodes = self.nfa.moves.len();
        let words = self.words;
        for (known, partial) in self.known.iter_mut().zip(partials) {
            known.finals = KnownFinals::of(partial);
        }
        for x in 0..partials[0].letters() {
            for (known, partial) in self.known.iter_mut().zip(partials) {
                for (q, targets) in known.targets.iter_mut().enumerate() {
                    *targets = partial.possible((q, x));
                }
            }
            for (node, edges) in self.nfa.moves.iter().enumerate() {
                let successors =
                    Interval::of(edges.iter().map(|edge| (edge.to.index(), &edge.when[..])), &self.known);
                self.successors[x * nodes + node] = successors;
                let allowed = &mut self.allowed_next[(x * nodes + node) * words..][..words];
                match self.nfa.groups.iter().find(|&part| part >> node & 1 == 1) {
                    None => allowed.fill(u64::MAX),
                    Some(part) => {
                        allowed.fill(0);
                        for next in members(successors.possible & part) {
                            allowed.union_with(&self.with_node[next * words..]);
                        }
                    }
                }
                self.work += (EDGE_WORK * edges.len() + NODE_WORK) as Work;
            }
        }
    }

    /// Runs the subset construction with wild cards. It fills `families`, and returns the special
    /// quotients that may be reached.
    #[inline]
    fn run(&mut self, letters: usize, Families { reached, entered, scratch }: &mut Families) -> Specials {
        let by_node = self.nfa.initial.iter().enumerate();
        let guarded = by_node.flat_map(|(node, guards)| guards.iter().map(move |guard| (node, &guard[..])));
        let start = Interval::of(guarded, &self.known);
        let all_nodes = Nodes::MAX.unbounded_shr(Nodes::BITS - self.nfa.moves.len() as u32);
        reached.copy_from_slice(&self.all);
        self.keep_those_within(start, all_nodes, reached);
        entered.fill(0);
        self.pending.clear();
        self.pending.extend(reached.members());
        let mut specials = self.specials_within(start);
        while let Some(place) = self.pending.pop() {
            self.find_following(place, letters, scratch);
            specials |= self.specials_following[place];
            scratch.copy_from_slice(&self.following[place * self.words..][..self.words]);
            entered.union_with(scratch);
            scratch.subtract(reached);
            reached.union_with(scratch);
            self.pending.extend(scratch.members());
        }
        // ε leads to ∅, and Σ⁺ to Σ*.
        for special in [Special::EmptyWord, Special::SigmaPlus] {
            if specials & flag(special) != 0 {
                specials |= flag(special.next());
            }
        }
        specials
    }

    /// Fills `following` and `specials_following` for the set at `place`. `next` is a buffer.
    #[inline]
    fn find_following(&mut self, place: usize, letters: usize, next: &mut [u64]) {
        let nodes = self.nfa.moves.len();
        let words = self.words;
        let set = self.nfa.sets[place];
        self.following[place * words..][..words].fill(0);
        self.specials_following[place] = 0;
        for x in 0..letters {
            let mut image = Interval::default();
            next.copy_from_slice(&self.all);
            for index in members(set).map(|node| x * nodes + node) {
                image.sure |= self.successors[index].sure;
                image.possible |= self.successors[index].possible;
                next.intersect_with(&self.allowed_next[index * words..]);
            }
            self.keep_those_within(image, self.nondeterministic, next);
            self.specials_following[place] |= self.specials_within(image);
            self.following[place * words..][..words].union_with(next);
            self.work +=
                (STEP_WORK + (2 + self.nondeterministic.count_ones() as usize) * (2 + words)) as Work;
        }
    }

    /// Leaves in `family` the sets that lie in `interval`, as far as `nodes` are concerned.
    fn keep_those_within(&self, interval: Interval, nodes: Nodes, family: &mut [u64]) {
        let with_node = |node: usize| &self.with_node[node * self.words..][..self.words];
        members(nodes & interval.sure).for_each(|node| family.intersect_with(with_node(node)));
        members(nodes & !interval.possible).for_each(|node| family.subtract(with_node(node)));
    }

    /// The special quotients whose patterns some set in `interval` fits.
    fn specials_within(&self, interval: Interval) -> Specials {
        let mut specials = 0;
        for &(pattern, special) in &self.nfa.specials {
            if pattern.present & !interval.possible == 0 && pattern.absent & interval.sure == 0 {
                specials |= flag(special);
            }
        }
        specials
    }

    /// Leaves in `family` the sets that are sure to be the quotient `sink`, which is ∅ or Σ*. That is the
    /// largest part of it whose sets surely accept as `sink` does, and lead only to each other and to `sink`.
    fn keep_those_equal_to(&mut self, sink: Special, family: &mut [u64]) {
        let mut accepting_nodes = SmallVec::<[Interval; 4]>::new();
        for part in &self.nfa.accepting {
            let guarded =
                part.iter().flat_map(|(node, guards)| guards.iter().map(move |guard| (*node, &guard[..])));
            accepting_nodes.push(Interval::of(guarded, &self.known));
        }
        let accepts = |set: Nodes| {
            let mut by_part = accepting_nodes.iter().map(|accepting| accepting.meets(set));
            self.nfa.acceptance.decide(&mut || by_part.next().flatten())
        };
        let mut has_changed = true;
        while has_changed {
            has_changed = false;
            for word in 0..self.words {
                for place in bits(family[word]).map(|bit| 64 * word + bit) {
                    self.work += SINK_WORK;
                    let stays = self.following[place * self.words..].is_subset(family)
                        && self.specials_following[place] & !flag(sink) == 0
                        && accepts(self.nfa.sets[place]) == Some(sink.is_final());
                    if !stays {
                        family.remove(place);
                        has_changed = true;
                    }
                }
            }
        }
    }
}
