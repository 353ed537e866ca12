//! The witness file format.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize, Serializer};

use super::Witness;
use crate::automata::{Class, Dfa, Measure};
use crate::problem::{AlsoRecord, Operand, Problem, ProblemError};
use crate::support::files;

const FORMAT: &str = "kappasat-witness";
const VERSION: u64 = 1;

impl Serialize for Witness {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let wanted = self.problem().operands();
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
            transitions: (self.alphabet().iter().enumerate())
                .filter(|&(x, _)| dfa.has_letter(x))
                .map(|(x, name)| (name.clone(), (0..dfa.states()).map(|q| dfa.next(q, x)).collect()))
                .collect(),
        };
        WitnessFile {
            format: FORMAT.to_owned(),
            version: VERSION,
            class: common.to_string(),
            operation: self.problem().operation().to_string(),
            unrestricted: self.problem().is_unrestricted(),
            alphabet: self.alphabet().to_vec(),
            operands: self.operands().iter().zip(wanted).map(operand).collect(),
            kappa: self.kappa(),
            semigroup: self.semigroup(),
            also: self.problem().also_records(),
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
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    unrestricted: bool,
    alphabet: Vec<String>,
    operands: Vec<OperandFile>,
    kappa: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    semigroup: Option<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    also: Vec<AlsoRecord>,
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
    /// The class that all operands are said to be in.
    pub class: Class,
    pub kappa: usize,
    pub semigroup: Option<usize>,
    /// The whole of it, with any fields that we do not know.
    pub json: serde_json::Value,
}

impl Stated {
    pub fn parse(text: &str) -> Result<Stated, String> {
        // The JSON answer of a search holds a witness file, so that it can be saved or piped as it is.
        let whole: serde_json::Value = serde_json::from_str(text).unwrap_or_default();
        match whole.get("witness").filter(|_| whole.get("format").is_none()) {
            Some(serde_json::Value::Null) => Err("this answer holds no witness".to_owned()),
            Some(inner) => Stated::from_value(inner),
            None => Stated::of_file(files::parse_stored(text, FORMAT, VERSION)?, whole),
        }
    }

    /// Reads exactly one witness object, and never one that it holds.
    pub fn from_value(json: &serde_json::Value) -> Result<Stated, String> {
        Stated::of_file(files::from_stored_value(json, FORMAT, VERSION)?, json.clone())
    }

    fn of_file(file: WitnessFile, json: serde_json::Value) -> Result<Stated, String> {
        let mut names = std::collections::HashSet::new();
        if let Some(twice) = file.alphabet.iter().find(|name| !names.insert(*name)) {
            return Err(format!("alphabet: the letter {twice:?} is there twice"));
        }
        if file.alphabet.is_empty() {
            return Err("alphabet: there is no letter".to_owned());
        }
        if file.unrestricted && file.alphabet.len() > Dfa::MAX_UNRESTRICTED_LETTERS {
            return Err(format!("alphabet: {}", ProblemError::TooManyLetters));
        }
        let class = file.class.parse::<Class>().map_err(|e| format!("class: {e}"))?;
        let (mut wanted, mut operands) = (Vec::new(), Vec::new());
        for (index, operand) in file.operands.iter().enumerate() {
            let class = operand.class.as_ref().unwrap_or(&file.class);
            let named = Operand::named(class, operand.states, &operand.conditions);
            wanted.push(named.map_err(|e| format!("operands[{index}]: {e}"))?);
            operands.push(
                operand
                    .dfa(&file.alphabet, file.unrestricted)
                    .map_err(|e| format!("operands[{index}].{e}"))?,
            );
        }
        let problem = Problem::new(&file.operation, wanted).map_err(|e| format!("operation: {e}"))?;
        let measure = if file.semigroup.is_some() { Measure::Semigroup } else { Measure::Kappa };
        let problem =
            problem.measured_by(measure).over_own_alphabets(file.unrestricted).map_err(|e| e.to_string())?;
        let problem = problem.with_also(&file.also).map_err(|e| format!("also: {e}"))?;
        let WitnessFile { alphabet, kappa, semigroup, .. } = file;
        Ok(Stated { problem, alphabet, operands, class, kappa, semigroup, json })
    }
}

impl OperandFile {
    /// With `unrestricted`, the letters that it leaves out are outside its alphabet.
    fn dfa(&self, alphabet: &[String], unrestricted: bool) -> Result<Dfa, String> {
        let n = self.states;
        let in_range = |field: &str, states: &[usize]| match states.iter().find(|&&q| q >= n) {
            Some(q) => Err(format!("{field}: there is no state {q} among {n}, counted from 0")),
            None => Ok(()),
        };
        in_range("initial", &[self.initial])?;
        in_range("final", &self.finals)?;
        let (mut rows, mut foreign) = (Vec::new(), 0);
        for (x, name) in alphabet.iter().enumerate() {
            let field = format!("transitions[{name:?}]");
            let stand_in = self.transitions.values().next().filter(|_| unrestricted);
            let row = self.transitions.get(name).or(stand_in).ok_or_else(|| format!("{field} is missing"))?;
            if !self.transitions.contains_key(name) {
                foreign |= 1 << x;
            }
            if row.len() != n {
                return Err(format!("{field} has {} entries for {n} states", row.len()));
            }
            in_range(&field, row)?;
            rows.push(row);
        }
        if (unrestricted || self.transitions.len() > alphabet.len())
            && let Some(name) = self.transitions.keys().find(|name| !alphabet.contains(name))
        {
            return Err(format!("transitions[{name:?}] is for a letter outside the alphabet"));
        }
        let mut dfa = Dfa::from_fn(n, alphabet.len(), |q, x| rows[x][q], |_| false);
        dfa.set_initial(self.initial);
        dfa.set_foreign(foreign);
        self.finals.iter().for_each(|&q| dfa.set_final(q, true));
        Ok(dfa)
    }
}
