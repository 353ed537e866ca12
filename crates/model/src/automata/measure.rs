//! The two sizes of a language.

use serde::{Deserialize, Serialize};

/// What is counted in a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Measure {
    /// The states of its minimal DFA.
    #[default]
    Kappa,
    /// The maps by which non-empty words act on its minimal DFA.
    Semigroup,
}

impl Measure {
    pub fn is_kappa(&self) -> bool {
        *self == Measure::Kappa
    }
}

/// As it stands before "≥".
impl std::fmt::Display for Measure {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.pad(if self.is_kappa() { "κ" } else { "semigroup" })
    }
}
