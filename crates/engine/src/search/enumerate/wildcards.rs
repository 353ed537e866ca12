//! The bound for any description whose space is small: run it on the partial tables, with each open
//! transition as a wild card, and count the states that can still be reached.
//!
//! A family of states is a vector of bits, one for each set of the space.

use super::finals::KnownFinals;
use super::partial::Partial;
use crate::automata::{Special, bits};
use crate::encoding::{Nodes, members};
use crate::infer::{Atom, GuardedNfa, Variable};
use crate::problem::{Problem, Skeleton};
use crate::search::bitset::BitSet;
use crate::support::limits::Stop;

const MAX_STATES: usize = 2048;

/// The nodes that a set is sure to have, and those that it may have.
#[derive(Clone, Copy, Default)]
struct Blur {
    sure: Nodes,
    possible: Nodes,
}

/// What is known of one operand: the targets of each state under one letter, and the final states.
#[derive(Clone, Default)]
struct Known {
    targets: Vec<u64>,
    finals: KnownFinals,
}

pub struct Wildcards {
    nfa: GuardedNfa,
    words: usize,
    /// For each node, the sets that have it.
    columns: Vec<u64>,
    /// The nodes outside the deterministic parts.
    loose: Nodes,
    all: Vec<u64>,
    known: Vec<Known>,
    /// For each letter and node, its successors, and the sets that its deterministic part allows next.
    steps: Vec<Blur>,
    allowed: Vec<u64>,
    /// For each set that was met, those that may follow it, and a bit for each such special quotient.
    following: Vec<u64>,
    specials_after: Vec<u8>,
    /// The sets that may be initial, that a letter may lead to, and that were met; and a scratch family.
    families: [Vec<u64>; 4],
    queue: Vec<usize>,
    pub work: u64,
}

/// Whether all of `term` holds, if that is sure.
#[inline]
fn holds(term: &[Atom], known: &[Known]) -> Option<bool> {
    let mut is_sure = true;
    for &(variable, value) in term {
        let (possible, alone) = match variable {
            Variable::Target(operand, q) => {
                let targets = known[usize::from(operand)].targets[usize::from(q)];
                (targets >> value & 1 == 1, targets == 1 << value)
            }
            Variable::Final(operand, q) => {
                let KnownFinals { accepting: yes, rejecting: no } = known[usize::from(operand)].finals;
                let (this, other) = if value == 1 { (yes, no) } else { (no, yes) };
                (other >> q & 1 == 0, this >> q & 1 == 1)
            }
            Variable::Related(..) | Variable::Other(_) => (true, false),
        };
        if !possible {
            return Some(false);
        }
        is_sure &= alone;
    }
    is_sure.then_some(true)
}

impl Blur {
    fn of<'a>(ways: impl Iterator<Item = (usize, &'a [Atom])>, known: &[Known]) -> Blur {
        ways.fold(Blur::default(), |blur, (node, term)| match holds(term, known) {
            Some(false) => blur,
            sure => Blur {
                sure: blur.sure | Nodes::from(sure.is_some()) << node,
                possible: blur.possible | 1 << node,
            },
        })
    }
}

fn flag(special: Special) -> u8 {
    1 << special as u8
}

impl Wildcards {
    pub fn new(problem: &Problem, skeletons: &[Skeleton], letters: usize, stop: &Stop) -> Option<Wildcards> {
        let nfa = GuardedNfa::of(problem, skeletons, MAX_STATES, stop).ok()?;
        let (nodes, sets) = (nfa.moves.len(), nfa.sets.len());
        let words = sets.div_ceil(64).max(1);
        let (mut columns, mut all) = (vec![0; nodes * words], vec![0; words]);
        for (place, &set) in nfa.sets.iter().enumerate() {
            all[place / 64] |= 1 << (place % 64);
            members(set).for_each(|node| columns[node * words + place / 64] |= 1 << (place % 64));
        }
        let occurring = nfa.sets.iter().fold(0, |some, set| some | set);
        Some(Wildcards {
            loose: nfa.groups.iter().fold(occurring, |loose, group| loose & !group),
            known: skeletons
                .iter()
                .map(|skeleton| Known { targets: vec![0; skeleton.states], finals: KnownFinals::default() })
                .collect(),
            steps: vec![Blur::default(); letters * nodes],
            allowed: vec![0; letters * nodes * words],
            following: vec![0; sets * words],
            specials_after: vec![0; sets],
            families: std::array::from_fn(|_| vec![0; words]),
            queue: Vec::new(),
            work: 0,
            nfa,
            words,
            columns,
            all,
        })
    }

    /// The number of states of the space, but for the special quotients.
    pub fn space(&self) -> usize {
        self.nfa.sets.len()
    }

    fn column(&self, node: usize) -> &[u64] {
        &self.columns[node * self.words..][..self.words]
    }

    /// Leaves in `family` the sets that agree with `blur` on `nodes`.
    fn narrow(&self, family: &mut [u64], blur: Blur, nodes: Nodes) {
        members(nodes & blur.sure).for_each(|node| family.intersect_with(self.column(node)));
        members(nodes & !blur.possible).for_each(|node| family.subtract(self.column(node)));
    }

    /// The special quotients that a set within `blur` may be.
    fn specials(&self, blur: Blur) -> u8 {
        let fitting = self
            .nfa
            .specials
            .iter()
            .filter(|(shape, _)| shape.present & !blur.possible == 0 && shape.absent & blur.sure == 0);
        fitting.fold(0, |flags, &(_, special)| flags | flag(special))
    }

