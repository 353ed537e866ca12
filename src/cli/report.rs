//! Saves and shows what a search found: witnesses, certificates and bounds.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::table::{self, Format};
use super::{Context, Exit, output};
use crate::notation;
use crate::problem::{ProblemRecord, Question, Witness};
use crate::search::certificate::{self, CertifyError};
use crate::search::{Answer, Bounds, Engine, Evidence, GaveUp, Options, Status};
use crate::support::files;

/// Where to save a witness.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Output")]
pub struct Save {
    /// Save the witness here. If another file has that name, it goes beside it, as NAME-2.json
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Let --out replace an existing file
    #[arg(long, requires = "out")]
    force: bool,
}

impl Save {
    /// Fails now if the witness could not be written later, after a long search.
    pub fn try_out(&self) -> anyhow::Result<()> {
        if let Some(path) = &self.out {
            anyhow::ensure!(!path.is_dir(), "--out {}: that is a folder; name a file", path.display());
            anyhow::ensure!(path != Path::new("-"), "--out needs a file; --json prints the witness");
            files::Draft::new(path)?;
        }
        Ok(())
    }

    pub fn witness(&self, witness: Option<&Witness>) -> anyhow::Result<Option<PathBuf>> {
        let (Some(path), Some(witness)) = (&self.out, witness) else { return Ok(None) };
        if self.force {
            files::write(path, &witness.to_json())?;
            return Ok(Some(path.clone()));
        }
        let used = files::write_beside(path, &witness.to_json())?;
        if used != *path {
            output::warning(format_args!(
                "{} is kept as it was; the witness is in {} (--force replaces)",
                path.display(),
                used.display()
            ));
        }
        Ok(Some(used))
    }
}

/// Fails now if a certificate could not be written later.
pub fn try_proof(folder: Option<&Path>) -> anyhow::Result<()> {
    if let Some(folder) = folder {
        let existed = folder.exists();
        files::Draft::new(&folder.join(certificate::MANIFEST))?;
        if !existed {
            std::fs::remove_dir(folder)?;
        }
    }
    Ok(())
}

/// Certifies a refuted question if a folder is given, and upgrades its evidence. Running out of
/// time for the proof leaves the answer as it was, with a warning.
pub fn certify(
    question: &Question,
    folder: Option<&Path>,
    evidence: &mut Evidence,
    options: &Options,
) -> anyhow::Result<Option<PathBuf>> {
    let Some(wanted) = folder else { return Ok(None) };
    let folder = certificate::vacant(wanted, question);
    if folder != wanted {
        output::warning(format_args!(
            "{} holds another certificate; this one goes in {}",
            wanted.display(),
            folder.display()
        ));
    }
    match certificate::certify(question, &folder, options) {
        Ok(proved) => {
            *evidence = proved;
            Ok(Some(folder))
        }
        Err(error @ (CertifyError::File(_) | CertifyError::GaveUp(GaveUp::Bug(_)))) => Err(error.into()),
        Err(CertifyError::GaveUp(cause)) => {
            output::warning(format_args!("no certificate was written: {cause}"));
            Ok(None)
        }
    }
}

/// A transition table and the transformations, for each operand.
pub fn witness_text(witness: &Witness) -> anyhow::Result<String> {
    let mut text = String::new();
    for (index, dfa) in witness.operands().iter().enumerate() {
        let name = witness.problem().operation().operand_name(index).to_owned();
        let mut rows = vec![[name].into_iter().chain(witness.alphabet().iter().cloned()).collect::<Vec<_>>()];
        for q in 0..dfa.states() {
            let marks = [(q == dfa.initial(), '→'), (dfa.is_final(q), '*')]
                .map(|(is, mark)| if is { mark } else { ' ' });
            let state = format!("{}{}{q}", marks[0], marks[1]);
            rows.push(
                [state].into_iter().chain((0..dfa.letters()).map(|x| dfa.next(q, x).to_string())).collect(),
            );
        }
        let transformations = notation::clauses(dfa, witness.alphabet()).join("\n");
        text += &format!("\n{}\n{transformations}\n", table::render(&rows, Format::Text)?);
    }
    Ok(text)
}

