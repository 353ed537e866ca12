//! Turns the user's files and expressions into one or two minimal DFAs over one alphabet.
//!
//! The alphabet is settled before anything is determinised, because Σ and complements depend on it.

use std::path::{Path, PathBuf};

use indexmap::IndexSet;

use super::meter::Meter;
use super::nfa::{EpsilonNfa, MAX_LETTERS, Oversize, natural_key};
use super::options::{Applied, Options, Which};
use super::read::{self, Description, ReadError, Reading, WitnessFile};
use super::subsets::{self, Determiniser, TooLarge};
use crate::automata::Dfa;
use crate::support::files::{self, FileError};
use crate::support::limits::Limits;
use crate::witness::Witness;

#[derive(Clone, Debug)]
pub enum Source {
    /// `-` is standard input.
    File(PathBuf),
    Regex(String),
    /// What a file would hold.
    Text(String),
    Built(Box<EpsilonNfa>),
}

#[derive(Debug, thiserror::Error)]
pub enum InputError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{0}")]
    Invalid(String),
    #[error("{place}: {cause}")]
    TooLarge { place: String, cause: TooLarge },
}

/// A language, as its minimal complete DFA.
#[derive(Clone, Debug)]
pub struct Language {
    pub dfa: Dfa,
    /// The author's names for the states, which are distinct. Without them states go by number.
    pub names: Option<Vec<String>>,
    pub dead_state_added: bool,
}

impl Language {
    pub fn numbered(dfa: Dfa) -> Language {
        Language { dfa, names: None, dead_state_added: false }
    }

    pub fn name(&self, state: usize) -> String {
        self.names.as_ref().map_or_else(|| state.to_string(), |names| names[state].clone())
    }
}

#[derive(Clone, Debug, Default)]
pub struct Input {
    pub alphabet: Vec<String>,
    /// `[L]` or `[K, L]`.
    pub languages: Vec<Language>,
    /// The witness file that is the whole input, if there is one.
    pub witness: Option<WitnessFile>,
    /// Whether each language is over the letters that occur in its words.
    pub unrestricted: bool,
    /// What was dropped from the input, and where it may mean something else.
    pub warnings: Vec<String>,
    /// How the minimal DFAs differ from the input.
    pub notes: Vec<String>,
}

fn read_file(path: &Path, options: &Options, meter: &Meter) -> Result<Result<Reading, ReadError>, FileError> {
    // Decoding holds a few copies of the text at once. A file above the size limit is refused as such.
    let size = path.metadata().map_or(0, |file| file.len());
    if let (Err(limit), true) = (meter.check_room((size as usize).saturating_mul(4)), size <= 64 << 20) {
        return Ok(Err(limit.into()));
    }
    let text = files::read_text(path).map_err(|mut error| {
        if !path.exists() && path.to_string_lossy().contains(['(', '|', '∪', 'Σ']) {
            error.cause += "; an expression goes after --regex";
        }
        error
    })?;
    Ok(read::recognise(&text, options, meter))
}

impl Input {
    pub fn load(sources: &[Source], options: &Options, limits: &Limits) -> Result<Input, InputError> {
        let meter = Meter::new(limits);
        let mut readings = Vec::new();
        for source in sources {
            let (place, reading) = match source {
                Source::Regex(text) => ("--regex".to_owned(), read::regex(text, options, &meter)),
                Source::Text(text) => ("text".to_owned(), read::recognise(text, options, &meter)),
                Source::Built(nfa) => ("automaton".to_owned(), read::built(nfa, options, &meter)),
                Source::File(path) => (files::shown(path), read_file(path, options, &meter)?),
            };
            let reading = reading.map_err(|fault| fault.at(&place))?;
            meter.charge(reading.bytes()).map_err(|limit| ReadError::from(limit).at(&place))?;
            readings.push((place, reading));
        }
        Input::join(readings, options, limits)
    }

