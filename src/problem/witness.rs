//! Witnesses and their file format. A `Witness` exists only once the engine has checked it.

use std::path::Path;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize, Serializer};

use super::{Operand, Problem};
use crate::automata::{Class, Dfa, Evaluator, letter_names, violation};
use crate::support::files;
use crate::support::limits::Limit;

const FORMAT: &str = "kappasat-witness";
const VERSION: u64 = 1;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    problem: Problem,
    alphabet: Vec<String>,
    operands: Vec<Dfa>,
    kappa: usize,
}

/// What is false about a well-formed witness.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("{operand} has {found} states, not {wanted}")]
    Size { operand: &'static str, found: usize, wanted: usize },
    #[error("{operand} is not minimal: no word leads to state {state}")]
    Unreachable { operand: &'static str, state: usize },
    #[error("{operand} is not minimal: states {first} and {second} accept the same words")]
    Equivalent { operand: &'static str, first: usize, second: usize },
    #[error("{operand} is not in the class {class}: {why}")]
    Class { operand: &'static str, class: Class, why: String },
    #[error("{operand} does not meet the side condition {condition}")]
    Condition { operand: &'static str, condition: super::Condition },
    #[error("kappa is {found}, not {stated}")]
    Kappa { found: usize, stated: usize },
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum WitnessError {
    /// The text is not a witness file at all.
    #[error("{0}")]
    Malformed(String),
    #[error(transparent)]
    Wrong(#[from] Fault),
    #[error(transparent)]
    Limit(#[from] Limit),
}

impl Witness {
    /// Checks minimality, class and side conditions, and computes κ. The letters are a, b, ….
    pub fn check(
        problem: &Problem,
        operands: Vec<Dfa>,
        evaluator: &mut Evaluator,
    ) -> Result<Witness, WitnessError> {
        let alphabet = letter_names(operands.first().map_or(0, Dfa::letters));
        Witness::check_named(problem, alphabet, operands, evaluator)
    }

    /// As [`Witness::check`], with these names for the letters.
    pub fn check_named(
        problem: &Problem,
        alphabet: Vec<String>,
        operands: Vec<Dfa>,
        evaluator: &mut Evaluator,
    ) -> Result<Witness, WitnessError> {
        let malformed = |cause: &str| Err(WitnessError::Malformed(cause.to_owned()));
        if alphabet.is_empty() {
            return malformed("the alphabet is empty");
        }
        if operands.len() != problem.operands().len()
            || operands.iter().any(|d| d.letters() != alphabet.len())
        {
            return malformed("the operands do not fit the operation and the alphabet");
        }
        for (index, (dfa, wanted)) in operands.iter().zip(problem.operands()).enumerate() {
            check_operand(problem.operation().operand_name(index), dfa, wanted, &alphabet, evaluator)?;
        }
        let kappa = evaluator.result(problem.operation(), &operands)?.states();
        Ok(Witness { problem: problem.clone(), alphabet, operands, kappa })
    }

    /// Parses a witness file and recomputes everything that it states.
    pub fn from_json(text: &str, evaluator: &mut Evaluator) -> Result<Witness, WitnessError> {
        let stated = Stated::parse(text).map_err(WitnessError::Malformed)?;
        let witness = Witness::check_named(&stated.problem, stated.alphabet, stated.operands, evaluator)?;
        if witness.kappa != stated.kappa {
            return Err(Fault::Kappa { found: witness.kappa, stated: stated.kappa }.into());
        }
        Ok(witness)
    }

    /// Reads a witness file and recomputes everything that it states.
    pub fn read(path: &Path, evaluator: &mut Evaluator) -> Result<Witness, WitnessError> {
        let text = files::read_text(path).map_err(|e| WitnessError::Malformed(e.cause))?;
        Witness::from_json(&text, evaluator)
    }

    pub fn to_json(&self) -> String {
        files::to_json(self)
    }

    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    pub fn alphabet(&self) -> &[String] {
        &self.alphabet
    }

    pub fn letters(&self) -> usize {
        self.alphabet.len()
    }

    /// `[L]` or `[K, L]`.
    pub fn operands(&self) -> &[Dfa] {
        &self.operands
    }

    /// The exact κ of the result.
    pub fn kappa(&self) -> usize {
        self.kappa
    }
}

fn check_operand(
    operand: &'static str,
    dfa: &Dfa,
    wanted: &Operand,
    alphabet: &[String],
    evaluator: &mut Evaluator,
) -> Result<(), WitnessError> {
    if dfa.states() != wanted.states {
        return Err(Fault::Size { operand, found: dfa.states(), wanted: wanted.states }.into());
    }
    let mut reached = vec![false; dfa.states()];
    dfa.breadth_first().iter().for_each(|&(q, _)| reached[q] = true);
    if let Some(state) = reached.iter().position(|&r| !r) {
        return Err(Fault::Unreachable { operand, state }.into());
    }
    let mut member = vec![None; dfa.states()];
    for (second, class) in evaluator.equivalence(dfa)?.into_iter().enumerate() {
        if let Some(first) = member[class].replace(second) {
            return Err(Fault::Equivalent { operand, first, second }.into());
        }
    }
    let class = wanted.class;
    if let Some(why) = violation(class, dfa, evaluator)? {
        return Err(Fault::Class { operand, class, why: why.explain(class, alphabet) }.into());
    }
    match wanted.conditions.iter().find(|c| !c.holds(dfa)) {
        Some(&condition) => Err(Fault::Condition { operand, condition }.into()),
        None => Ok(()),
    }
}

impl Serialize for Witness {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let wanted = self.problem.operands();
        // With two classes the common one is `regular`, which stays true for a reader that
        // knows nothing of the operands' own.
        let common =
            if wanted.iter().all(|o| o.class == wanted[0].class) { wanted[0].class } else { Class::Regular };
        let operand = |(dfa, wanted): (&Dfa, &Operand)| OperandFile {
            class: (wanted.class != common).then(|| wanted.class.to_string()),
            conditions: wanted.condition_names(),
            states: dfa.states(),
            initial: dfa.initial(),
            finals: dfa.finals().collect(),
            transitions: (self.alphabet.iter().enumerate())
                .map(|(x, name)| (name.clone(), (0..dfa.states()).map(|q| dfa.next(q, x)).collect()))
                .collect(),
        };
        WitnessFile {
            format: FORMAT.to_owned(),
            version: VERSION,
            class: common.to_string(),
            operation: self.problem.operation().to_string(),
            alphabet: self.alphabet.clone(),
            operands: self.operands.iter().zip(wanted).map(operand).collect(),
            kappa: self.kappa,
        }
        .serialize(serializer)
    }
}

#[derive(Serialize, Deserialize)]
struct WitnessFile {
    format: String,
    version: u64,
    class: String,
    operation: String,
    alphabet: Vec<String>,
    operands: Vec<OperandFile>,
    kappa: usize,
}

#[derive(Serialize, Deserialize)]
struct OperandFile {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    class: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    conditions: Vec<String>,
    states: usize,
    initial: usize,
    #[serde(rename = "final")]
    finals: Vec<usize>,
    transitions: IndexMap<String, Vec<usize>>,
}

/// What a well-formed witness file says, not yet checked.
pub struct Stated {
    pub problem: Problem,
    pub alphabet: Vec<String>,
    pub operands: Vec<Dfa>,
    pub kappa: usize,
    /// The whole of it, with any fields that we do not know.
    pub json: serde_json::Value,
}

impl Stated {
    pub fn parse(text: &str) -> Result<Stated, String> {
        // The JSON answer of a search holds a witness file, so that it can be saved or piped as it is.
        let whole: serde_json::Value = serde_json::from_str(text).unwrap_or_default();
        let (json, file): (_, WitnessFile) =
            match whole.get("witness").filter(|_| whole.get("format").is_none()) {
                Some(serde_json::Value::Null) => return Err("this answer holds no witness".to_owned()),
                Some(inner) => (inner.clone(), files::parse_stored(&inner.to_string(), FORMAT, VERSION)?),
                None => (whole, files::parse_stored(text, FORMAT, VERSION)?),
            };
        let mut names = std::collections::HashSet::new();
        if let Some(twice) = file.alphabet.iter().find(|name| !names.insert(*name)) {
            return Err(format!("alphabet: the letter {twice:?} is there twice"));
        }
        if file.alphabet.is_empty() {
            return Err("alphabet: there is no letter".to_owned());
        }
        file.class.parse::<Class>().map_err(|e| format!("class: {e}"))?;
        let (mut wanted, mut operands) = (Vec::new(), Vec::new());
        for (index, operand) in file.operands.iter().enumerate() {
            let class = operand.class.as_ref().unwrap_or(&file.class);
            let named = Operand::named(class, operand.states, &operand.conditions);
            wanted.push(named.map_err(|e| format!("operands[{index}]: {e}"))?);
            operands.push(operand.dfa(&file.alphabet).map_err(|e| format!("operands[{index}].{e}"))?);
        }
        let problem = Problem::new(&file.operation, wanted).map_err(|e| format!("operation: {e}"))?;
        Ok(Stated { problem, alphabet: file.alphabet, operands, kappa: file.kappa, json })
    }
}

impl OperandFile {
    fn dfa(&self, alphabet: &[String]) -> Result<Dfa, String> {
        let n = self.states;
        let in_range = |field: &str, states: &[usize]| match states.iter().find(|&&q| q >= n) {
            Some(q) => Err(format!("{field}: there is no state {q} among {n}, counted from 0")),
            None => Ok(()),
        };
        in_range("initial", &[self.initial])?;
        in_range("final", &self.finals)?;
        let mut rows = Vec::new();
        for name in alphabet {
            let field = format!("transitions[{name:?}]");
            let row = self.transitions.get(name).ok_or_else(|| format!("{field} is missing"))?;
            if row.len() != n {
                return Err(format!("{field} has {} entries for {n} states", row.len()));
            }
            in_range(&field, row)?;
            rows.push(row);
        }
        if self.transitions.len() > alphabet.len()
            && let Some(name) = self.transitions.keys().find(|name| !alphabet.contains(name))
        {
            return Err(format!("transitions[{name:?}] is for a letter outside the alphabet"));
        }
        let mut dfa = Dfa::from_fn(n, alphabet.len(), |q, x| rows[x][q], |_| false);
        dfa.set_initial(self.initial);
        self.finals.iter().for_each(|&q| dfa.set_final(q, true));
        Ok(dfa)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Words that end in ab.
    const FILE: &str = r#"{"format": "kappasat-witness", "version": 1, "class": "left-ideal",
        "operation": "reverse", "alphabet": ["a", "b"], "later": "fields are passed over",
        "operands": [{"conditions": ["finals=1"], "states": 3, "initial": 0, "final": [2],
                      "transitions": {"a": [1, 1, 1], "b": [0, 2, 0]}}], "kappa": 4}"#;

    fn edited(from: &str, to: &str) -> WitnessError {
        assert!(FILE.contains(from));
        Witness::from_json(&FILE.replace(from, to), &mut Evaluator::default()).unwrap_err()
    }

    #[test]
    fn a_right_file_round_trips() {
        let witness = Witness::from_json(FILE, &mut Evaluator::default()).unwrap();
        assert_eq!(Witness::from_json(&witness.to_json(), &mut Evaluator::default()), Ok(witness));
    }

    #[test]
    fn each_false_statement_is_named() {
        for (from, to, said) in [
            ("\"kappa\": 4", "\"kappa\": 5", "kappa is 4, not 5"),
            ("[0, 2, 0]", "[0, 0, 0]", "no word leads to state 2"),
            ("[2]", "[0, 1, 2]", "accept the same words"),
            ("left-ideal", "right-ideal", "it has ab but not aba"),
            ("finals=1", "finals=2", "side condition finals=2"),
        ] {
            let error = edited(from, to);
            assert!(matches!(error, WitnessError::Wrong(_)) && error.to_string().contains(said), "{error}");
        }
    }

    #[test]
    fn each_malformed_field_is_named() {
        for (from, to, said) in [
            ("\"version\": 1", "\"version\": 2", "up to version 1"),
            ("[0, 2, 0]", "[0, 3, 0]", "operands[0].transitions[\"b\"]: there is no state 3"),
            ("[0, 2, 0]", "[0, 2]", "2 entries for 3 states"),
            ("[0, 2, 0]", "[0, -2, 0]", "line 4"),
            ("[\"a\", \"b\"]", "[\"a\"]", "outside the alphabet"),
            ("[\"a\", \"b\"]", "[\"a\", \"a\"]", "twice"),
            ("reverse", "union", "takes two operands"),
            ("left-ideal", "left-idael", "did you mean 'left-ideal'"),
        ] {
            let error = edited(from, to);
            assert!(
                matches!(error, WitnessError::Malformed(_)) && error.to_string().contains(said),
                "{error}"
            );
        }
    }
}