/// The files that an answer left behind.
#[derive(Default)]
pub struct Saved {
    pub witness: Option<PathBuf>,
    pub certificate: Option<PathBuf>,
}

impl Saved {
    pub fn fields(&self) -> Value {
        let name = |path: &Option<PathBuf>| path.as_ref().map(|path| path.to_string_lossy().into_owned());
        json!({ "saved": name(&self.witness), "certificate": name(&self.certificate) })
    }

    fn lines(&self) -> String {
        let line =
            |(what, path): (&str, &Option<PathBuf>)| Some(format!("{what}: {}\n", path.as_ref()?.display()));
        [("witness", &self.witness), ("certificate", &self.certificate)]
            .into_iter()
            .filter_map(line)
            .collect()
    }
}

/// One object with the fields of all.
pub fn merged(parts: impl IntoIterator<Item = Value>) -> Value {
    let fields = parts
        .into_iter()
        .filter_map(|part| if let Value::Object(fields) = part { Some(fields) } else { None });
    Value::Object(fields.flatten().collect())
}

/// What a command adds to the common answer: a line of text, and JSON fields.
#[derive(Default)]
pub struct Extra {
    pub text: String,
    pub fields: Value,
}

/// Shows the answer to a question, as `search`, `decode` and `collect` do.
/// `asked` is the engine that the user chose, which is credited with a refutation by counting.
pub fn answer(
    question: &Question,
    answer: &Answer,
    asked: Option<Engine>,
    saved: &Saved,
    extra: Extra,
    context: &Context,
) -> anyhow::Result<Exit> {
    let (mut witness, mut engine, mut evidence, mut reason) =
        (None, asked.map(|engine| engine.to_string()), None, None);
    let (status, exit, detail) = match answer {
        Answer::Found { witness: found, engine: by } => {
            (witness, engine) = (Some(found), Some(by.to_string()));
            ("found", Exit::Yes, format!("κ = {}, checked natively (engine {by})", found.kappa()))
        }
        Answer::Impossible { evidence: why, engine: by } => {
            evidence = Some(why);
            engine = by.map(|by| by.to_string()).or(engine).or(Some("counting".to_owned()));
            (
                "impossible",
                Exit::No,
                format!("evidence: {why}{}", by.map(|by| format!(" (engine {by})")).unwrap_or_default()),
            )
        }
        Answer::Unknown { reason: why } => {
            reason = Some(why);
            ("unknown", Exit::Unknown, why.clone())
        }
    };
    if context.json {
        let common = json!({
            "status": status, "problem": ProblemRecord::from(&question.problem), "letters": question.letters,
            "target": question.target, "engine": engine, "evidence": evidence, "reason": reason, "witness": witness,
        });
        output::json(&merged([common, saved.fields(), extra.fields]))?;
    } else {
        show(
            &format!("{}: {question}\n{detail}\n{}", output::verdict(status, exit), extra.text),
            saved,
            witness,
        )?;
    }
    Ok(exit)
}

fn show(head: &str, saved: &Saved, witness: Option<&Witness>) -> anyhow::Result<()> {
    let automata = witness.map(witness_text).transpose()?.unwrap_or_default();
    output::line(format!("{head}{}{automata}", saved.lines()).trim_end())
}

pub fn status(bounds: &Bounds) -> (&'static str, Exit) {
    match bounds.status {
        Status::Exact => ("exact", Exit::Yes),
        Status::Impossible => ("impossible", Exit::No),
        Status::Unknown => ("unknown", Exit::Unknown),
    }
}

/// Shows the answer of `max` or `alphabet`. `about` names the question and `extra` states the bounds.
pub fn bounds(
    about: &str,
    bounds: &Bounds,
    saved: &Saved,
    extra: Extra,
    context: &Context,
) -> anyhow::Result<Exit> {
    let (status, exit) = status(bounds);
    if context.json {
        output::json(&merged([json!(bounds), extra.fields, saved.fields()]))?;
    } else {
        let reason = bounds.reason.as_ref().map(|reason| format!("{reason}\n")).unwrap_or_default();
        show(
            &format!("{}: {about}\n{}{reason}", output::verdict(status, exit), extra.text),
            saved,
            bounds.witness.as_ref(),
        )?;
    }
    Ok(exit)
}
