//! Each operation by its textbook construction. Every function takes and returns minimal DFAs.

use super::{Plain, State, TooLarge, set};
use crate::automata::{Binary, Boolean, Constant, Dfa, Expression, Measure, Operation, Side, Unary};

type Built = Result<Dfa, TooLarge>;

fn image(dfa: &Dfa, states: &[usize], letter: usize) -> State {
    set(states.iter().map(|&q| dfa.next(q, letter)))
}

fn has_final(dfa: &Dfa, states: &[usize]) -> bool {
    states.iter().any(|&q| dfa.is_final(q))
}

impl Plain {
    /// The size of the result of `operation`.
    pub fn measure(
        &mut self,
        measure: Measure,
        operation: &Operation,
        operands: &[Dfa],
    ) -> Result<usize, TooLarge> {
        let mut result = self.evaluate(operation.expression(), operands, operation.is_unrestricted())?;
        if operation.is_unrestricted() {
            let own = self.occurring_letters(&result);
            self.letters = own.len();
            result =
                self.build(vec![0], |q, x| vec![result.next(q[0], own[x])], |q| result.is_final(q[0]))?;
        }
        match measure {
            Measure::Kappa => Ok(result.states()),
            Measure::Semigroup => Ok(self.semigroup(&result)?.len()),
        }
    }

    /// The value of `expression`, as a DFA over all the letters. With `unrestricted`, a unary operation
    /// is taken over the letters that occur in its argument.
    fn evaluate(&mut self, expression: &Expression, operands: &[Dfa], unrestricted: bool) -> Built {
        match expression {
            Expression::Operand(index) => self.over(&operands[*index], |x| operands[*index].has_letter(x)),
            Expression::Constant(Constant::Empty) => self.by_length(|_| false),
            Expression::Constant(Constant::EmptyWord) => self.by_length(|length| length == 0),
            Expression::Constant(Constant::Letters) => self.by_length(|length| length == 1),
            Expression::Unary(op, argument) => {
                let l = self.evaluate(argument, operands, unrestricted)?;
                let result = self.unary(*op, &l)?;
                if !unrestricted {
                    return Ok(result);
                }
                let own = self.occurring_letters(&l);
                self.over(&result, |x| own.contains(&x))
            }
            Expression::Binary(op, left, right) => {
                let k = self.evaluate(left, operands, unrestricted)?;
                let l = self.evaluate(right, operands, unrestricted)?;
                self.binary(*op, &k, &l)
            }
        }
    }

    /// The letters that occur in the words of a minimal DFA. All its states but a non-final sink
    /// accept some word.
    pub fn occurring_letters(&self, l: &Dfa) -> Vec<usize> {
        let is_live = |q: usize| l.is_final(q) || (0..self.letters).any(|x| l.next(q, x) != q);
        let live: Vec<bool> = (0..l.states()).map(is_live).collect();
        (0..self.letters).filter(|&x| (0..l.states()).any(|q| live[l.next(q, x)])).collect()
    }

    /// The words of `l` whose letters are all `allowed`. `l` need not be minimal.
    pub(super) fn over(&mut self, l: &Dfa, allowed: impl Fn(usize) -> bool) -> Built {
        let step = |states: &[usize], x| if allowed(x) { image(l, states, x) } else { Vec::new() };
        self.build(vec![l.initial()], step, |states| has_final(l, states))
    }

    /// The words whose length `accepts`, where 2 stands for every greater length too.
    fn by_length(&mut self, accepts: impl Fn(usize) -> bool) -> Built {
        self.build(vec![0], |length, _| vec![(length[0] + 1).min(2)], |length| accepts(length[0]))
    }

    /// The words that lead from one of `starts` to a state that `accepts`.
    fn between(&mut self, l: &Dfa, starts: State, accepts: impl Fn(usize) -> bool) -> Built {
        self.build(starts, |states, x| image(l, states, x), |states| states.iter().any(|&q| accepts(q)))
    }

    fn unary(&mut self, op: Unary, l: &Dfa) -> Built {
        match op {
            Unary::Plus => self.plus(l),
            Unary::Star => self.star(l),
            Unary::Reverse => self.reverse(l),
            Unary::Complement => self.complement(l),
            Unary::Square => self.product(l, l),
            Unary::Power(exponent) => {
                let mut power = l.clone();
                for _ in 1..exponent {
                    power = self.product(&power, l)?;
                }
                Ok(power)
            }
            Unary::Root(exponent) => self.root(l, exponent),
            Unary::CyclicShift => self.cyclic_shift(l),
            Unary::Boundary => {
                let inside = self.star(l)?;
                let complement = self.complement(l)?;
                let outside = self.star(&complement)?;
                self.boolean(Boolean::Intersection, &inside, &outside)
            }
            Unary::Closure(side) => self.at_or_above(side, l),
            Unary::Parts(side) => self.at_or_below(side, l),
            Unary::MinimalGenerator(side) => {
                let above = self.strictly_above(side, l)?;
                self.boolean(Boolean::Difference, l, &above)
            }
        }
    }

