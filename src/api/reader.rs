//! Languages from files, text, expressions and transitions.

use std::path::Path;

use super::error::{Cause, Error, ErrorKind, error};
use super::{Language, Options};
use crate::formats::{self, EpsilonNfa, Input, InputError, Source, Which};
use crate::support::pasted::unpasted;

/// Makes a [`Language`], and says how to read where there is a choice.
///
/// Each way of reading fails for malformed input, and if determinising exceeds a limit.
///
/// ```
/// # use kappasat::{Options, Reader};
/// let language = Reader::default().alphabet(&["a", "b"]).regex("Σ*aΣ", &Options::default())?;
/// assert_eq!(language.kappa(), 4);
/// # Ok::<(), kappasat::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader(formats::Options);

impl Reader {
    /// Letters to have besides those of the input, which they precede. Σ stands for all.
    #[must_use]
    pub fn alphabet(mut self, letters: &[impl AsRef<str>]) -> Reader {
        self.0.alphabet = letters.iter().map(|name| name.as_ref().to_owned()).collect();
        self
    }

    /// The values of m and n in input that is written for every size.
    #[must_use]
    pub fn sizes(mut self, m: usize, n: usize) -> Reader {
        self.0.variables = vec![('m', m), ('n', n)];
        self
    }

    /// Reads this label, such as `λ`, as the empty word.
    #[must_use]
    pub fn epsilon(mut self, label: &str) -> Reader {
        self.0.epsilon.push(label.to_owned());
        self
    }

    /// Reads the label `a,b` as "a or b" in JFLAP, Grail, FAdo and Mata, which themselves do not.
    #[must_use]
    pub fn split_commas(mut self) -> Reader {
        self.0.split_commas = true;
        self
    }

    /// Takes this automaton, counted from 0, from input that has several.
    #[must_use]
    pub fn pick(mut self, index: usize) -> Reader {
        self.0.operand = Some(Which::Number(index));
        self
    }

    /// Reads a file in any format that the command reads. The content tells which.
    pub fn file(&self, path: impl AsRef<Path>, options: &Options) -> Result<Language, Error> {
        self.load(Source::File(path.as_ref().to_owned()), options)
    }

    /// Reads what such a file would hold.
    pub fn text(&self, text: &str, options: &Options) -> Result<Language, Error> {
        self.load(Source::Text(unpasted(text)), options)
    }

    /// Reads a regular expression such as `(a|b)*ab` or `Σ*a(ε ∪ b)`.
    pub fn regex(&self, expression: &str, options: &Options) -> Result<Language, Error> {
        self.load(Source::Regex(expression.to_owned()), options)
    }

    /// Builds a DFA or an NFA from transitions `(source, letter, target)`, where `None` is ε. States
    /// are any numbers, and a missing transition rejects.
    pub fn transitions(
        &self,
        transitions: &[(usize, Option<&str>, usize)],
        initial: &[usize],
        finals: &[usize],
        options: &Options,
    ) -> Result<Language, Error> {
        let mut nfa = EpsilonNfa::default();
        for &(source, letter, target) in transitions {
            nfa.add_named(&source.to_string(), letter, &target.to_string()).map_err(error)?;
        }
        let mut states = |numbers: &[usize]| -> Result<Vec<usize>, Error> {
            numbers.iter().map(|number| nfa.state(&number.to_string()).map_err(error)).collect()
        };
        (nfa.initial, nfa.finals) = (states(initial)?, states(finals)?);
        self.load(Source::Built(Box::new(nfa)), options)
    }

    fn load(&self, source: Source, options: &Options) -> Result<Language, Error> {
        let refusal = |cause| Err(Error::new(ErrorKind::Input, cause));
        let reading = formats::Options { max_states: options.state_limit(), ..self.0.clone() };
        let mut input = Input::load(&[source], &reading, &options.limits()).map_err(|cause| match cause {
            InputError::File(_) => error(cause),
            _ => Error::new(cause.kind(), without_flags(&cause.to_string())),
        })?;
        input.warnings.iter_mut().for_each(|warning| *warning = without_flags(warning));
        if input.alphabet.iter().any(String::is_empty) {
            refusal("a letter has no name")
        } else if input.languages.len() > 1 {
            refusal("the input has two automata; pick one")
        } else {
            // What a witness file states is not checked here, so it is not kept.
            Ok(Language(Input { witness: None, ..input }))
        }
    }
}

/// A reader's message with the names that the library and Python have for the command's flags.
fn without_flags(message: &str) -> String {
    const NAMES: [(&str, &str); 11] = [
        ("a regular expression goes after --regex", "a regular expression has a method of its own"),
        ("--regex:", "regex:"),
        ("--regex", "the method for regular expressions"),
        ("--operand", "pick"),
        ("--epsilon", "epsilon"),
        ("--alphabet", "alphabet"),
        ("--split-commas", "split_commas"),
        ("--max-states", "max_states"),
        ("--memory", "memory"),
        ("pass -n or -m", "pass n or m"),
        ("pass -", "pass "),
    ];
    let renamed = NAMES.iter().fold(message.to_owned(), |text, (flag, name)| text.replace(flag, name));
    let is_about_size = ["-m does not", "-n does not"].iter().any(|start| renamed.starts_with(start));
    if is_about_size { renamed[1..].to_owned() } else { renamed }
}
