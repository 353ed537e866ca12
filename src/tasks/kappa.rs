//! The task `kappa`, and the reading of input that `export` shares.

use std::path::{Path, PathBuf};

use super::analysis::{Analysis, Membership};
use super::error::require;
use super::output::require_json;
use super::target::load_all_claims;
use super::{Run, TaskError};
use crate::answers::{ClaimedBound, KappaAnswer, OperandAnswer, ViolationAnswer};
use crate::automata::{Class, Measure, spell};
use crate::claims::Catalogue;
use crate::formats::{self, Input, Source, quotient_table};
use crate::support::files;

/// The user's automata, and how to read them.
pub struct InputRequest {
    pub sources: Vec<Source>,
    pub reading: formats::Options,
}

impl InputRequest {
    /// Reads the input, and reports how it was read.
    pub(super) fn load(&self, run: &Run) -> Result<Input, TaskError> {
        let input = Input::load(&self.sources, &self.reading, &run.limits())?;
        input.warnings.iter().for_each(|warning| run.warn(warning));
        input.notes.iter().for_each(|note| run.note(note));
        Ok(input)
    }

    /// Whether the file at `path` is among the input.
    fn reads(&self, path: &Path) -> bool {
        self.sources.iter().any(|source| match source {
            Source::File(input) if is_standard(input) => files::is_same(path, Path::new("/dev/stdin")),
            Source::File(input) => files::is_same(path, input),
            _ => false,
        })
    }
}

pub struct KappaRequest {
    pub input: InputRequest,
    pub operation: Option<String>,
    /// No class, one for all languages, or one for each.
    pub classes: Vec<Class>,
    pub measure: Measure,
    /// The claims to compare the result with, if not the built-in ones.
    pub claims: Option<PathBuf>,
    /// Where to write the languages as a witness.
    pub witness: Option<PathBuf>,
    /// Where to write the result's minimal DFA.
    pub dfa: Option<PathBuf>,
}

/// The path `-` is standard input or output.
fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

fn is_csv(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"))
}

impl KappaRequest {
    fn check_outputs(&self) -> Result<(), TaskError> {
        if let (Some(witness), Some(dfa)) = (&self.witness, &self.dfa) {
            let is_clash = files::is_same(witness, dfa) && !files::is_stream(witness);
            require(
                !is_clash,
                format_args!("--out and --dfa both name {}; give each its own file", dfa.display()),
            )?;
        }
        if let Some(path) = &self.witness {
            require_json("--out", path)?;
        }
        if let Some(path) = self.dfa.as_ref().filter(|path| !is_csv(path)) {
            require_json("--dfa", path)?;
        }
        for path in self.witness.iter().chain(&self.dfa).filter(|path| !is_standard(path)) {
            files::try_out(path)?;
        }
        Ok(())
    }

    /// Released scripts read an output under the name that they gave, so it replaces a file of that
    /// name. If that file is an input, a copy is kept beside it.
    fn write(&self, path: &Path, text: String, answer: &mut KappaAnswer, run: &Run) -> Result<(), TaskError> {
        if is_standard(path) {
            answer.printed = Some(text);
            return Ok(());
        }
        let is_taken = path.exists() && !files::is_stream(path);
        let is_input =
            self.input.reads(path) || self.claims.iter().any(|claims| files::is_same(path, claims));
        let copy = if is_taken && is_input { Some(files::copy_beside(path)?) } else { None };
        if answer.error.unless_failed(files::write(path, &text)).is_none() {
            return Ok(());
        }
        if let Some(copy) = copy {
            run.warn(format_args!(
                "{} was replaced; the input is kept as {}",
                path.display(),
                copy.display()
            ));
        } else if is_taken {
            run.note(format_args!("{} was replaced", path.display()));
        }
        Ok(())
    }
}