    fn binary(&mut self, op: Binary, k: &Dfa, l: &Dfa) -> Built {
        match op {
            Binary::Boolean(rule) => self.boolean(rule, k, l),
            Binary::Product => self.product(k, l),
            Binary::Shuffle => self.shuffle(k, l),
            Binary::LeftQuotient => self.left_quotient(k, l),
            Binary::RightQuotient => self.right_quotient(k, l),
            Binary::Cut => self.cut(k, l),
        }
    }

    pub(super) fn boolean(&mut self, rule: Boolean, k: &Dfa, l: &Dfa) -> Built {
        let accepts = |pair: &[usize]| {
            let (in_k, in_l) = (k.is_final(pair[0]), l.is_final(pair[1]));
            match rule {
                Boolean::Union => in_k || in_l,
                Boolean::Intersection => in_k && in_l,
                Boolean::Difference => in_k && !in_l,
                Boolean::SymmetricDifference => in_k != in_l,
            }
        };
        let step = |pair: &[usize], x| vec![k.next(pair[0], x), l.next(pair[1], x)];
        self.build(vec![k.initial(), l.initial()], step, accepts)
    }

    fn complement(&mut self, l: &Dfa) -> Built {
        self.between(l, vec![l.initial()], |q| !l.is_final(q))
    }

    /// A state is that of K, followed by the set of L's states after each prefix in K.
    fn product(&mut self, k: &Dfa, l: &Dfa) -> Built {
        let enter = |p: usize, mut states: State| {
            if k.is_final(p) {
                states.push(l.initial());
            }
            let mut state = set(states);
            state.insert(0, p);
            state
        };
        let step = |state: &[usize], x| enter(k.next(state[0], x), image(l, &state[1..], x));
        self.build(enter(k.initial(), Vec::new()), step, |state| has_final(l, &state[1..]))
    }

    /// A state is the set of L's states after each product of words of L.
    fn plus(&mut self, l: &Dfa) -> Built {
        let step = |states: &[usize], x| {
            let mut next = image(l, states, x);
            if has_final(l, &next) {
                next.push(l.initial());
            }
            set(next)
        };
        self.build(vec![l.initial()], step, |states| has_final(l, states))
    }

    fn star(&mut self, l: &Dfa) -> Built {
        let plus = self.plus(l)?;
        let empty_word = self.by_length(|length| length == 0)?;
        self.boolean(Boolean::Union, &plus, &empty_word)
    }

    /// A state is the set of L's states that accept the reverse of the word so far.
    fn reverse(&mut self, l: &Dfa) -> Built {
        self.spend(l.states() * self.letters)?;
        let mut sources = vec![vec![Vec::new(); l.states()]; self.letters];
        for (from, x, to) in l.transitions() {
            sources[x][to].push(from);
        }
        let step = |states: &[usize], x: usize| set(states.iter().flat_map(|&q| &sources[x][q]).copied());
        self.build(l.finals().collect(), step, |states| states.contains(&l.initial()))
    }

    /// A state is the map of the word so far.
    fn root(&mut self, l: &Dfa, exponent: u8) -> Built {
        let step = |map: &[usize], x| map.iter().map(|&q| l.next(q, x)).collect();
        let accepts = |map: &[usize]| l.is_final((0..exponent).fold(l.initial(), |q, _| map[q]));
        self.build((0..l.states()).collect(), step, accepts)
    }

    /// The union, over the states s, of the words that s accepts followed by those that lead to s.
    fn cyclic_shift(&mut self, l: &Dfa) -> Built {
        let mut union = self.by_length(|_| false)?;
        for s in 0..l.states() {
            let from_s = self.between(l, vec![s], |q| l.is_final(q))?;
            let to_s = self.between(l, vec![l.initial()], |q| q == s)?;
            let shifted = self.product(&from_s, &to_s)?;
            union = self.boolean(Boolean::Union, &union, &shifted)?;
        }
        Ok(union)
    }

