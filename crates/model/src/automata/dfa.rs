//! Complete deterministic automata over the letters `0..k`.

/// A word, as the numbers of its letters.
pub type Word = Vec<usize>;

/// A complete DFA. States and letters are numbers from 0; their names live with whoever shows them.
#[derive(Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Dfa {
    pub letters: usize,
    pub initial: usize,
    pub finals: Vec<bool>,
    /// `next[q * letters + x]` is where letter x takes state q.
    pub next: Vec<u32>,
    /// Where operands have different alphabets, a bit for each letter that is not in this one's.
    /// Each such letter repeats one that is, so the table has the same size, class and minimality.
    foreign: u64,
}

impl Clone for Dfa {
    fn clone(&self) -> Self {
        let mut copy = Dfa::default();
        copy.clone_from(self);
        copy
    }

    // The derived one would allocate, and the search loops copy automata all the time.
    fn clone_from(&mut self, source: &Self) {
        self.letters = source.letters;
        (self.initial, self.foreign) = (source.initial, source.foreign);
        self.finals.clone_from(&source.finals);
        self.next.clone_from(&source.next);
    }
}

impl Dfa {
    /// The most letters of operands with different alphabets.
    pub const MAX_UNRESTRICTED_LETTERS: usize = u64::BITS as usize;

    /// A DFA with initial state 0, no final state, and a loop for every transition.
    pub fn new(states: usize, letters: usize) -> Dfa {
        Dfa::from_fn(states, letters, |q, _| q, |_| false)
    }

    /// A DFA with initial state 0, where letter x takes q to `next(q, x)`.
    pub fn from_fn(
        states: usize,
        letters: usize,
        mut next: impl FnMut(usize, usize) -> usize,
        is_final: impl FnMut(usize) -> bool,
    ) -> Dfa {
        Dfa {
            letters,
            initial: 0,
            foreign: 0,
            finals: (0..states).map(is_final).collect(),
            next: (0..states * letters).map(|i| next(i / letters, i % letters) as u32).collect(),
        }
    }

    pub fn states(&self) -> usize {
        self.finals.len()
    }

    pub fn letters(&self) -> usize {
        self.letters
    }

    pub fn initial(&self) -> usize {
        self.initial
    }

    #[inline]
    pub fn next(&self, state: usize, letter: usize) -> usize {
        self.next[state * self.letters + letter] as usize
    }

    #[inline]
    pub fn is_final(&self, state: usize) -> bool {
        self.finals[state]
    }

    pub fn finals(&self) -> impl Iterator<Item = usize> {
        (0..self.states()).filter(|&q| self.finals[q])
    }

    /// Every `(source, letter, target)`.
    pub fn transitions(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        (0..self.states()).flat_map(move |q| (0..self.letters).map(move |x| (q, x, self.next(q, x))))
    }

    pub fn set_initial(&mut self, state: usize) {
        self.initial = state;
    }

    #[inline]
    pub fn set_next(&mut self, state: usize, letter: usize, target: usize) {
        self.next[state * self.letters + letter] = target as u32;
    }

    #[inline]
    pub fn set_final(&mut self, state: usize, is_final: bool) {
        self.finals[state] = is_final;
    }

    /// The number of transitions that are not loops.
    pub fn moves(&self) -> usize {
        self.transitions().filter(|&(q, x, r)| q != r && self.has_letter(x)).count()
    }

    pub fn is_sink(&self, state: usize) -> bool {
        (0..self.letters).all(|x| self.next(state, x) == state)
    }

    /// The same states over other letters: new letter i acts as old letter `kept[i]`.
    pub fn with_letters(&self, kept: &[usize]) -> Dfa {
        let mut dfa =
            Dfa::from_fn(self.states(), kept.len(), |q, x| self.next(q, kept[x]), |q| self.finals[q]);
        dfa.initial = self.initial;
        dfa.foreign = (0..kept.len()).filter(|&x| !self.has_letter(kept[x])).map(|x| 1 << x).sum();
        dfa
    }

    pub fn has_letter(&self, letter: usize) -> bool {
        letter >= Dfa::MAX_UNRESTRICTED_LETTERS || self.foreign >> letter & 1 == 0
    }

    /// A bit for each letter outside its alphabet.
    pub fn foreign(&self) -> u64 {
        self.foreign
    }

    /// Takes these letters out of its alphabet, and makes them repeat the first that is left.
    pub fn set_foreign(&mut self, letters: u64) {
        self.foreign = letters;
        let own = (letters.trailing_ones() as usize).min(self.letters.saturating_sub(1));
        for x in super::bits(letters) {
            (0..self.states()).for_each(|q| self.set_next(q, x, self.next(q, own)));
        }
    }

    /// As [`Dfa::set_foreign`], for letters that repeat another already.
    pub fn mark_foreign(&mut self, letters: u64) {
        self.foreign = letters;
    }

    pub fn own_letters(&self) -> Vec<usize> {
        (0..self.letters).filter(|&x| self.has_letter(x)).collect()
    }

