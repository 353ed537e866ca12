//! One description for each operation: the machine of its result, from those of its arguments.
//!
//! `encodings/descriptions.md` argues each construction and each fact. Nothing here is shared
//! with the native engine, which checks the witnesses.

use super::EncodeError;
use super::circuit::Circuit;
use super::machine::{MAX_NODES, Machine, Pattern, Test, members, node, nodes_below};
use super::operand::Table;
use crate::automata::{Binary, Boolean, Expression, Side, Unary};
use crate::problem::Special;
use crate::solver::Lit;

type Described = Result<Machine, EncodeError>;

/// The machine of `expression`, with everything that can be inferred about its sets.
pub fn describe(circuit: &mut Circuit, expression: &Expression, operands: &[Table]) -> Described {
    let mut describer = Describer { circuit, operands, letters: operands[0].letters };
    let machine = match expression {
        Expression::Unary(Unary::MinimalGenerator(side), ideal)
            if let Expression::Operand(index) = **ideal =>
        {
            describer.generator(*side, &operands[index])?
        }
        _ => describer.tested(expression)?,
    };
    Ok(super::infer::complete(machine))
}

struct Describer<'a> {
    circuit: &'a mut Circuit,
    operands: &'a [Table],
    letters: usize,
}

/// A plain NFA, with its accepting literals at hand.
struct Plain {
    machine: Machine,
    accepting: Vec<Lit>,
}

impl std::ops::Deref for Plain {
    type Target = Machine;

    fn deref(&self) -> &Machine {
        &self.machine
    }
}

impl TryFrom<Machine> for Plain {
    type Error = EncodeError;

    fn try_from(machine: Machine) -> Result<Plain, EncodeError> {
        Ok(Plain { accepting: machine.accepting().ok_or(EncodeError::NotAnNfa)?, machine })
    }
}

fn admit(nodes: usize) -> Result<(), EncodeError> {
    if nodes > MAX_NODES { Err(EncodeError::TooManyNodes(nodes)) } else { Ok(()) }
}

fn reverse_of(expression: &Expression) -> Box<Expression> {
    Box::new(Expression::Unary(Unary::Reverse, Box::new(expression.clone())))
}