    /// The operands of a witness, which keep the numbers of their states.
    pub fn of_witness(witness: &Witness) -> Result<Input, InputError> {
        let mut sources = Vec::new();
        for dfa in witness.operands() {
            let nfa = EpsilonNfa::of(dfa, witness.alphabet())
                .map_err(|limit| ReadError::from(limit).at("witness"))?;
            sources.push(Source::Built(Box::new(nfa)));
        }
        let input = Input::load(&sources, &Options::default(), &Limits::default())?;
        let classes = witness.problem().operands().iter().map(|operand| operand.class).collect();
        Ok(Input { witness: Some(WitnessFile { text: witness.to_json(), classes }), ..input })
    }

    /// `K` or `L`.
    pub fn operand_name(&self, index: usize) -> &'static str {
        if index + 1 == self.languages.len() { "L" } else { "K" }
    }

    /// Determinises the automata of the readings, each of which comes with the name of its source.
    pub(super) fn join(
        readings: Vec<(String, Reading)>,
        options: &Options,
        limits: &Limits,
    ) -> Result<Input, InputError> {
        let mut determiniser = Determiniser::new(limits, options.max_states);
        let mut input = Input::default();
        let mut parts = Vec::new();
        let is_whole = readings.len() == 1 && options.alphabet.is_empty() && options.epsilon.is_empty();
        let mut applied = IndexSet::new();
        for (place, reading) in readings {
            input.warnings.extend(reading.warnings().iter().map(|warning| format!("{place}: {warning}")));
            let letters = reading.automata.iter().flat_map(|automaton| &automaton.letters().names);
            applied.extend(letters.filter(|x| options.epsilon.contains(x)).cloned().map(Applied::Epsilon));
            applied.extend(reading.applied);
            input.witness =
                reading.witness.filter(|w| is_whole && (options.operand.is_none() || w.classes.len() == 1));
            parts.extend(reading.automata.into_iter().map(|automaton| (place.clone(), automaton)));
        }
        input.warnings.extend(options.unused(&applied));
        let parts = choose(parts, options.operand)?;
        let alphabet = input.settle_alphabet(&parts, options)?;
        for ((place, description), name) in parts.iter().zip(&["K", "L"][2 - parts.len()..]) {
            let (language, notes) = determinise(description, name, &alphabet, &mut determiniser)
                .map_err(|fault| fault.at(place))?;
            input.notes.extend(notes.iter().map(|note| format!("{place}: {note}")));
            input.languages.push(language);
        }
        input.alphabet = alphabet.into_iter().collect();
        if options.unrestricted { input.over_own_alphabets() } else { Ok(input) }
    }

    /// Keeps the letters that occur in some word, and takes each language over those in its own.
    fn over_own_alphabets(mut self) -> Result<Input, InputError> {
        let owns: Vec<_> = self.languages.iter().map(|language| language.dfa.occurring()).collect();
        let all: Vec<_> =
            (0..self.alphabet.len()).filter(|x| owns.iter().any(|own| own.contains(x))).collect();
        if owns.iter().any(Vec::is_empty) || all.len() > Dfa::MAX_UNRESTRICTED_LETTERS {
            return Err(InputError::Invalid(format!(
                "--unrestricted needs a letter in the words of each language, and at most {} in all",
                Dfa::MAX_UNRESTRICTED_LETTERS
            )));
        }
        for (language, own) in self.languages.iter_mut().zip(owns) {
            let mut dfa = language.dfa.with_letters(&all);
            dfa.set_foreign((0..all.len()).filter(|&x| !own.contains(&all[x])).map(|x| 1 << x).sum());
            // Only the dead state can be lost, and no two states become equivalent.
            *language = Language::numbered(dfa.canonical());
        }
        self.alphabet = all.into_iter().map(|x| self.alphabet[x].clone()).collect();
        // The notes are about the languages over the whole alphabet.
        self.notes.clear();
        Ok(Input { unrestricted: true, ..self })
    }

    /// Listed letters keep their order, and the others follow sorted.
    fn settle_alphabet(
        &mut self,
        parts: &[(String, Description)],
        options: &Options,
    ) -> Result<IndexSet<String>, InputError> {
        let mut alphabet: IndexSet<&String> = options.alphabet.iter().collect();
        alphabet.extend(parts.iter().flat_map(|(_, part)| &part.letters().declared));
        let mut used: Vec<_> = parts.iter().flat_map(|(_, part)| &part.letters().names).collect();
        used.sort_by_key(|name| natural_key(name));
        alphabet.extend(used);
        alphabet.retain(|name| !options.epsilon.contains(name));
        if alphabet.len() > MAX_LETTERS {
            return Err(InputError::Invalid(Oversize::Count(MAX_LETTERS, "letters").to_string()));
        }
        if alphabet.is_empty() && parts.iter().any(|(_, part)| matches!(part, Description::Typed(..))) {
            self.warnings
                .push("the input names no letter, so Σ is empty; --alphabet gives it letters".to_owned());
        }
        for (index, (place, part)) in parts.iter().enumerate() {
            let own = &part.letters().names;
            let lacked = alphabet.iter().filter(|x| !own.contains(**x) && !options.alphabet.contains(x));
            let lacked: Vec<&str> = lacked.map(|x| x.as_str()).collect();
            if !lacked.is_empty() {
                self.notes.push(format!(
                    "{place}: the alphabets differ, so their union is used, which gives {} the letters {{{}}} too",
                    ["K", "L"][index],
                    lacked.join(", ")
                ));
            }
        }
        Ok(alphabet.into_iter().cloned().collect())
    }
}

