//! How to read where there is a choice, and which choices had an effect.

use indexmap::IndexSet;

/// One automaton among those of the input.
#[derive(Clone, Copy, Debug)]
pub enum Which {
    /// The second, or the only one.
    L,
    /// Counted from 0.
    Number(usize),
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Letters to have besides those of the input.
    pub alphabet: Vec<String>,
    /// Labels to read as the empty word.
    pub epsilon: Vec<String>,
    /// Read the label `a,b` as "a or b" where the format's own tool does not.
    pub split_commas: bool,
    /// Take each language over the letters that occur in its words.
    pub unrestricted: bool,
    /// The values of m and n in what is typed for every size.
    pub variables: Vec<(char, usize)>,
    /// Keep only this automaton.
    pub operand: Option<Which>,
    /// The most states that determinising may make, if not the default.
    pub max_states: Option<usize>,
}

/// An option that a reader made use of.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Applied {
    Epsilon(String),
    SplitCommas,
    Size(char),
}

impl Options {
    pub fn size(&self, variable: char) -> Option<usize> {
        self.variables.iter().find(|&&(name, _)| name == variable).map(|&(_, value)| value)
    }

    /// A warning for each option that had no effect.
    pub(super) fn unused(&self, applied: &IndexSet<Applied>) -> Vec<String> {
        let mut warnings = Vec::new();
        let mut check = |given: bool, used: bool, option: &str, why: &str| {
            warnings.extend((given && !used).then(|| format!("{option} does not apply: {why}")));
        };
        for label in &self.epsilon {
            let used = applied.contains(&Applied::Epsilon(label.clone()));
            check(true, used, &format!("--epsilon '{label}'"), "the input has no such letter");
        }
        let why = "no label of the input is read as one word or letter with a comma";
        check(self.split_commas, applied.contains(&Applied::SplitCommas), "--split-commas", why);
        // m is n unless it is given.
        let [m, n] = ['m', 'n'].map(|variable| self.size(variable));
        let [uses_m, uses_n] = ['m', 'n'].map(|variable| applied.contains(&Applied::Size(variable)));
        check(m.is_some() && m != n, uses_m, "-m", "the input does not depend on m");
        check(n.is_some(), uses_n || (uses_m && m == n), "-n", "the input does not depend on n");
        warnings
    }
}
