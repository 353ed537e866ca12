//! The depth-first search with branch and bound. For each operand it fills the table and then
//! chooses the final states. With different alphabets it chooses those last.

use std::cmp::{Ordering, Reverse};

use super::bound::{Bound, PruningStats};
use super::finals::next_finals;
use super::partial::{Entry, Partial};
use super::symmetry::compare_all_with_swapped;
use super::visitor::{Choice, Visitor};
use crate::automata::{Dfa, Relation, below, bits};
use crate::encoding::Profile;
use crate::evaluate::{Evaluator, SMALL};
use crate::problem::{Operand, Problem, Skeleton};
use crate::search::answer::{Engine, GaveUp};
use crate::search::bitset::set_of;
use crate::search::quick;
use crate::search::shared::SharedBounds;
use crate::search::work::Work;

/// The most transitions of one operand, which bounds the depth of the recursion.
const MAX_TRANSITIONS: usize = 1024;
/// The work of trying one target, and one choice of alphabets.
const CHOICE_WORK: Work = 40;
const ALPHABET_WORK: Work = 20;
/// The work of testing an operand: a fixed part, and the factor for a class with no quick test.
const MEMBER_WORK: usize = 30;
const SLOW_CLASS_FACTOR: usize = 20;

pub fn check_size(operands: &[Operand], letters: usize) -> Result<(), GaveUp> {
    let is_too_large =
        |operand: &Operand| operand.states > SMALL || operand.states * letters > MAX_TRANSITIONS;
    if letters > SMALL || operands.iter().any(is_too_large) {
        return Err(GaveUp::TooLarge(Engine::Enumerate));
    }
    Ok(())
}

/// What is known at a node of the tree.
#[derive(Clone, Copy)]
struct Node {
    /// The number of operands, in the order of the walk, that have their final states.
    finished: usize,
    /// Bit x is set while swapping letters x − 1 and x may yet give a smaller code.
    ties: u64,
    /// How many more transitions may be other than loops.
    moves_left: usize,
    /// The number of nodes that it stands for in a sample, and otherwise 1.
    weight: f64,
}

/// Whether a choice is held against the bound. Leaving the bound out only costs time.
#[derive(Clone, Copy)]
enum UseBound {
    Always,
    Never,
    IfItPays,
}

pub struct Walk<'a> {
    shared: &'a SharedBounds<'a>,
    problem: &'a Problem,
    pub bound: Bound,
    /// Whether it skips tables that differ from another only in the order of their letters.
    pub breaks_letter_symmetry: bool,
    /// The depth down to which the visitor is asked whether to enter a node.
    pub split_depth: usize,
    /// The work at each visited node times its weight, summed: an estimate for the whole tree.
    pub total_work: f64,
    partials: Vec<Partial>,
    /// The order of the operands. The larger comes first, since the top of the tree is shared out.
    order: Vec<usize>,
    /// The operands that are finished.
    operands: Vec<Dfa>,
    evaluator: Evaluator,
    path: Vec<Choice>,
    /// What the bound has cost and saved at each depth.
    stats: Vec<PruningStats>,
    /// The work of the bound that has not been reported yet.
    unreported: Work,
    /// The entries that lookahead has narrowed on this path: the operand, the entry and its old targets.
    excluded: Vec<(usize, Entry, u64)>,
    /// For each operand, the choices of final states that can reach the cutoff `profiles_for`.
    profiles: Vec<Vec<Profile>>,
    profiles_for: Option<usize>,
}

type Walked = Result<(), GaveUp>;