/// The one or two automata that are used.
fn choose<T>(mut automata: Vec<T>, which: Option<Which>) -> Result<Vec<T>, InputError> {
    let count = automata.len();
    let index = match which {
        None if count <= 2 => return Ok(automata),
        None => {
            let cause =
                format!("the input has {count} automata; give at most two, or pick one with --operand");
            return Err(InputError::Invalid(cause));
        }
        Some(Which::L) => usize::from(count > 1),
        Some(Which::Number(index)) => index,
    };
    if index >= count {
        let number = index.saturating_add(1);
        return Err(InputError::Invalid(format!(
            "there is no automaton number {number}: the input has only {count}"
        )));
    }
    Ok(vec![automata.swap_remove(index)])
}

/// The language called `name`, with notes on how its minimal DFA differs from what was given.
fn determinise(
    description: &Description,
    name: &str,
    alphabet: &IndexSet<String>,
    determiniser: &mut Determiniser,
) -> Result<(Language, Vec<String>), ReadError> {
    let is_typed = matches!(description, Description::Typed(..));
    let nfa = description.to_nfa(alphabet, &Meter::new(determiniser.limits), determiniser)?;
    let letters: Vec<_> = nfa.letters.names.iter().map(|x| alphabet.get_index_of(x)).collect();
    let subsets::Minimal { dfa, names, dead_state_added } =
        subsets::minimal(&nfa, &letters, alphabet.len(), determiniser)?;
    let mut notes = Vec::new();
    let (given, kappa) = (nfa.names.iter().flatten().count(), dfa.states());
    if dead_state_added {
        let cause = if is_typed { "the empty quotient" } else { "missing transitions" };
        let without = kappa - 1;
        notes.push(format!(
            "a dead state was added to {name} for {cause}; κ counts it, but some tools say {without}"
        ));
    }
    if !is_typed && kappa != given && kappa != given + usize::from(dead_state_added) {
        notes.push(format!("{name} has {given} states as given and {kappa} as a minimal DFA"));
    }
    let are_numbers = |names: &[String]| names.iter().enumerate().all(|(q, name)| *name == q.to_string());
    let are_distinct = |names: &[String]| names.iter().collect::<IndexSet<_>>().len() == names.len();
    let names = names.filter(|names| !are_numbers(names) && are_distinct(names));
    Ok((Language { dfa, names, dead_state_added }, notes))
}

impl ReadError {
    fn at(self, place: &str) -> InputError {
        match self {
            ReadError::TooLarge(cause) => InputError::TooLarge { place: place.to_owned(), cause },
            invalid => InputError::Invalid(format!("{place}: {invalid}")),
        }
    }
}
