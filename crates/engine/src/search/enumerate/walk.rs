//! The depth-first search over tables, final states and alphabets, with branch and bound.

use std::cmp::Ordering;

use super::bound::{Bound, Ledger};
use super::partial::{Entry, Partial};
use crate::automata::{Dfa, Relation, below, bits};
use crate::encoding::Profile;
use crate::evaluate::Evaluator;
use crate::problem::{Problem, Skeleton};
use crate::search::board::Board;
use crate::search::{GaveUp, small};

/// An operand, one of its entries, and a target.
pub type Choice = (u8, u8, u8, u8);

/// Says which parts of the tree are walked, and takes what is found.
pub trait Guide {
    /// Reports about `work` nanoseconds. An error ends the walk.
    fn poll(&mut self, work: u64) -> Result<(), GaveUp>;

    /// Takes operands that are what the problem asks for.
    fn visit(&mut self, operands: &[Dfa], evaluator: &mut Evaluator) -> Result<(), GaveUp>;

    /// Whether to go below the node with these choices. It is asked down to `Walk::guided`.
    fn enters(&mut self, _path: &[Choice]) -> bool {
        true
    }

    /// Whether to branch where the fewest choices survive the bound, and not row by row.
    fn looks_ahead(&self, _depth: usize) -> bool {
        false
    }

    /// For a guide that samples: some of `choices`, each of which then stands for the returned number.
    fn sample(&mut self, _choices: u64) -> Option<(u64, f64)> {
        None
    }

    /// For a guide that samples: `times` once in so many calls, and otherwise 0.
    fn one_in(&mut self, _times: f64) -> f64 {
        1.0
    }

    const SAMPLES: bool = false;
}

/// What is known at a node of the tree.
#[derive(Clone, Copy)]
struct Node {
    /// So many operands, in the order of the walk, have their final states.
    finished: usize,
    /// Bit x is set while swapping letters x − 1 and x may yet give a smaller table.
    ties: u64,
    moves_left: usize,
    /// The number of nodes that it stands for.
    weight: f64,
}

pub struct Walk<'a> {
    board: &'a Board<'a>,
    problem: &'a Problem,
    pub bound: Bound,
    /// Whether tables that differ only in the order of their letters are one.
    pub sorts_letters: bool,
    /// The depth down to which the guide is asked.
    pub guided: usize,
    /// The nanoseconds that the whole walk takes, by the nodes that were visited and their weights.
    pub total: f64,
    partials: Vec<Partial>,
    /// The larger operand comes first, where the work is dealt out.
    order: Vec<usize>,
    operands: Vec<Dfa>,
    evaluator: Evaluator,
    path: Vec<Choice>,
    ledgers: Vec<Ledger>,
    /// The work of the bound that has not been charged yet.
    unpaid: u64,
    /// The targets that were taken away on this path, to be given back.
    barred: Vec<(usize, Entry, u64)>,
    /// The need at which `profiles` were last listed, and for each operand those that can meet it.
    need: Option<usize>,
    profiles: Vec<Vec<Profile>>,
}

type Walked = Result<(), GaveUp>;

