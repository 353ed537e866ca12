//! The DFAs of a pattern in WS1S. A state is a number, and `l` is the index of an operand.

use crate::notation::{Image, Origin, Place, Position, Range, SizeVariable, Span, Uniform, UniformFactor};
use crate::proof::logic::{Logic, M, N, Point, Sentence, Var, all, any, at_most, below, equal};

const ZERO: Point = Point(None, 0);

/// The operands of a pattern at every size.
#[derive(Clone, Copy)]
pub struct Operands<'a> {
    pub logic: &'a Logic,
    pub pattern: &'a Uniform,
}

/// A letter of the pattern. One with an index comes with the variable that holds its value.
#[derive(Clone, Copy)]
pub struct Letter {
    pub number: usize,
    pub index: Option<Var>,
}

/// A place as a term of the logic.
pub fn point(place: Place) -> Point {
    match place.variable {
        None => Point(None, place.offset),
        Some(SizeVariable::M) => Point(Some(M), place.offset),
        Some(SizeVariable::N) => Point(Some(N), place.offset),
    }
}

/// low ≤ q ≤ high
fn within(q: Var, [low, high]: Span) -> Sentence {
    at_most(point(low), q) & at_most(q, point(high))
}

/// The variables of the indices that are in scope within a factor.
#[derive(Clone, Copy)]
struct Scope {
    letter: Option<Var>,
    factor: Option<Var>,
}

impl Scope {
    fn point(self, Position { origin, offset }: Position) -> Point {
        match origin {
            Origin::Zero => Point(None, offset),
            Origin::Size(size) => point(Place { variable: Some(size), offset }),
            Origin::LetterIndex => Point(Some(self.letter.expect("the letter has an index")), offset),
            Origin::FactorIndex => Point(Some(self.factor.expect("the factor has an index")), offset),
        }
    }

    /// low ≤ q ≤ high
    fn within(self, q: Var, [low, high]: Range) -> Sentence {
        at_most(self.point(low), q) & at_most(q, self.point(high))
    }
}