impl Describer<'_> {
    /// Boolean operations at the top cost nothing: the arguments run side by side under one test.
    fn tested(&mut self, expression: &Expression) -> Described {
        match expression {
            Expression::Binary(Binary::Boolean(rule), a, b) => {
                side_by_side(*rule, &self.tested(a)?, &self.tested(b)?)
            }
            Expression::Unary(Unary::Complement, argument) => {
                let mut machine = self.tested(argument)?;
                machine.test = machine.test.not();
                Ok(machine)
            }
            // Reversal commutes with Boolean operations, which brings them to the top.
            Expression::Unary(Unary::Reverse, argument) => match &**argument {
                Expression::Binary(op @ Binary::Boolean(_), a, b) => {
                    self.tested(&Expression::Binary(*op, reverse_of(a), reverse_of(b)))
                }
                Expression::Unary(Unary::Complement, a) => {
                    self.tested(&Expression::Unary(Unary::Complement, reverse_of(a)))
                }
                Expression::Unary(Unary::Reverse, a) => self.tested(a),
                Expression::Unary(Unary::MinimalGenerator(side), a) => {
                    let mirrored = match side {
                        Side::Left => Side::Right,
                        Side::Right => Side::Left,
                        both => *both,
                    };
                    self.tested(&Expression::Unary(Unary::MinimalGenerator(mirrored), reverse_of(a)))
                }
                _ => Ok(self.plain(expression)?.machine),
            },
            Expression::Unary(Unary::MinimalGenerator(side), argument) => {
                let language = self.plain(argument)?;
                let above = self.strictly_above(*side, &language)?;
                side_by_side(Boolean::Difference, &language, &above)
            }
            _ => Ok(self.plain(expression)?.machine),
        }
    }

    fn plain(&mut self, expression: &Expression) -> Result<Plain, EncodeError> {
        self.circuit.check()?;
        let machine = match expression {
            Expression::Operand(index) => self.operands[*index].machine(),
            Expression::Unary(op, argument) => {
                let l = self.plain(argument)?;
                let is_ideal = |side| self.is_ideal(argument, side);
                match *op {
                    Unary::Closure(side) if is_ideal(side) => l.machine,
                    Unary::Closure(side) => self.closure(side, &l)?,
                    Unary::Star if is_ideal(Side::Left) || is_ideal(Side::Right) => with_start(&l, None)?,
                    Unary::Star => self.star(l)?,
                    Unary::Square if is_ideal(Side::Left) => self.chain(&l, &l)?,
                    Unary::Square => self.product(&l, &l)?,
                    Unary::Reverse => self.reverse(&l, argument),
                    Unary::Complement => complement(&l)?.machine,
                    Unary::MinimalGenerator(_) => return Err(EncodeError::NotAnNfa),
                }
            }
            Expression::Binary(op, left, right) => {
                let (k, l) = (self.plain(left)?, self.plain(right)?);
                match *op {
                    Binary::Product if k.is_deterministic() && self.is_ideal(right, Side::Left) => {
                        self.chain(&k, &l)?
                    }
                    Binary::Product => self.product(&k, &l)?,
                    Binary::Shuffle => self.shuffle(&k, &l)?,
                    Binary::Boolean(rule) => self.boolean(rule, k, l)?,
                }
            }
        };
        machine.try_into()
    }

    /// Whether `expression` is an operand that is an ideal of `side`.
    fn is_ideal(&self, expression: &Expression, side: Side) -> bool {
        matches!(expression, Expression::Operand(index) if self.operands[*index].skeleton.class.is_ideal(side))
    }

    /// Σ*, or Σ⁺ if `nonempty`.
    fn all_words(&self, nonempty: bool) -> Plain {
        let last = usize::from(nonempty);
        let only = |one| (0..=last).map(move |i| Lit::from(i == one));
        let machine = Machine::new(self.letters, only(0).collect(), only(last));
        Plain {
            machine: machine.with_edges(|_, _, j| (j == last).into()).deterministic_if(true),
            accepting: only(last).collect(),
        }
    }

    fn reverse(&mut self, l: &Plain, argument: &Expression) -> Machine {
        let machine = Machine::new(self.letters, l.accepting.clone(), l.initial.iter().copied());
        let mut machine = machine.with_edges(|i, x, j| l.edge(j, x, i));
        if let Expression::Operand(index) = *argument {
            machine.reversed_dfa = true;
            // A set is the states that accept some word, so with p it has every state that includes p.
            for (p, q) in pairs(l.nodes(), l.nodes()) {
                machine.add_fact(node(p), node(q), !self.operands[index].included(p, q));
            }
        }
        machine
    }

    /// Whether letter `x` takes node `i` to an accepting node.
    fn finishes(&mut self, l: &Plain, i: usize, x: usize) -> Lit {
        self.circuit.any_both((0..l.nodes()).map(|f| (l.edge(i, x, f), l.accepting[f])))
    }

    fn accepts_empty_word(&mut self, l: &Plain) -> Lit {
        self.circuit.any_both(l.initial.iter().copied().zip(l.accepting.iter().copied()))
    }

    /// Records that with an accepting node of `k` a set has the initial nodes of `l`, at `offset`.
    fn note_restarts(&mut self, machine: &mut Machine, k: &Plain, l: &Plain, offset: usize) {
        for (f, j) in pairs(k.nodes(), l.nodes()) {
            machine.add_fact(node(f), node(offset + j), !self.circuit.and([k.accepting[f], l.initial[j]]));
        }
    }

    /// K's nodes, then L's. Reaching an accepting node of K starts L, and ends K unless `keep_finals`.
    fn joined(&mut self, k: &Plain, l: &Plain, keep_finals: bool) -> Described {
        let m = k.nodes();
        admit(m + l.nodes())?;
        let kept = |i: usize| if keep_finals { Lit::TRUE } else { !k.accepting[i] };
        let at_once = self.accepts_empty_word(k);
        let starts = (0..m).map(|i| [k.initial[i], kept(i)]).chain(l.initial.iter().map(|&j| [at_once, j]));
        let initial = starts.map(|both| self.circuit.and(both)).collect();
        let accepting = (0..m).map(|_| Lit::FALSE).chain(l.accepting.iter().copied());
        Ok(Machine::new(self.letters, initial, accepting).with_edges(|i, x, j| match (i < m, j < m) {
            (true, true) => self.circuit.and([k.edge(i, x, j), kept(j)]),
            (true, false) if l.initial[j - m] != Lit::FALSE => {
                let finishes = self.finishes(k, i, x);
                self.circuit.and([finishes, l.initial[j - m]])
            }
            (false, false) => l.edge(i - m, x, j - m),
            _ => Lit::FALSE,
        }))
    }

    fn product(&mut self, k: &Plain, l: &Plain) -> Described {
        let mut machine = self.joined(k, l, true)?;
        machine.inherit(k, 0);
        self.note_restarts(&mut machine, k, l, k.nodes());
        if k.is_deterministic() {
            // L has not started while K is in a node that comes after no accepting one.
            let accepting = (0..k.nodes()).filter(|&f| k.accepting[f] != Lit::FALSE).map(node).sum();
            for i in members(nodes_below(k.nodes()) & !super::infer::descendants(k, accepting)) {
                (0..l.nodes()).for_each(|j| machine.add_fact(node(i) | node(k.nodes() + j), 0, Lit::FALSE));
            }
        }
        Ok(machine)
    }

    /// The product of a DFA with a left ideal, for which the shortest prefix in K is the best.
    fn chain(&mut self, k: &Plain, l: &Plain) -> Described {
        Ok(self.joined(k, l, false)?.deterministic_if(true))
    }

    fn star(&mut self, l: Plain) -> Described {
        let n = l.nodes();
        let has_empty_word = self.accepts_empty_word(&l) == Lit::TRUE;
        let only_initial_accepts = (0..n).all(|i| l.accepting[i] == Lit::FALSE || l.initial[i] == Lit::TRUE);
        if has_empty_word && only_initial_accepts && l.is_deterministic() {
            return Ok(l.machine);
        }
        // One more node, without edges, accepts the empty word.
        let extra = (!has_empty_word).then_some(Lit::TRUE);
        admit(n + extra.iter().len())?;
        let with_extra = |lits: &[Lit]| lits.iter().copied().chain(extra).collect::<Vec<_>>();
        let machine = Machine::new(self.letters, with_extra(&l.initial), with_extra(&l.accepting));
        let mut machine = machine.with_edges(|i, x, j| {
            if i == n || j == n {
                return Lit::FALSE;
            }
            let finishes = if l.initial[j] == Lit::FALSE { Lit::FALSE } else { self.finishes(&l, i, x) };
            self.circuit.any_both([(l.edge(i, x, j), Lit::TRUE), (finishes, l.initial[j])])
        });
        self.note_restarts(&mut machine, &l, &l, 0);
        l.groups.iter().for_each(|&group| machine.add_fact(0, group, Lit::FALSE));
        Ok(machine)
    }

    fn closure(&mut self, side: Side, l: &Plain) -> Described {
        let every = self.all_words(false);
        match side {
            Side::Right => self.product(l, &every),
            Side::Left => self.product(&every, l),
            Side::TwoSided => {
                let left = self.product(&every, l)?.try_into()?;
                self.product(&left, &every)
            }
            Side::AllSided => self.shuffle(l, &every),
        }
    }

    fn strictly_above(&mut self, side: Side, l: &Plain) -> Described {
        let some = self.all_words(true);
        match side {
            Side::Right => self.product(l, &some),
            Side::Left => self.product(&some, l),
            Side::AllSided => self.shuffle(l, &some),
            Side::TwoSided => {
                let (left, right) = (self.closure(Side::Left, l)?, self.closure(Side::Right, l)?);
                let before = self.product(&some, &right.try_into()?)?;
                side_by_side(Boolean::Union, &before, &self.product(&left.try_into()?, &some)?)
            }
        }
    }

    /// Pairs of nodes, initial if both are, and accepting by `rule`.
    fn paired(&mut self, k: &Plain, l: &Plain, rule: Boolean) -> Described {
        admit(k.nodes() * l.nodes())?;
        let all = || pairs(k.nodes(), l.nodes());
        let initial = all().map(|(p, q)| self.circuit.and([k.initial[p], l.initial[q]])).collect();
        let accepting = all().map(|(p, q)| {
            let only = |lit| Test::Meets(vec![(0, lit)]);
            Test::combine(rule, only(k.accepting[p]), only(l.accepting[q])).literal(self.circuit, 1)
        });
        Ok(Machine::new(self.letters, initial, accepting))
    }

    fn shuffle(&mut self, k: &Plain, l: &Plain) -> Described {
        let n = l.nodes();
        Ok(self.paired(k, l, Boolean::Intersection)?.with_edges(|i, x, j| {
            let (k_moves, l_moves) = (k.edge(i / n, x, j / n), l.edge(i % n, x, j % n));
            self.circuit.any_both([(k_moves, (i % n == j % n).into()), (l_moves, (i / n == j / n).into())])
        }))
    }

    /// A Boolean operation as a plain NFA. Only a deterministic argument can be negated.
    fn boolean(&mut self, rule: Boolean, k: Plain, l: Plain) -> Described {
        let deterministic = k.is_deterministic() && l.is_deterministic();
        match rule {
            Boolean::Union if !deterministic => {
                let mut machine = side_by_side(rule, &k, &l)?;
                machine.test = Test::Meets(k.accepting.into_iter().chain(l.accepting).enumerate().collect());
                return Ok(machine);
            }
            Boolean::Difference if !l.is_deterministic() => return Err(EncodeError::NotAnNfa),
            Boolean::SymmetricDifference if !deterministic => return Err(EncodeError::NotAnNfa),
            _ => {}
        }
        let n = l.nodes();
        let machine = self.paired(&k, &l, rule)?.deterministic_if(deterministic);
        Ok(machine.with_edges(|i, x, j| self.circuit.and([k.edge(i / n, x, j / n), l.edge(i % n, x, j % n)])))
    }

    /// The words of an ideal that leave it when any one letter that `side` allows is deleted.
    /// Its special quotients cut the run short, so this machine cannot be part of another.
    fn generator(&mut self, side: Side, ideal: &Table) -> Described {
        let l: Plain = ideal.machine().try_into()?;
        let n = l.nodes();
        let mut machine = match side {
            Side::Right => l.machine,
            // The second part reads the word without its first letter.
            Side::Left | Side::TwoSided => {
                let mut machine = side_by_side(Boolean::Difference, &l, &with_start(&l, Some(0))?)?;
                (1..n).for_each(|p| machine.add_fact(node(p) | node(2 * n), 0, Lit::FALSE));
                machine
            }
            // The second part reads it without some letter, and is entered by skipping that one.
            Side::AllSided => {
                let mut shorter = l.machine.clone();
                (shorter.initial, shorter.groups) = (vec![Lit::FALSE; n], Vec::new());
                let both = side_by_side(Boolean::Difference, &l, &shorter)?;
                both.clone().with_edges(|i, x, j| if i + n == j { Lit::TRUE } else { both.edge(i, x, j) })
            }
        };
        if side != Side::Right {
            for (p, q) in pairs(n, n) {
                machine.add_fact(node(p) | node(n + q), 0, ideal.order[q][p]);
            }
            machine.specials.extend((0..n).map(|p| (Pattern::new(node(p) | node(n + p), 0), Special::Empty)));
        }
        if side.grows_right() {
            machine.specials.push((Pattern::new(node(n - 1), 0), Special::EmptyWord));
        }
        Ok(machine)
    }
}