impl<'a> Walk<'a> {
    /// `None` if an operand has no skeleton.
    pub fn new(board: &'a Board<'a>, letters: usize) -> Option<Walk<'a>> {
        let problem = board.problem;
        let skeletons: Vec<Skeleton> = problem.operands().iter().map(Skeleton::of).collect::<Option<_>>()?;
        let mut order: Vec<usize> = (0..skeletons.len()).collect();
        order.sort_by_key(|&index| std::cmp::Reverse(skeletons[index].states));
        Some(Walk {
            bound: Bound::new(problem, &skeletons, letters, &board.done),
            sorts_letters: true,
            guided: 0,
            total: 0.0,
            partials: skeletons.iter().map(|skeleton| Partial::new(skeleton, letters)).collect(),
            operands: skeletons.iter().map(|skeleton| skeleton.blank(letters)).collect(),
            evaluator: Evaluator::new(board.memory_share(), board.done.clone()),
            path: Vec::new(),
            ledgers: vec![
                Ledger::default();
                1 + letters * skeletons.iter().map(|s| s.ordinary).sum::<usize>()
            ],
            unpaid: 0,
            barred: Vec::new(),
            need: None,
            profiles: Vec::new(),
            board,
            problem,
            order,
        })
    }

    /// The entries of the first operand. No final states are chosen above that depth.
    pub fn first_entries(&self) -> usize {
        let first = &self.partials[self.order[0]];
        first.skeleton.ordinary * first.chosen.len()
    }

    /// After an error it can be run again.
    pub fn run<G: Guide>(&mut self, guide: &mut G) -> Walked {
        let ties = if self.sorts_letters { below(self.operands[0].letters()) & !1 } else { 0 };
        // A letter outside an operand's alphabet has a column, but no moves.
        let moves_left =
            self.board.goal.most_moves().filter(|_| !self.problem.is_unrestricted()).unwrap_or(usize::MAX);
        self.descend(Node { finished: 0, ties, moves_left, weight: 1.0 }, guide)
    }

    #[inline]
    fn charge<G: Guide>(&mut self, work: u64, node: Node, guide: &mut G) -> Walked {
        self.total += work as f64 * node.weight;
        guide.poll(work)
    }

    fn descend<G: Guide>(&mut self, node: Node, guide: &mut G) -> Walked {
        if self.path.len() <= self.guided && node.finished == 0 && !guide.enters(&self.path) {
            return Ok(());
        }
        let Some(&operand) = self.order.get(node.finished) else {
            return if self.problem.is_unrestricted() {
                self.alphabets(0, node, guide)
            } else {
                self.visit(node, guide)
            };
        };
        let Some(entry) = self.partials[operand].open_entries().next() else {
            return self.final_states(operand, node, guide);
        };
        let barred = self.barred.len();
        let chosen = if guide.looks_ahead(self.path.len()) {
            self.narrowest(node, guide)
        } else {
            Ok((operand, entry))
        };
        let walked = chosen.and_then(|(operand, entry)| self.branch(operand, entry, node, guide));
        self.barred
            .drain(barred..)
            .rev()
            .for_each(|(operand, entry, targets)| self.partials[operand].allow(entry, targets));
        walked
    }

    fn branch<G: Guide>(&mut self, operand: usize, entry: Entry, mut node: Node, guide: &mut G) -> Walked {
        let (mut choices, depth) = (self.partials[operand].choices(entry), self.path.len());
        if G::SAMPLES {
            for target in bits(choices) {
                let survives = self.try_choice(operand, entry, target, node, None).is_some();
                self.partials[operand].undo();
                choices &= !(u64::from(!survives) << target);
                self.settle_up(node, guide)?;
            }
            (choices, node.weight) = guide
                .sample(choices)
                .map_or((choices, node.weight), |(some, each)| (some, each * node.weight));
        }
        for target in bits(choices) {
            let mut walked = Ok(());
            let child = self.try_choice(operand, entry, target, node, G::SAMPLES.then_some(false));
            if let Some((child, _)) = child {
                let before = self.total;
                self.path.push((operand as u8, entry.0 as u8, entry.1 as u8, target as u8));
                walked = self.descend(child, guide);
                self.path.pop();
                self.ledgers[depth].note_subtree((self.total - before) / node.weight);
            }
            self.partials[operand].undo();
            walked?;
            if !G::SAMPLES {
                self.settle_up(node, guide)?;
            }
        }
        Ok(())
    }

    /// Charges for one choice that was tried.
    #[inline]
    fn settle_up<G: Guide>(&mut self, node: Node, guide: &mut G) -> Walked {
        let work = 40 + std::mem::take(&mut self.unpaid);
        self.charge(work, node, guide)
    }

    /// Makes a choice, which the caller undoes. Gives the child and a bound for it, unless it is
    /// ruled out. `bounded` says whether to ask the bound; without it, that is done where it pays.
    #[inline]
    fn try_choice(
        &mut self,
        operand: usize,
        entry: Entry,
        target: usize,
        node: Node,
        bounded: Option<bool>,
    ) -> Option<(Node, usize)> {
        if !self.partials[operand].choose(entry, target) {
            return None;
        }
        let moves_left = node.moves_left.checked_sub(usize::from(target != entry.0))?;
        let mut ties = node.ties;
        for x in bits(node.ties) {
            let mut comparisons = self.order.iter().map(|&index| self.partials[index].against_swapped(x));
            match comparisons.find(|comparison| *comparison != Some(Ordering::Equal)).flatten() {
                Some(Ordering::Greater) => return None,
                Some(_) => ties &= !(1 << x),
                None => {}
            }
        }
        let (child, ledger) = (Node { ties, moves_left, ..node }, &mut self.ledgers[self.path.len()]);
        if matches!(self.bound, Bound::None) || !bounded.unwrap_or_else(|| ledger.pays()) {
            return Some((child, usize::MAX));
        }
        let bound = self.bound.on(&self.partials, self.board.need());
        let cost = self.bound.take_work();
        ledger.note_call(cost, bound.is_none());
        self.unpaid += cost;
        Some((child, bound?))
    }

    /// The open entry with the fewest choices that survive. Those that do not are barred.
    fn narrowest<G: Guide>(&mut self, node: Node, guide: &mut G) -> Result<(usize, Entry), GaveUp> {
        let mut open: Vec<(usize, Entry)> = Vec::new();
        for &operand in &self.order[node.finished..] {
            open.extend(self.partials[operand].open_entries().map(|entry| (operand, entry)));
        }
        // What was forced last is the best guess at what is forced next.
        let last = self
            .path
            .last()
            .map(|&(operand, _, x, target)| (usize::from(operand), (usize::from(target), usize::from(x))));
        open.sort_by_key(|&place| {
            (Some(place) != last, self.partials[place.0].choices(place.1).count_ones())
        });
        let mut best = (usize::MAX, open[0]);
        for (operand, entry) in open {
            let mut survivors = 0;
            for target in bits(self.partials[operand].choices(entry)) {
                let survives = self.try_choice(operand, entry, target, node, Some(true)).is_some();
                self.partials[operand].undo();
                if !survives {
                    self.barred.push((operand, entry, self.partials[operand].bar(entry, target)));
                }
                survivors += usize::from(survives);
                self.settle_up(node, guide)?;
                if survivors >= best.0 {
                    break;
                }
            }
            best = std::cmp::min_by_key(best, (survivors, (operand, entry)), |pair| pair.0);
            if best.0 <= 1 {
                break;
            }
        }
        Ok(best.1)
    }

    /// Tries each set of final states that makes a whole table a member of its class.
    fn final_states<G: Guide>(&mut self, operand: usize, node: Node, guide: &mut G) -> Walked {
        let need = self.board.need();
        if self.need.replace(need) != Some(need) {
            self.profiles = self
                .partials
                .iter()
                .enumerate()
                .map(|(index, p)| self.board.profiles(index, &p.skeleton))
                .collect();
        }
        let Some(most) = self.profiles[operand].iter().map(|profile| profile.others).max() else {
            return Ok(());
        };
        let Partial { dfa, skeleton, .. } = &self.partials[operand];
        if skeleton.ordinary < skeleton.states && small::reachable(dfa) != below(skeleton.states) {
            return Ok(());
        }
        let is_sifted = if let Bound::Preimages(bound) = &mut self.bound {
            bound.sift(&self.partials[0], need)
        } else {
            false
        };
        let work = self.bound.take_work();
        self.charge(work, node, guide)?;
        let (mut finals, mut members) = (None, 0.0);
        loop {
            finals = match &mut self.bound {
                Bound::Preimages(bound) if is_sifted => bound.sieve.hopeful.pop(),
                _ => self.partials[operand].next_finals(finals, most),
            };
            if finals.is_none() {
                return Ok(());
            }
            self.partials[operand].set_finals(finals);
            let walked = self.is_member(operand, node, guide).and_then(|is_member| {
                members += f64::from(u8::from(is_member));
                // A sample takes the i-th member once in i times.
                let weight = if G::SAMPLES && is_member {
                    guide.one_in(members)
                } else {
                    f64::from(u8::from(is_member))
                };
                if weight == 0.0 {
                    return Ok(());
                }
                self.operands[operand].clone_from(&self.partials[operand].dfa);
                self.descend(
                    Node { finished: node.finished + 1, weight: weight * node.weight, ..node },
                    guide,
                )
            });
            self.partials[operand].set_finals(None);
            walked?;
        }
    }

    fn is_member<G: Guide>(&mut self, operand: usize, node: Node, guide: &mut G) -> Result<bool, GaveUp> {
        let Partial { dfa, skeleton, .. } = &self.partials[operand];
        let (n, by_structure) = (skeleton.states, skeleton.structure.is_definition);
        // The walk has seen to all of a structure but the relation "apart".
        let is_sure = by_structure && !matches!(skeleton.structure.relation, Relation::Apart(_));
        let is_member = self.profiles[operand].contains(&Profile::of(dfa, skeleton))
            && small::classes(dfa, below(n)) == n
            && self.problem.operands()[operand].conditions.iter().all(|condition| condition.holds(dfa))
            && (is_sure || small::in_class(skeleton.class, dfa, &self.evaluator)?);
        let work = if by_structure { 30 + n * n * dfa.letters() } else { 20 * n * n * dfa.letters() };
        self.charge(work as u64, node, guide).map(|()| is_member)
    }

    /// Tries each alphabet of the operands from `operand` on. A letter can be left out of one only
    /// if it repeats a letter that stays.
    fn alphabets<G: Guide>(&mut self, operand: usize, node: Node, guide: &mut G) -> Walked {
        let Some(dfa) = self.operands.get(operand) else {
            let stray = self.operands.iter().fold(u64::MAX, |all, dfa| all & dfa.foreign());
            return if stray == 0 { self.visit(node, guide) } else { Ok(()) };
        };
        let letters = 0..dfa.letters();
        let alike = |x| {
            letters
                .clone()
                .filter(|&y| (0..dfa.states()).all(|q| dfa.next(q, x) == dfa.next(q, y)))
                .map(|y| 1 << y)
                .sum()
        };
        let twins: Vec<u64> = letters.clone().map(alike).collect();
        let repeated: u64 = letters.filter(|&x| twins[x].count_ones() > 1).map(|x| 1 << x).sum();
        let subsets = std::iter::successors(Some(0u64), |&part| {
            (part != repeated).then(|| part.wrapping_sub(repeated) & repeated)
        });
        // A letter that is in no word has no place in the alphabet, and so none in the table.
        for foreign in subsets.take(if small::idle_letters(dfa) == 0 { usize::MAX } else { 0 }) {
            self.charge(20, node, guide)?;
            if twins.iter().all(|class| class & !foreign != 0) {
                self.operands[operand].mark_foreign(foreign);
                self.alphabets(operand + 1, node, guide)?;
            }
        }
        Ok(())
    }

    fn visit<G: Guide>(&mut self, node: Node, guide: &mut G) -> Walked {
        guide.visit(&self.operands, &mut self.evaluator)?;
        let work = self.evaluator.take_work();
        self.charge(work, node, guide)
    }
}
