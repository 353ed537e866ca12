//! The descriptions that ask whether some word leads from one node to another.
//!
//! That depends on all the letters together. In a formula it is a circuit over them; where one
//! letter stands for all, it is a variable that nothing constrains.

use super::{Described, Describer, Letters, PlainNfa, pairs};
use crate::automata::Side;
use crate::encoding::EncodeError;
use crate::encoding::nfa::{SymbolicNfa, node};
use crate::encoding::operand::SymbolicDfa;
use crate::sat::Lit;

/// `paths[i][j]`: some word, perhaps the empty one, leads from node i to node j.
type Paths = Vec<Vec<Lit>>;

/// The most nodes, or pairs of nodes, between which paths are traced.
pub const MAX_TRACED: usize = 256;

impl Describer<'_> {
    /// Warshall's algorithm on literals.
    fn paths(
        &mut self,
        nodes: usize,
        edge: impl Fn(usize, usize, usize) -> (Lit, Lit),
    ) -> Result<Paths, EncodeError> {
        if nodes > MAX_TRACED {
            return Err(EncodeError::TooManyPaths(nodes));
        }
        let mut paths: Paths = vec![Vec::new(); nodes];
        for (i, j) in pairs(nodes, nodes) {
            let step = self.circuit.any_both((0..self.letters).map(|x| edge(i, x, j)));
            paths[i].push(if i == j { Lit::TRUE } else { step });
        }
        // With one letter for all, only the constants count, so one open literal stands for any.
        let open = (self.setting.letters == Letters::OneForAll).then(|| self.circuit.variable());
        let blur = |lit: Lit| open.filter(|_| lit != Lit::TRUE && lit != Lit::FALSE).unwrap_or(lit);
        paths.iter_mut().flatten().for_each(|lit| *lit = blur(*lit));
        for via in 0..nodes {
            for (i, j) in pairs(nodes, nodes).filter(|&(i, j)| i != via && j != via) {
                let through = self.circuit.and([paths[i][via], paths[via][j]]);
                paths[i][j] = self.circuit.or([paths[i][j], through]);
            }
            self.circuit.check()?;
        }
        for lit in paths.iter_mut().flatten().filter(|lit| Some(**lit) == open) {
            *lit = self.circuit.variable();
        }
        Ok(paths)
    }

    /// Whether a path leads from one of `starts` to one of `ends`. Each comes with its condition.
    fn connects(&mut self, paths: &Paths, starts: &[(usize, Lit)], ends: &[(usize, Lit)]) -> Lit {
        let ways = starts.iter().flat_map(|start| ends.iter().map(move |end| (start, end)));
        let ways: Vec<Lit> = ways.map(|(&(i, a), &(j, b))| self.circuit.and([a, paths[i][j], b])).collect();
        self.circuit.or(ways)
    }

    /// The words at or below a word of L. If L is an `operand`, every node of it is reached.
    pub(super) fn parts(&mut self, side: Side, l: &PlainNfa, operand: Option<&SymbolicDfa>) -> Described {
        let n = l.nodes();
        let is_trim = self.setting.features.trim_operands;
        let trim = operand.filter(|_| is_trim).map(|table| &table.skeleton);
        let mut paths = self.paths(n, |i, x, j| (l.edge(i, x, j), Lit::TRUE))?;
        if trim.is_some() {
            paths[0].fill(Lit::TRUE);
        }
        // A subword skips letters before each of its own, or in the earlier versions after each.
        let skips_before = side == Side::AllSided && is_trim;

        let starts = listed(l.initial.iter().copied());
        let mut initial = l.initial.clone();
        if side.grows_left() && !skips_before {
            for i in 0..n {
                initial[i] = match operand {
                    Some(_) => Lit::TRUE,
                    None => self.connects(&paths, &starts, &[(i, Lit::TRUE)]),
                };
            }
        }
        let ends = listed(l.accepting.iter().copied());
        let mut accepting = l.accepting.clone();
        if side.grows_right() {
            for i in 0..n {
                accepting[i] = match trim.and_then(|skeleton| skeleton.is_live(i)) {
                    Some(is_live) => is_live.into(),
                    None => self.connects(&paths, &[(i, Lit::TRUE)], &ends),
                };
            }
        }
        let nfa = SymbolicNfa::new(self.letters, initial, accepting).with_edges(|i, x, j| match side {
            _ if skips_before => self.circuit.any_both((0..n).map(|r| (paths[i][r], l.edge(r, x, j)))),
            Side::AllSided => self.circuit.any_both((0..n).map(|r| (l.edge(i, x, r), paths[r][j]))),
            _ => l.edge(i, x, j),
        });
        let mut nfa = nfa.deterministic_if(side == Side::Right && l.is_deterministic());
        if operand.is_some() && side.grows_left() && l.is_deterministic() {
            nfa.add_fact(0, (0..n).map(node).sum(), Lit::FALSE);
        }
        Ok(nfa)
    }

    fn pair_paths(&mut self, k: &PlainNfa, l: &PlainNfa) -> Result<Paths, EncodeError> {
        let n = l.nodes();
        self.paths(k.nodes() * n, |i, x, j| (k.edge(i / n, x, j / n), l.edge(i % n, x, j % n)))
    }

    /// The pairs of nodes whose literals both hold.
    fn both(&mut self, of_k: &[Lit], of_l: &[Lit]) -> Vec<(usize, Lit)> {
        listed(pairs(of_k.len(), of_l.len()).map(|(p, q)| self.circuit.and([of_k[p], of_l[q]])))
    }

    /// K, with each node initial that a word of L leads to.
    pub(super) fn left_quotient(&mut self, k: &PlainNfa, l: &PlainNfa) -> Described {
        let (paths, starts) = (self.pair_paths(k, l)?, self.both(&k.initial, &l.initial));
        let initial = (0..k.nodes()).map(|p| {
            let ends = self.both(&only(p, k.nodes()), &l.accepting);
            self.connects(&paths, &starts, &ends)
        });
        let initial = initial.collect();
        Ok(SymbolicNfa::new(self.letters, initial, k.accepting.iter().copied())
            .with_edges(|i, x, j| k.edge(i, x, j)))
    }

    /// K, with each node accepting that accepts a word of L.
    pub(super) fn right_quotient(&mut self, k: &PlainNfa, l: &PlainNfa) -> Described {
        let (paths, ends) = (self.pair_paths(k, l)?, self.both(&k.accepting, &l.accepting));
        let accepting = (0..k.nodes()).map(|p| {
            let starts = self.both(&only(p, k.nodes()), &l.initial);
            self.connects(&paths, &starts, &ends)
        });
        let nfa = SymbolicNfa::new(k.letters, k.initial.clone(), accepting);
        Ok(nfa.with_edges(|i, x, j| k.edge(i, x, j)).deterministic_if(k.is_deterministic()))
    }
}

fn listed(literals: impl Iterator<Item = Lit>) -> Vec<(usize, Lit)> {
    literals.enumerate().filter(|&(_, lit)| lit != Lit::FALSE).collect()
}

fn only(one: usize, nodes: usize) -> Vec<Lit> {
    (0..nodes).map(|i| Lit::from(i == one)).collect()
}
