//! The task `export`: an automaton or a proof, written for a reader or for another tool.

use std::path::Path;

use kappasat_check::upper::StatedUpperProof;

use super::error::{require, usage};
use super::output::UNWRITTEN;
use super::{InputRequest, Outputs, Run, TaskError};
use crate::answers::ExportAnswer;
use crate::formats::{self, Format, Source, proof_text};
use crate::proof::StatedProof;
use crate::support::files::{self, InFile};
use crate::witness::Witness;

pub struct ExportRequest {
    pub input: InputRequest,
    /// The name of the format. Without it, the ending of the output decides.
    pub to: Option<String>,
}

pub fn export(request: &ExportRequest, outputs: &Outputs, run: &Run) -> Result<ExportAnswer, TaskError> {
    let (to, out) = (request.to.as_deref(), outputs.out.as_deref());
    let named = to.or_else(|| out?.extension()?.to_str()).unwrap_or_default();
    let (format, text) = match export_proof(&request.input, &named.to_lowercase(), run)? {
        Some(text) => (named.to_owned(), text),
        None => {
            let format = choose_format(to, out)?;
            (format.to_string(), export_automata(&request.input, format, run)?)
        }
    };
    let saved = outputs.write(&text, "export", run)?;
    Ok(ExportAnswer { format, text, saved })
}

fn export_automata(request: &InputRequest, format: Format, run: &Run) -> Result<String, TaskError> {
    let input = request.load(run)?;
    // Only this format repeats what a witness states; the others take just its automata.
    if let (Some(file), Format::Json) = (&input.witness, format) {
        Witness::from_json(&file.text, &mut run.options.evaluator()).map_err(TaskError::Witness)?;
    }
    let written = formats::export(&input, format)?;
    written.warnings.iter().for_each(|warning| run.warn(warning));
    Ok(written.text)
}

/// The format that `--to` and the ending of `--out` agree on.
fn choose_format(to: Option<&str>, out: Option<&Path>) -> Result<Format, TaskError> {
    require(to != Some("text"), "--to text takes one proof file")?;
    let to = to.map(str::parse::<Format>).transpose().map_err(|error| usage(format!("--to: {error}")))?;
    let Some(path) = out else { return to.ok_or_else(|| usage("--out - needs --to")) };
    let name = path.display();
    require(!path.is_dir(), format_args!("--out {name}: that is a folder; name a file"))?;
    let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    require(
        !UNWRITTEN.contains(&ending.as_str()),
        format_args!(
            "--out {name}: export writes no .{ending} file; a picture is .svg, .tex or .dot, and kappa --dfa writes a table"
        ),
    )?;
    match (to, Format::of_file(path)) {
        (Some(to), Some(named)) if to != named => Err(usage(format!(
            "--to {to} conflicts with --out {name}, whose ending means {named}; change one of them"
        ))),
        (Some(format), _) | (None, Some(format)) => Ok(format),
        (None, None) => Err(usage(format!(
            "--out {name}: the ending names no format; pass --to, or end the name in .json, .dot, .tex, \
             .svg, .fado, .grail, .g, .jff, .mata or .py"
        ))),
    }
}

/// The input written in the format `to`, if the input is one proof file.
fn export_proof(input: &InputRequest, to: &str, run: &Run) -> Result<Option<String>, TaskError> {
    let needs_proof = ["mona", "smtlib", "smt2"].contains(&to);
    let file = if let [Source::File(path)] = &input.sources[..] { Some(path) } else { None };
    // A pipe can be read only once, so it is left alone unless nothing else would read it.
    // The readers refuse a file that is too large for the memory limit, so it is left to them too.
    let fits = |size: u64| 64.0 * size as f64 <= run.options.memory.0 || size < 1 << 20;
    let text = match file {
        Some(path) if needs_proof => files::read_text(path)?,
        Some(path) if path.metadata().is_ok_and(|file| file.is_file() && fits(file.len())) => {
            files::read_text(path).unwrap_or_default()
        }
        _ => String::new(),
    };
    if let Some(path) = file.filter(|_| StatedUpperProof::is_in(&text)) {
        return export_upper_proof(path, &text, to, run).map(Some);
    }
    let Some(path) = file.filter(|_| StatedProof::is_in(&text)) else {
        require(
            !needs_proof,
            format_args!("--to {to} takes one proof file, as 'kappasat prove --out' writes it"),
        )?;
        return Ok(None);
    };
    let (proof, file) = (StatedProof::parse(&text).in_file(path)?, files::shown(path));
    let Ok(writing) = to.parse() else {
        return Err(usage(format!("{file} is a proof, which can be written as mona, latex or text")));
    };
    match proof_text::write(&proof, writing, run.options.memory, &run.options.stop) {
        Ok(text) => Ok(Some(text)),
        Err(rejection) => Err(TaskError::Proof { file, rejection: Box::new(rejection) }),
    }
}

fn export_upper_proof(path: &Path, text: &str, to: &str, run: &Run) -> Result<String, TaskError> {
    let (proof, file) = (StatedUpperProof::parse(text).in_file(path)?, files::shown(path));
    let Ok(writing) = to.parse() else {
        return Err(usage(format!(
            "{file} is a proof of an upper bound, which can be written as smtlib, latex or text"
        )));
    };
    let written = proof_text::upper::write(&proof, writing, &run.limits());
    written.map_err(|rejection| TaskError::UpperProof { file, rejection: Box::new(rejection) })
}