impl<'a> Walk<'a> {
    /// It is `None` if an operand cannot exist.
    pub fn new(shared: &'a SharedBounds<'a>, letters: usize) -> Option<Walk<'a>> {
        let problem = shared.problem;
        let skeletons: Vec<Skeleton> = problem.operands().iter().map(Skeleton::of).collect::<Option<_>>()?;
        let mut order: Vec<usize> = (0..skeletons.len()).collect();
        order.sort_by_key(|&index| Reverse(skeletons[index].states));
        let entries = letters * skeletons.iter().map(|skeleton| skeleton.ordinary).sum::<usize>();
        Some(Walk {
            bound: Bound::new(problem, &skeletons, letters, &shared.done),
            breaks_letter_symmetry: true,
            split_depth: 0,
            total_work: 0.0,
            partials: skeletons.iter().map(|skeleton| Partial::new(skeleton, letters)).collect(),
            operands: skeletons.iter().map(|skeleton| skeleton.blank(letters)).collect(),
            evaluator: Evaluator::new(shared.memory_share(), shared.done.clone()),
            path: Vec::new(),
            stats: vec![PruningStats::default(); 1 + entries],
            unreported: 0,
            excluded: Vec::new(),
            profiles: Vec::new(),
            profiles_for: None,
            shared,
            problem,
            order,
        })
    }

    /// The number of entries of the first operand. No final states are chosen above that depth.
    pub fn first_entries(&self) -> usize {
        let first = &self.partials[self.order[0]];
        first.skeleton.ordinary * first.letters()
    }

    /// Walks the tree from its root. It undoes its choices even on an error, so it can be run again.
    pub fn run<V: Visitor>(&mut self, visitor: &mut V) -> Walked {
        let ties = if self.breaks_letter_symmetry { below(self.operands[0].letters()) & !1 } else { 0 };
        // With different alphabets a column may turn out to be no letter, and then has no moves.
        let moves_left = match self.shared.goal.most_moves() {
            Some(most) if !self.problem.is_unrestricted() => most,
            _ => usize::MAX,
        };
        self.descend(Node { finished: 0, ties, moves_left, weight: 1.0 }, visitor)
    }

    #[inline]
    fn report<V: Visitor>(&mut self, work: Work, node: Node, visitor: &mut V) -> Walked {
        self.total_work += work as f64 * node.weight;
        visitor.poll(work)
    }

    /// Reports the work of one choice that was tried.
    #[inline]
    fn report_choice<V: Visitor>(&mut self, node: Node, visitor: &mut V) -> Walked {
        let work = CHOICE_WORK + std::mem::take(&mut self.unreported);
        self.report(work, node, visitor)
    }

    /// Walks the subtree of `node`, by making whichever kind of choice comes next.
    fn descend<V: Visitor>(&mut self, node: Node, visitor: &mut V) -> Walked {
        if self.path.len() <= self.split_depth && node.finished == 0 && !visitor.enters(&self.path) {
            return Ok(());
        }
        let Some(&operand) = self.order.get(node.finished) else {
            return if self.problem.is_unrestricted() {
                self.choose_alphabets(0, node, visitor)
            } else {
                self.visit_leaf(node, visitor)
            };
        };
        let Some(entry) = self.partials[operand].open_entries().next() else {
            return self.choose_finals(operand, node, visitor);
        };
        if !visitor.looks_ahead(self.path.len()) {
            return self.branch(operand, entry, node, visitor);
        }
        let excluded_above = self.excluded.len();
        let narrowest = self.narrowest_entry(node, visitor);
        let walked = narrowest.and_then(|(operand, entry)| self.branch(operand, entry, node, visitor));
        for (operand, entry, allowed) in self.excluded.drain(excluded_above..).rev() {
            self.partials[operand].restore(entry, allowed);
        }
        walked
    }

    /// Walks the subtree for each target of `entry`.
    fn branch<V: Visitor>(
        &mut self,
        operand: usize,
        entry: Entry,
        mut node: Node,
        visitor: &mut V,
    ) -> Walked {
        let mut choices = self.partials[operand].choices(entry);
        if V::SAMPLES {
            // A sample is drawn among the choices that survive, so they are all tried first.
            for target in bits(choices) {
                if !self.survives(operand, entry, target, node, UseBound::IfItPays) {
                    choices &= !(1 << target);
                }
                self.report_choice(node, visitor)?;
            }
            let (sample, each_stands_for) = visitor.sample(choices);
            choices = sample;
            node.weight *= each_stands_for;
        }
        let use_bound = if V::SAMPLES { UseBound::Never } else { UseBound::IfItPays };
        let depth = self.path.len();
        for target in bits(choices) {
            let mut walked = Ok(());
            if let Some(child) = self.try_choice(operand, entry, target, node, use_bound) {
                let work_before = self.total_work;
                let (state, letter) = entry;
                self.path.push(Choice {
                    operand: operand as u8,
                    state: state as u8,
                    letter: letter as u8,
                    target: target as u8,
                });
                walked = self.descend(child, visitor);
                self.path.pop();
                self.stats[depth].note_subtree((self.total_work - work_before) / node.weight);
            }
            self.partials[operand].undo();
            walked?;
            if !V::SAMPLES {
                self.report_choice(node, visitor)?;
            }
        }
        Ok(())
    }

    /// Makes a choice, which the caller must undo. Returns the child node, unless the choice is pruned:
    /// by the class, by the limit on moves, by the order of the letters, or by the bound.
    #[inline]
    fn try_choice(
        &mut self,
        operand: usize,
        entry: Entry,
        target: usize,
        node: Node,
        use_bound: UseBound,
    ) -> Option<Node> {
        if !self.partials[operand].choose(entry, target) {
            return None;
        }
        let is_loop = target == entry.0;
        let moves_left = node.moves_left.checked_sub(usize::from(!is_loop))?;
        let mut ties = node.ties;
        for x in bits(node.ties) {
            match compare_all_with_swapped(self.order.iter().map(|&index| &self.partials[index]), x) {
                Some(Ordering::Greater) => return None,
                Some(Ordering::Less) => ties &= !(1 << x),
                Some(Ordering::Equal) | None => {}
            }
        }
        let stats = &mut self.stats[self.path.len()];
        let asks_bound = match use_bound {
            _ if matches!(self.bound, Bound::None) => false,
            UseBound::Always => true,
            UseBound::Never => false,
            UseBound::IfItPays => stats.pays(),
        };
        if asks_bound {
            let is_pruned = self.bound.on(&self.partials, self.shared.cutoff()).is_none();
            let cost = self.bound.take_work();
            stats.note_call(cost, is_pruned);
            self.unreported += cost;
            if is_pruned {
                return None;
            }
        }
        Some(Node { ties, moves_left, ..node })
    }

    /// Whether a choice would not be pruned. It is undone at once.
    fn survives(
        &mut self,
        operand: usize,
        entry: Entry,
        target: usize,
        node: Node,
        use_bound: UseBound,
    ) -> bool {
        let survives = self.try_choice(operand, entry, target, node, use_bound).is_some();
        self.partials[operand].undo();
        survives
    }

    /// Lookahead: finds the open entry with the fewest choices that survive.
    ///
    /// A choice that is pruned here would be pruned anywhere below this node too, in whatever order the
    /// table is filled. So it is excluded until the caller restores it, which sharpens the bound.
    fn narrowest_entry<V: Visitor>(&mut self, node: Node, visitor: &mut V) -> Result<(usize, Entry), GaveUp> {
        let mut open: Vec<(usize, Entry)> = Vec::new();
        for &operand in &self.order[node.finished..] {
            open.extend(self.partials[operand].open_entries().map(|entry| (operand, entry)));
        }
        // The same letter at the state that was just entered is the likeliest to be forced.
        let follow_up =
            self.path.last().map(|last| (last.operand.into(), (last.target.into(), last.letter.into())));
        open.sort_by_key(|&(operand, entry)| {
            (Some((operand, entry)) != follow_up, self.partials[operand].choices(entry).count_ones())
        });
        let mut narrowest = open[0];
        let mut fewest = usize::MAX;
        for (operand, entry) in open {
            let mut survivors = 0;
            for target in bits(self.partials[operand].choices(entry)) {
                if self.survives(operand, entry, target, node, UseBound::Always) {
                    survivors += 1;
                } else {
                    self.excluded.push((operand, entry, self.partials[operand].exclude(entry, target)));
                }
                self.report_choice(node, visitor)?;
                if survivors >= fewest {
                    break;
                }
            }
            if survivors < fewest {
                narrowest = (operand, entry);
                fewest = survivors;
            }
            if fewest <= 1 {
                break;
            }
        }
        Ok(narrowest)
    }

    /// Walks the subtree for each set of final states that makes a complete table a member of its class.
    fn choose_finals<V: Visitor>(&mut self, operand: usize, node: Node, visitor: &mut V) -> Walked {
        let cutoff = self.shared.cutoff();
        if self.profiles_for.replace(cutoff) != Some(cutoff) {
            let of_operand =
                |(index, partial): (usize, &Partial)| self.shared.profiles(index, &partial.skeleton);
            self.profiles = self.partials.iter().enumerate().map(of_operand).collect();
        }
        let Some(most_finals) = self.profiles[operand].iter().map(|profile| profile.others).max() else {
            return Ok(());
        };
        // The ordinary states have all occurred, but a special one may be unreachable.
        let Partial { dfa, skeleton, .. } = &self.partials[operand];
        if skeleton.ordinary < skeleton.states && quick::reachable(dfa) != below(skeleton.states) {
            return Ok(());
        }
        // For a reversal, which has one operand, the bound may list the sets that are worth trying.
        let has_candidates = match &mut self.bound {
            Bound::Preimages(bound) => bound.list_candidates(&self.partials[0], cutoff),
            Bound::Wildcards(_) | Bound::None => false,
        };
        let work = self.bound.take_work();
        self.report(work, node, visitor)?;
        let mut finals = None;
        let mut members = 0.0;
        loop {
            finals = match &mut self.bound {
                Bound::Preimages(bound) if has_candidates => bound.reachability.candidates.pop(),
                _ => next_finals(&self.partials[operand], finals, most_finals),
            };
            if finals.is_none() {
                return Ok(());
            }
            self.partials[operand].set_finals(finals);
            let walked = self.descend_if_member(operand, node, &mut members, visitor);
            self.partials[operand].set_finals(None);
            walked?;
        }
    }

    /// Goes on below an operand that has its final states, if it is what the problem asks for.
    /// `members` counts those with the same table.
    #[inline]
    fn descend_if_member<V: Visitor>(
        &mut self,
        operand: usize,
        node: Node,
        members: &mut f64,
        visitor: &mut V,
    ) -> Walked {
        let Partial { dfa, skeleton, .. } = &self.partials[operand];
        let n = skeleton.states;
        let by_structure = skeleton.structure.is_definition;
        // The walk has enforced the structure, but for `Apart` only a necessary condition.
        let is_surely_in_class = by_structure && !matches!(skeleton.structure.relation, Relation::Apart(_));
        let is_member = self.profiles[operand].contains(&Profile::of(dfa, skeleton))
            && quick::classes(dfa, below(n)) == n
            && self.problem.operands()[operand].conditions.iter().all(|condition| condition.holds(dfa))
            && (is_surely_in_class || quick::in_class(skeleton.class, dfa, &self.evaluator)?);
        let pairs = n * n * dfa.letters();
        let work = if by_structure { MEMBER_WORK + pairs } else { SLOW_CLASS_FACTOR * pairs };
        self.report(work as Work, node, visitor)?;
        if !is_member {
            return Ok(());
        }
        *members += 1.0;
        // When sampling, the i-th set of final states is visited with probability 1/i and weight i.
        let weight = if V::SAMPLES { visitor.one_in(*members) } else { 1.0 };
        if weight == 0.0 {
            return Ok(());
        }
        self.operands[operand].clone_from(&self.partials[operand].dfa);
        self.descend(Node { finished: node.finished + 1, weight: weight * node.weight, ..node }, visitor)
    }

    /// Walks the subtree for each choice of alphabets for the operands from `operand` on.
    ///
    /// A letter outside an operand's alphabet may be given any column, so it is given that of a letter
    /// inside. Hence only letters whose column is repeated are left out, and never all with one column.
    fn choose_alphabets<V: Visitor>(&mut self, operand: usize, node: Node, visitor: &mut V) -> Walked {
        let Some(dfa) = self.operands.get(operand) else {
            let in_no_alphabet = self.operands.iter().fold(u64::MAX, |all, dfa| all & dfa.foreign());
            return if in_no_alphabet == 0 { self.visit_leaf(node, visitor) } else { Ok(()) };
        };
        // A letter that is in no word can be neither in the alphabet nor a repeat of one that is.
        if quick::idle_letters(dfa) != 0 {
            return Ok(());
        }
        let letters = dfa.letters();
        let same_column = |x: usize, y: usize| (0..dfa.states()).all(|q| dfa.next(q, x) == dfa.next(q, y));
        let alike: Vec<u64> =
            (0..letters).map(|x| set_of((0..letters).filter(|&y| same_column(x, y)))).collect();
        let repeated = set_of((0..letters).filter(|&x| alike[x].count_ones() > 1));
        let mut left_out = 0u64;
        loop {
            self.report(ALPHABET_WORK, node, visitor)?;
            if alike.iter().all(|letters| letters & !left_out != 0) {
                self.operands[operand].mark_foreign(left_out);
                self.choose_alphabets(operand + 1, node, visitor)?;
            }
            if left_out == repeated {
                return Ok(());
            }
            // This steps through the subsets of `repeated` in the order of their numbers.
            left_out = left_out.wrapping_sub(repeated) & repeated;
        }
    }

    fn visit_leaf<V: Visitor>(&mut self, node: Node, visitor: &mut V) -> Walked {
        visitor.visit(&self.operands, &mut self.evaluator)?;
        let work = self.evaluator.take_work();
        self.report(work, node, visitor)
    }
}