    /// The same language over all its letters: one more state takes those that `keeps` refuses.
    pub fn confined(&self, keeps: impl Fn(usize) -> bool) -> Dfa {
        let n = self.states();
        let next = |q, x| if q < n && keeps(x) { self.next(q, x) } else { n };
        let dfa = Dfa::from_fn(n + 1, self.letters, next, |q| q < n && self.finals[q]);
        Dfa { initial: self.initial, ..dfa }
    }

    /// For each state, whether it accepts some word.
    pub fn live(&self) -> Vec<bool> {
        // The transitions into each state, as linked lists.
        let (mut last, mut before) = (vec![u32::MAX; self.states()], Vec::with_capacity(self.next.len()));
        for (index, &target) in self.next.iter().enumerate() {
            before.push(std::mem::replace(&mut last[target as usize], index as u32));
        }
        let (mut live, mut stack): (_, Vec<usize>) = (self.finals.clone(), self.finals().collect());
        while let Some(target) = stack.pop() {
            let mut index = last[target];
            while let Some(&earlier) = before.get(index as usize) {
                let source = index as usize / self.letters;
                stack.extend((!std::mem::replace(&mut live[source], true)).then_some(source));
                index = earlier;
            }
        }
        live
    }

    /// The letters that occur in its words. Every state must be reachable.
    pub fn occurring(&self) -> Vec<usize> {
        let live = self.live();
        let occurs = |&x: &usize| self.has_letter(x) && (0..self.states()).any(|q| live[self.next(q, x)]);
        (0..self.letters).filter(occurs).collect()
    }

    /// A shortest word that leads from `start` to a state that is `wanted`.
    pub fn shortest_word(&self, start: usize, wanted: impl Fn(usize) -> bool) -> Option<Word> {
        let mut came_from = vec![None; self.states()];
        let order = self.breadth_first_from(start);
        order.iter().for_each(|&(q, from)| came_from[q] = from);
        order.iter().find(|&&(q, _)| wanted(q)).map(|&(q, _)| spell_back(&came_from, q))
    }

    /// The reachable states in breadth-first order, each with the state and letter that first
    /// reach it. Following those links back spells a shortest word.
    pub fn breadth_first(&self) -> Vec<(usize, Option<(usize, usize)>)> {
        self.breadth_first_from(self.initial)
    }

    pub fn breadth_first_from(&self, start: usize) -> Vec<(usize, Option<(usize, usize)>)> {
        let mut seen = vec![false; self.states()];
        seen[start] = true;
        let mut order = vec![(start, None)];
        let mut head = 0;
        while let Some(&(q, _)) = order.get(head) {
            head += 1;
            for x in 0..self.letters {
                let r = self.next(q, x);
                if !std::mem::replace(&mut seen[r], true) {
                    order.push((r, Some((q, x))));
                }
            }
        }
        order
    }

    /// The reachable part, with old state `order[i]` as state i. `order` starts at the initial state.
    pub fn renumbered(&self, order: &[usize]) -> Dfa {
        let mut number = vec![0; self.states()];
        for (i, &q) in order.iter().enumerate() {
            number[q] = i;
        }
        let next = |i: usize, x| number[self.next(order[i], x)];
        Dfa {
            foreign: self.foreign,
            ..Dfa::from_fn(order.len(), self.letters, next, |i| self.finals[order[i]])
        }
    }

    /// The reachable part numbered breadth-first: equal for minimal DFAs of one language.
    pub fn canonical(&self) -> Dfa {
        let order: Vec<usize> = self.breadth_first().into_iter().map(|(q, _)| q).collect();
        self.renumbered(&order)
    }

    /// Empties the automaton, keeping its buffers, for a construction to fill state by state.
    pub fn reset(&mut self, letters: usize) {
        self.letters = letters;
        (self.initial, self.foreign) = (0, 0);
        self.finals.clear();
        self.next.clear();
    }
}

/// The word that leads to `last`, given for each state the one before it and the letter between.
pub fn spell_back(came_from: &[Option<(usize, usize)>], last: usize) -> Word {
    let steps = std::iter::successors(came_from[last], |&(before, _)| came_from[before]);
    let mut word: Word = steps.map(|(_, letter)| letter).collect();
    word.reverse();
    word
}

/// `a`, `b`, …, or `a1`, `a2`, … when there are more than 26.
pub fn letter_names(letters: usize) -> Vec<String> {
    if letters <= 26 {
        ('a'..='z').take(letters).map(String::from).collect()
    } else {
        (1..=letters).map(|i| format!("a{i}")).collect()
    }
}

/// A word in the names of its letters, set apart by blanks if a name is longer than a character.
pub fn spell(word: &[usize], alphabet: &[String]) -> String {
    if word.is_empty() {
        return "ε".to_owned();
    }
    let gap = if alphabet.iter().all(|name| name.chars().count() == 1) { "" } else { " " };
    word.iter().map(|&x| alphabet[x].as_str()).collect::<Vec<_>>().join(gap)
}