    /// A state is a set of pairs (p, q), each written as p·n + q. A letter moves either side.
    fn shuffle(&mut self, k: &Dfa, l: &Dfa) -> Built {
        let n = l.states();
        let step = |pairs: &[usize], x| {
            let mut next = Vec::new();
            for pair in pairs {
                let (p, q) = (pair / n, pair % n);
                next.extend([k.next(p, x) * n + q, p * n + l.next(q, x)]);
            }
            set(next)
        };
        let accepts = |pairs: &[usize]| pairs.iter().any(|pair| k.is_final(pair / n) && l.is_final(pair % n));
        self.build(vec![k.initial() * n + l.initial()], step, accepts)
    }

    /// The pairs of states that words lead to from state `p` of K and the initial state of L.
    fn pairs_from(&mut self, k: &Dfa, p: usize, l: &Dfa) -> Result<Vec<State>, TooLarge> {
        let step = |pair: &[usize], x| vec![k.next(pair[0], x), l.next(pair[1], x)];
        Ok(self.explore(vec![vec![p, l.initial()]], step)?.0)
    }

    /// K, started in every state that a word of L leads to.
    fn left_quotient(&mut self, k: &Dfa, l: &Dfa) -> Built {
        let pairs = self.pairs_from(k, k.initial(), l)?;
        let starts = set(pairs.iter().filter(|pair| l.is_final(pair[1])).map(|pair| pair[0]));
        self.between(k, starts, |p| k.is_final(p))
    }

    /// K, with every state final that accepts a word of L.
    fn right_quotient(&mut self, k: &Dfa, l: &Dfa) -> Built {
        let mut accepts = Vec::new();
        for p in 0..k.states() {
            let pairs = self.pairs_from(k, p, l)?;
            accepts.push(pairs.iter().any(|pair| k.is_final(pair[0]) && l.is_final(pair[1])));
        }
        self.between(k, vec![k.initial()], |p| accepts[p])
    }

    /// A state is that of K, followed by L's state since the last prefix in K if there was one.
    fn cut(&mut self, k: &Dfa, l: &Dfa) -> Built {
        let enter = |p: usize, since: State| {
            if k.is_final(p) { vec![p, l.initial()] } else { [vec![p], since].concat() }
        };
        let step = |state: &[usize], x| enter(k.next(state[0], x), image(l, &state[1..], x));
        self.build(enter(k.initial(), Vec::new()), step, |state| has_final(l, &state[1..]))
    }

    /// LΣ*, Σ*L, Σ*LΣ* or L ⧢ Σ*.
    pub(super) fn at_or_above(&mut self, side: Side, l: &Dfa) -> Built {
        let all = self.by_length(|_| true)?;
        match side {
            Side::Right => self.product(l, &all),
            Side::Left => self.product(&all, l),
            Side::TwoSided => {
                let right = self.product(l, &all)?;
                self.product(&all, &right)
            }
            Side::AllSided => self.shuffle(l, &all),
        }
    }

    /// The words that are one letter above a word at or above a word of L.
    pub(super) fn strictly_above(&mut self, side: Side, l: &Dfa) -> Built {
        let above = self.at_or_above(side, l)?;
        let letter = self.by_length(|length| length == 1)?;
        match side {
            Side::Right => self.product(&above, &letter),
            Side::Left => self.product(&letter, &above),
            Side::TwoSided => {
                let right = self.product(&above, &letter)?;
                let left = self.product(&letter, &above)?;
                self.boolean(Boolean::Union, &right, &left)
            }
            Side::AllSided => self.shuffle(&above, &letter),
        }
    }

    /// The prefixes, suffixes, factors or subwords of the words of L.
    pub(super) fn at_or_below(&mut self, side: Side, l: &Dfa) -> Built {
        let all = self.by_length(|_| true)?;
        match side {
            Side::Right => self.right_quotient(l, &all),
            Side::Left => self.left_quotient(l, &all),
            Side::TwoSided => {
                let prefixes = self.right_quotient(l, &all)?;
                self.left_quotient(&prefixes, &all)
            }
            Side::AllSided => self.subwords(l),
        }
    }

    /// A state is the set of L's states after any word that has the word so far as a subword.
    fn subwords(&mut self, l: &Dfa) -> Built {
        let mut later = Vec::new();
        for q in 0..l.states() {
            later.push(self.reachable(l, &[q])?);
        }
        let step = |states: &[usize], x| set(image(l, states, x).iter().flat_map(|&q| &later[q]).copied());
        self.build(later[l.initial()].clone(), step, |states| has_final(l, states))
    }
}