    /// Works out the edges of each node under each letter.
    fn read(&mut self, partials: &[Partial]) {
        let (nodes, words) = (self.nfa.moves.len(), self.words);
        self.known
            .iter_mut()
            .zip(partials)
            .for_each(|(known, partial)| known.finals = KnownFinals::of(partial));
        for x in 0..partials[0].chosen.len() {
            for (known, partial) in self.known.iter_mut().zip(partials) {
                known
                    .targets
                    .iter_mut()
                    .enumerate()
                    .for_each(|(q, targets)| *targets = partial.possible((q, x)));
            }
            for (node, moves) in self.nfa.moves.iter().enumerate() {
                let blur = Blur::of(moves.iter().map(|step| (step.to.index(), &step.when[..])), &self.known);
                self.steps[x * nodes + node] = blur;
                let allowed = &mut self.allowed[(x * nodes + node) * words..][..words];
                let group = self.nfa.groups.iter().find(|&group| group >> node & 1 == 1);
                allowed.fill(if group.is_some() { 0 } else { u64::MAX });
                for next in members(blur.possible & group.unwrap_or(&0)) {
                    allowed.union_with(&self.columns[next * words..]);
                }
                self.work += (3 * moves.len() + 10) as u64;
            }
        }
    }

    /// Whether some completion of `partials` may have a result with `cutoff` quotients. If so, a bound.
    pub fn bound(&mut self, partials: &[Partial], cutoff: usize) -> Option<usize> {
        self.read(partials);
        let (nodes, words) = (self.nfa.moves.len(), self.words);
        let [mut initial, mut entered, mut met, mut next] = std::mem::take(&mut self.families);
        let ways = self
            .nfa
            .initial
            .iter()
            .enumerate()
            .flat_map(|(node, terms)| terms.iter().map(move |term| (node, &term[..])));
        let start = Blur::of(ways, &self.known);
        initial.copy_from_slice(&self.all);
        self.narrow(&mut initial, start, Nodes::MAX.unbounded_shr(Nodes::BITS - nodes as u32));
        entered.fill(0);
        met.copy_from_slice(&initial);
        self.queue.clear();
        self.queue.extend(initial.members());
        let mut specials = self.specials(start);
        while let Some(place) = self.queue.pop() {
            let set = self.nfa.sets[place];
            self.following[place * words..][..words].fill(0);
            self.specials_after[place] = 0;
            for x in 0..partials[0].chosen.len() {
                let mut blur = Blur::default();
                next.copy_from_slice(&self.all);
                for node in members(set).map(|node| x * nodes + node) {
                    blur = Blur {
                        sure: blur.sure | self.steps[node].sure,
                        possible: blur.possible | self.steps[node].possible,
                    };
                    next.intersect_with(&self.allowed[node * words..]);
                }
                self.narrow(&mut next, blur, self.loose);
                self.specials_after[place] |= self.specials(blur);
                self.following[place * words..][..words].union_with(&next);
                self.work += (15 + (2 + self.loose.count_ones() as usize) * (2 + words)) as u64;
            }
            specials |= self.specials_after[place];
            next.copy_from_slice(&self.following[place * words..][..words]);
            entered.union_with(&next);
            next.subtract(&met);
            met.union_with(&next);
            self.queue.extend(next.members());
        }
        for special in [Special::EmptyWord, Special::SigmaPlus] {
            specials |= if specials & flag(special) != 0 { flag(special.next()) } else { 0 };
        }
        // Of the sets that no letter leads to, only the one initial set is reached.
        let mut bound = entered.size() + usize::from(met != entered) + specials.count_ones() as usize;
        for sink in [Special::SigmaStar, Special::Empty] {
            if bound >= cutoff {
                next.copy_from_slice(&entered);
                let merged = self.equal_to(sink, &mut next) + usize::from(specials & flag(sink) != 0);
                bound -= merged.saturating_sub(1);
            }
        }
        self.families = [initial, entered, met, next];
        (bound >= cutoff).then_some(bound)
    }

    /// Leaves in `family` the sets that are sure to be the quotient `sink`, and counts them.
    fn equal_to(&mut self, sink: Special, family: &mut [u64]) -> usize {
        let parts = self.nfa.accepting.iter().map(|part| {
            Blur::of(
                part.iter().flat_map(|(node, terms)| terms.iter().map(move |term| (*node, &term[..]))),
                &self.known,
            )
        });
        let parts: smallvec::SmallVec<[Blur; 4]> = parts.collect();
        let accepts = |set: Nodes| {
            let mut values = parts.iter().map(|part| {
                if set & part.sure != 0 { Some(true) } else { (set & part.possible == 0).then_some(false) }
            });
            self.nfa.acceptance.decide(&mut || values.next().flatten())
        };
        let mut dropped = true;
        while std::mem::take(&mut dropped) {
            for word in 0..self.words {
                for place in bits(family[word]).map(|bit| 64 * word + bit) {
                    let leaves = !self.following[place * self.words..].is_subset(family);
                    self.work += 5;
                    if leaves
                        || self.specials_after[place] & !flag(sink) != 0
                        || accepts(self.nfa.sets[place]) != Some(sink.is_final())
                    {
                        family.remove(place);
                        dropped = true;
                    }
                }
            }
        }
        family.size()
    }
}