fn pairs(first: usize, second: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..first).flat_map(move |p| (0..second).map(move |q| (p, q)))
}

fn side_by_side(rule: Boolean, k: &Machine, l: &Machine) -> Described {
    let m = k.nodes();
    admit(m + l.nodes())?;
    let machine = Machine::new(k.letters, [&k.initial[..], &l.initial].concat(), []);
    let mut machine = machine.with_edges(|i, x, j| match (i < m, j < m) {
        (true, true) => k.edge(i, x, j),
        (false, false) => l.edge(i - m, x, j - m),
        _ => Lit::FALSE,
    });
    machine.test = Test::combine(rule, k.test.clone(), l.test.shifted(m));
    machine.inherit(k, 0);
    machine.inherit(l, m);
    Ok(machine)
}

fn complement(l: &Plain) -> Result<Plain, EncodeError> {
    if !l.is_deterministic() {
        return Err(EncodeError::NotAnNfa);
    }
    let mut machine = l.machine.clone();
    machine.test = Test::Meets(l.accepting.iter().map(|&lit| !lit).enumerate().collect());
    machine.try_into()
}

/// An operand with a new initial node, the last. Either every letter takes that node to `skip_to`,
/// which gives ΣL, or it accepts and moves as the old initial state does, which gives ε ∪ L.
fn with_start(l: &Plain, skip_to: Option<usize>) -> Described {
    let n = l.nodes();
    admit(n + 1)?;
    let initial = (0..=n).map(|i| Lit::from(i == n)).collect();
    let machine =
        Machine::new(l.letters, initial, l.accepting.iter().copied().chain([skip_to.is_none().into()]));
    let machine = machine.with_edges(|i, x, j| match skip_to {
        _ if j == n => Lit::FALSE,
        Some(target) if i == n => (j == target).into(),
        _ => l.edge(i % n, x, j),
    });
    Ok(machine.deterministic_if(true))
}
