//! Operations on languages of the caller's own.

use super::error::{Error, ErrorKind, error};
use super::{Language, Options, Witness};
use crate::automata::Class;
use crate::formats::{self, EpsilonNfa, Input, Source};
use crate::support::limits::Limits;
use crate::tasks::Analysis;

/// An operation or an expression, to be applied to L, or to K and L over the union of their alphabets.
///
/// ```
/// # use kappasat::{Operation, Options, Reader};
/// let options = Options::default();
/// let language = Reader::default().regex("(a|b)(a|b)a(a|b)*", &options)?;
/// assert_eq!(Operation::new("reverse", &[])?.apply(&[&language], &options)?.kappa(), 8);
/// # Ok::<(), kappasat::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Operation {
    text: String,
    classes: Vec<Class>,
    unrestricted: bool,
    semigroup: bool,
}

impl Operation {
    /// `classes` is empty, or names a class that all operands must be in, or one for each. It gives
    /// `minimal-generator` its sense.
    ///
    /// # Errors
    /// For an unknown class. `text` is read when the operands are known.
    pub fn new(text: &str, classes: &[&str]) -> Result<Operation, Error> {
        let classes = super::problem::classes(classes)?;
        Ok(Operation { text: text.to_owned(), classes, unrestricted: false, semigroup: false })
    }

    /// Takes each language, and the result, over the letters that occur in its words.
    #[must_use]
    pub fn unrestricted(self) -> Operation {
        Operation { unrestricted: true, ..self }
    }

    /// Lets a witness record the size of the result's semigroup as its value.
    #[must_use]
    pub fn measure_semigroup(self) -> Operation {
        Operation { semigroup: true, ..self }
    }

    /// The result.
    ///
    /// # Errors
    /// For a malformed operation, the wrong number of operands, an operand outside its class, or if a
    /// limit is reached.
    pub fn apply(&self, operands: &[&Language], options: &Options) -> Result<Language, Error> {
        let limits = options.limits();
        let (result, alphabet) = self.analyse(operands, options, &limits)?.result(&limits).map_err(error)?;
        Ok(Language::of(result, alphabet))
    }

    /// The operands as a witness. Without `classes`, each is taken in its narrowest ideal, free or
    /// closed class.
    ///
    /// # Errors
    /// As for [`Operation::apply`], and if a language or the alphabet is empty.
    pub fn witness(&self, operands: &[&Language], options: &Options) -> Result<Witness, Error> {
        let limits = options.limits();
        let mut analysis = self.analyse(operands, options, &limits)?;
        if self.semigroup {
            analysis.measure_semigroup(&limits).map_err(error)?;
        }
        analysis.witness(&limits).map(Witness).map_err(error)
    }

    /// What `kappa` finds out, if the operands are in their classes.
    fn analyse(&self, operands: &[&Language], options: &Options, limits: &Limits) -> Result<Analysis, Error> {
        if !(1..=2).contains(&operands.len()) {
            return Err(Error::new(ErrorKind::Input, "an operation takes one language or two"));
        }
        let source = |language: &&Language| {
            EpsilonNfa::of(language.dfa(), language.alphabet()).map(|nfa| Source::Built(Box::new(nfa)))
        };
        let sources: Vec<Source> = operands.iter().map(source).collect::<Result<_, _>>().map_err(error)?;
        let reading = formats::Options {
            unrestricted: self.unrestricted,
            max_states: options.state_limit(),
            ..formats::Options::default()
        };
        let input = Input::load(&sources, &reading, limits).map_err(error)?;
        let analysis = Analysis::new(input, Some(&self.text), &self.classes, reading.max_states, limits)
            .map_err(error)?;
        for (index, membership) in analysis.memberships.iter().enumerate() {
            if let Some(why) = &membership.violation {
                let (name, why) = (analysis.input.operand_name(index), why.explain(&analysis.input.alphabet));
                return Err(Error::new(
                    ErrorKind::Invalid,
                    format!("{name} is not {}: {why}", membership.class),
                ));
            }
        }
        Ok(analysis)
    }
}