/// κ and the classes of the user's languages, and κ of an operation on them.
pub fn kappa(request: &KappaRequest, run: &Run) -> Result<KappaAnswer, TaskError> {
    request.check_outputs()?;
    let wants_semigroup = request.measure == Measure::Semigroup;
    let operation = match (&request.operation, &request.witness) {
        (None, Some(_)) => {
            require(wants_semigroup, "--out needs --op, or --measure semigroup")?;
            Some("L")
        }
        (operation, _) => operation.as_deref(),
    };
    let catalogue = load_all_claims(request.claims.as_deref())?;
    let limits = run.limits();
    let input = request.input.load(run)?;
    let mut analysis =
        Analysis::new(input, operation, &request.classes, request.input.reading.max_states, &limits)?;
    if wants_semigroup {
        analysis.measure_semigroup(&limits)?;
    }

    let mut answer = describe(&analysis, &catalogue);
    let mut outputs = Vec::new();
    if let Some(path) = &request.witness {
        if answer.operands.iter().any(|operand| operand.violation.is_some()) {
            run.warn(format_args!("{} is not written: this is no witness", path.display()));
        } else {
            outputs.push((path, analysis.witness(&limits)?.to_json()));
        }
    }
    if let Some(path) = &request.dfa {
        let (result, alphabet) = analysis.result(&limits)?;
        outputs.push((path, quotient_table(result, &alphabet, is_csv(path), &limits)?));
    }
    for (path, text) in outputs {
        request.write(path, text, &mut answer, run)?;
    }
    Ok(answer)
}

fn names(classes: &[Class]) -> Vec<String> {
    classes.iter().map(ToString::to_string).collect()
}

fn describe(analysis: &Analysis, catalogue: &Catalogue) -> KappaAnswer {
    let Analysis { input, memberships, .. } = analysis;
    let operation = analysis.operation.as_ref().map(ToString::to_string);
    let has_generator = operation.as_ref().is_some_and(|text| text.contains("minimal-generator"));
    let ideal =
        memberships.iter().find(|membership| has_generator && matches!(membership.class, Class::Ideal(_)));
    KappaAnswer {
        kappa: Some(analysis.kappa),
        classes: names(&analysis.classes()),
        operation,
        bound: claimed_bound(analysis, catalogue),
        alphabet: input.alphabet.clone(),
        operands: memberships
            .iter()
            .enumerate()
            .map(|(index, own)| describe_operand(input, index, own))
            .collect(),
        warnings: input.warnings.clone(),
        semigroup: analysis.semigroup,
        generator_of: ideal.map(|membership| membership.class.to_string()),
        ..KappaAnswer::default()
    }
}

fn describe_operand(input: &Input, index: usize, membership: &Membership) -> OperandAnswer {
    let (language, alphabet) = (&input.languages[index], &input.alphabet);
    let violation = membership.violation.as_ref().map(|violation| {
        let (smaller, larger) =
            violation.ends().map(|(u, w)| (spell(u, alphabet), spell(w, alphabet))).unzip();
        ViolationAnswer {
            class: membership.class.to_string(),
            smaller,
            larger,
            reason: violation.explain(alphabet),
        }
    });
    OperandAnswer {
        kappa: language.dfa.states(),
        classes: names(&membership.classes),
        undecided: names(&membership.undecided),
        dead_state_added: language.dead_state_added,
        violation,
        name: input.operand_name(index).to_owned(),
        letters: language.dfa.own_letters(),
    }
}

fn claimed_bound(analysis: &Analysis, catalogue: &Catalogue) -> Option<ClaimedBound> {
    // Claims and their side conditions speak of letters, so none is about an empty alphabet.
    if analysis.input.alphabet.is_empty() {
        return None;
    }
    let operands: Vec<_> = analysis.input.languages.iter().map(|language| &language.dfa).collect();
    // A bound that is too large to have a value at this size must not cost the answer.
    let applied = catalogue.bound_on(analysis.problem.as_ref()?, &operands).ok()??;
    Some(ClaimedBound {
        claim: applied.claim.id.clone(),
        value: applied.cell.bound,
        refuted: applied.refuted,
        description: applied.to_string(),
    })
}