impl Operands<'_> {
    /// `body` holds of the letter with this number or, if it has an index, for some value of that.
    pub fn some_instance(self, number: usize, body: impl FnOnce(Letter) -> Sentence) -> Sentence {
        match self.pattern.indices[number] {
            None => body(Letter { number, index: None }),
            Some(values) => self.logic.some(|i| within(i, values) & body(Letter { number, index: Some(i) })),
        }
    }

    /// `body` holds of some letter of the alphabet.
    pub fn some_letter(self, body: impl Fn(Letter) -> Sentence) -> Sentence {
        any((0..self.pattern.alphabet.len()).map(|number| self.some_instance(number, &body)))
    }

    /// `body` holds of every letter of the alphabet.
    pub fn every_letter(self, body: impl Fn(Letter) -> Sentence) -> Sentence {
        !self.some_letter(|x| !body(x))
    }

    /// As [`Logic::call`], for a body that also reads the indices of `word`.
    pub fn call(
        self,
        name: &'static str,
        word: &[Letter],
        arguments: &[Var],
        body: impl FnOnce(&[Letter], &[Var]) -> Sentence,
    ) -> Sentence {
        let indices: Vec<Var> = word.iter().filter_map(|letter| letter.index).collect();
        self.logic.call(name, &[&indices, arguments].concat(), |given| {
            let (indices, arguments) = given.split_at(indices.len());
            let mut word = word.to_vec();
            for (index, &fresh) in word.iter_mut().filter_map(|letter| letter.index.as_mut()).zip(indices) {
                *index = fresh;
            }
            body(&word, arguments)
        })
    }

    /// The operand's number of states.
    fn size(self, l: usize) -> Point {
        point(Place { variable: Some(self.pattern.operands[l].size), offset: 0 })
    }

    pub fn is_state(self, l: usize, q: Var) -> Sentence {
        below(q, self.size(l))
    }

    pub fn is_initial(self, l: usize, q: Var) -> Sentence {
        equal(q, point(self.pattern.operands[l].initial))
    }

    pub fn is_final(self, l: usize, q: Var) -> Sentence {
        let finals = &self.pattern.operands[l].finals;
        self.logic.call("final", &[q], |v| any(finals.iter().map(|&span| within(v[0], span))))
    }

    /// q is final if `wanted`, and otherwise it is not.
    pub fn has_finality(self, l: usize, q: Var, wanted: bool) -> Sentence {
        self.is_final(l, q).iff(Sentence::Constant(wanted))
    }

    /// `body` holds within the factor or, if it has an index, for some value of that.
    fn for_some_value(
        self,
        x: Letter,
        factor: &UniformFactor,
        body: impl FnOnce(Scope) -> Sentence,
    ) -> Sentence {
        let outer = Scope { letter: x.index, factor: None };
        match factor.index {
            None => body(outer),
            Some(values) => {
                self.logic.some(|j| outer.within(j, values) & body(Scope { factor: Some(j), ..outer }))
            }
        }
    }

    /// p is a state, and the letter takes it to q.
    ///
    /// For `(1→...→n-1)` this is: p < n, and either 1 ≤ p ≤ n−2 and q = p+1, or p is outside that
    /// range and q = p.
    pub fn edge(self, l: usize, letter: Letter, p: Var, q: Var) -> Sentence {
        self.call("edge", &[letter], &[p, q], |word, v| {
            let (x, p, q) = (word[0], v[0], v[1]);
            let mut is_moved = Sentence::Constant(false);
            let mut moves_to_q = Sentence::Constant(false);
            for factor in &self.pattern.operands[l].letters[x.number] {
                for &(range, image) in &factor.moves {
                    let image = |scope: Scope| match image {
                        Image::To(position) => scope.point(position),
                        Image::Shift(step) => Point(Some(p), step),
                    };
                    is_moved = is_moved | self.for_some_value(x, factor, |scope| scope.within(p, range));
                    moves_to_q = moves_to_q
                        | self.for_some_value(x, factor, |scope| {
                            scope.within(p, range) & equal(q, image(scope))
                        });
                }
            }
            self.is_state(l, p) & (moves_to_q | (!is_moved & equal(p, q)))
        })
    }

    /// Some letter takes the state p to q.
    pub fn is_successor(self, l: usize, p: Var, q: Var) -> Sentence {
        self.logic.call("successor", &[p, q], |v| self.some_letter(|x| self.edge(l, x, v[0], v[1])))
    }

    /// A word, which may be empty, leads from the state p to q.
    pub fn reaches(self, l: usize, p: Var, q: Var) -> Sentence {
        self.logic.call("reaches", &[p, q], |v| self.has_path(v[0], v[1], |a, b| self.is_successor(l, a, b)))
    }

    /// q is in every finite set that has p and is closed under `step`. So it is reached by steps, if those
    /// stay among the finitely many states.
    pub fn has_path(self, p: Var, q: Var, step: impl FnOnce(Var, Var) -> Sentence) -> Sentence {
        let logic = self.logic;
        logic.all_sets(1, |set| {
            let has = |q| Sentence::Member(q, set[0]);
            let is_closed = logic.every(|a| logic.every(|b| (has(a) & step(a, b)).implies(has(b))));
            (has(p) & is_closed).implies(has(q))
        })
    }

    /// Every letter fixes the state q, and q is final exactly if `accepting`.
    pub fn is_sink(self, l: usize, accepting: bool, q: Var) -> Sentence {
        self.logic.call("sink", &[q], |v| {
            let q = v[0];
            self.every_letter(|x| self.edge(l, x, q, q)) & self.has_finality(l, q, accepting)
        })
    }

    /// The pattern describes a DFA: the index of each letter has a value and none is negative, each range
    /// fits the states, and no letter gives a state two images. Then [`Operands::edge`] is the DFA's
    /// transition function.
    pub fn is_well_formed(self, l: usize) -> Sentence {
        let operand = &self.pattern.operands[l];
        let mut ranges_fit = Sentence::Constant(true);
        for &[low, high] in &operand.written {
            ranges_fit = ranges_fit & self.fits(l, point(low), point(high));
        }
        for &[low, high] in self.pattern.indices.iter().flatten() {
            ranges_fit = ranges_fit & (at_most(ZERO, point(low)) & at_most(point(low), point(high)));
        }
        let is_faulty = |x: Letter| {
            let misfits = operand.letters[x.number].iter().map(|factor| self.has_misfit(l, x, factor));
            any(misfits) | self.has_two_images(l, x)
        };
        ranges_fit & !self.some_letter(is_faulty)
    }

    /// The range has a state, and lies within the states.
    fn fits(self, l: usize, low: Point, high: Point) -> Sentence {
        at_most(ZERO, low) & at_most(low, high) & below(high, self.size(l))
    }

    /// The index of the factor takes a negative value, or a range with an index does not fit.
    fn has_misfit(self, l: usize, x: Letter, factor: &UniformFactor) -> Sentence {
        let mut has_misfit = Sentence::Constant(false);
        if let Some(values) = factor.index {
            let [low, high] = values.map(|end| Scope { letter: x.index, factor: None }.point(end));
            has_misfit = below(low, ZERO) & at_most(low, high);
        }
        let all_fit = |scope: Scope| {
            all(factor.written.iter().map(|written| {
                let [low, high] = written.range.map(|end| scope.point(end));
                self.fits(l, low, high) | (Sentence::Constant(written.may_be_empty) & below(high, low))
            }))
        };
        has_misfit | self.for_some_value(x, factor, |scope| !all_fit(scope))
    }

    /// ∃p ∃q ∃r: x takes p to q and to r, and q < r.
    fn has_two_images(self, l: usize, x: Letter) -> Sentence {
        let logic = self.logic;
        logic.some(|p| {
            logic.some(|q| self.edge(l, x, p, q) & logic.some(|r| self.edge(l, x, p, r) & below(q, r)))
        })
    }
}
