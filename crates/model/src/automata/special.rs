//! The four quotients that a state can be recognised as by its own transitions.

use super::Dfa;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Special {
    /// {ε}
    EmptyWord,
    /// Σ⁺
    SigmaPlus,
    /// ∅
    Empty,
    /// Σ*
    SigmaStar,
}

impl Special {
    pub fn is_final(self) -> bool {
        matches!(self, Special::EmptyWord | Special::SigmaStar)
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Special::EmptyWord => "ε",
            Special::SigmaPlus => "Σ⁺",
            Special::Empty => "∅",
            Special::SigmaStar => "Σ*",
        }
    }

    /// Its quotient by every letter.
    pub fn next(self) -> Special {
        match self {
            Special::EmptyWord | Special::Empty => Special::Empty,
            Special::SigmaPlus | Special::SigmaStar => Special::SigmaStar,
        }
    }

    /// The state of a minimal DFA that accepts this language.
    pub fn state_in(self, dfa: &Dfa) -> Option<usize> {
        (0..dfa.states()).find(|&q| {
            let next = if dfa.letters() == 0 { q } else { dfa.next(q, 0) };
            dfa.is_final(q) == self.is_final()
                && dfa.is_final(next) == self.next().is_final()
                && dfa.is_sink(next)
                && (1..dfa.letters()).all(|x| dfa.next(q, x) == next)
        })
    }
}
