//! Complete deterministic automata over the letters `0..k`.

/// A word, as the numbers of its letters.
pub type Word = Vec<usize>;

/// A complete DFA. States and letters are numbers from 0; their names live with whoever shows them.
#[derive(Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Dfa {
    pub(super) letters: usize,
    pub(super) initial: usize,
    pub(super) finals: Vec<bool>,
    /// `next[q * letters + x]` is where letter x takes state q.
    pub(super) next: Vec<u32>,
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
        self.initial = source.initial;
        self.finals.clone_from(&source.finals);
        self.next.clone_from(&source.next);
    }
}

impl Dfa {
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
        self.transitions().filter(|&(q, _, r)| q != r).count()
    }

    pub fn is_sink(&self, state: usize) -> bool {
        (0..self.letters).all(|x| self.next(state, x) == state)
    }

    /// The same states over other letters: new letter i acts as old letter `kept[i]`.
    pub fn with_letters(&self, kept: &[usize]) -> Dfa {
        let mut dfa =
            Dfa::from_fn(self.states(), kept.len(), |q, x| self.next(q, kept[x]), |q| self.finals[q]);
        dfa.initial = self.initial;
        dfa
    }

    /// The reachable states in breadth-first order, each with the state and letter that first
    /// reach it. Following those links back spells a shortest word.
    pub fn breadth_first(&self) -> Vec<(usize, Option<(usize, usize)>)> {
        let mut seen = vec![false; self.states()];
        seen[self.initial] = true;
        let mut order = vec![(self.initial, None)];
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
        Dfa::from_fn(order.len(), self.letters, next, |i| self.finals[order[i]])
    }

    /// The reachable part numbered breadth-first: equal for minimal DFAs of one language.
    pub fn canonical(&self) -> Dfa {
        let order: Vec<usize> = self.breadth_first().into_iter().map(|(q, _)| q).collect();
        self.renumbered(&order)
    }

    /// Empties the automaton, keeping its buffers, for a construction to fill state by state.
    pub(super) fn reset(&mut self, letters: usize) {
        self.letters = letters;
        self.initial = 0;
        self.finals.clear();
        self.next.clear();
    }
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
