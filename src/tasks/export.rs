//! The task `export`: an automaton or a proof, written for a reader or for another tool.

use std::path::Path;

use kappasat_check::upper::StatedUpperProof;
use serde_json::Value;

use super::error::{require, usage};
use super::output::UNWRITTEN;
use super::{InputRequest, Outputs, Run, SavedFamily, TaskError};
use crate::answers::ExportAnswer;
use crate::formats::{self, Format, Source, proof_text};
use crate::proof::StatedProof;
use crate::support::files::{self, InFile};
use crate::witness::Witness;

/// A family is shown by its member of this size, if it has one.
const SHOWN_SIZE: usize = 6;

pub struct ExportRequest {
    pub input: InputRequest,
    /// The name of the format. Without it, the ending of the output decides.
    pub to: Option<String>,
}

pub fn export(request: &ExportRequest, outputs: &Outputs, run: &Run) -> Result<ExportAnswer, TaskError> {
    let (to, out) = (request.to.as_deref(), outputs.out.as_deref());
    let named = to.or_else(|| out?.extension()?.to_str()).unwrap_or_default();
    let (input, lowered) = (&request.input, named.to_lowercase());
    let file = read_stored(input, &lowered, run)?;
    let family = match &file {
        Some((path, text)) if SavedFamily::is_in(text) => Some(SavedFamily::parse(text).in_file(path)?),
        _ => None,
    };
    let written = match &family {
        Some(family) if lowered == "text" => Some(family.pattern.lines().join("\n") + "\n"),
        Some(family) if lowered == "latex" => Some(family.pattern.latex() + "\n"),
        _ => export_proof(file.as_ref(), &lowered, run)?,
    };
    let (format, text) = match written {
        Some(text) => (named.to_owned(), text),
        None => {
            let (format, member) =
                (choose_format(to, out)?, family.map(|family| member(&family, input, run)));
            (format.to_string(), export_automata(member.as_ref().unwrap_or(input), format, run)?)
        }
    };
    let saved = outputs.write(&text, "export", run)?;
    Ok(ExportAnswer { format, text, saved })
}

/// The input with one member of the family in its place.
fn member(family: &SavedFamily, input: &InputRequest, run: &Run) -> InputRequest {
    let size = |witness: &Value| witness["operands"][0]["states"].as_u64().unwrap_or(0) as usize;
    let witness = family
        .witnesses
        .iter()
        .min_by_key(|witness| size(witness).abs_diff(SHOWN_SIZE))
        .expect("a family has a member");
    run.note(format_args!("this is the family's member with {} states", size(witness)));
    InputRequest { sources: vec![Source::Text(witness.to_string())], reading: input.reading.clone() }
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
    require(to != Some("text"), "--to text takes one proof file, or a family")?;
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

fn needs_proof(format: &str) -> bool {
    ["mona", "smtlib", "smt2"].contains(&format)
}

/// The path and the text of the input, if it is one file that may be a proof or a family.
fn read_stored<'a>(
    input: &'a InputRequest,
    to: &str,
    run: &Run,
) -> Result<Option<(&'a Path, String)>, TaskError> {
    let file = if let [Source::File(path)] = &input.sources[..] { Some(path) } else { None };
    // A pipe can be read only once, so it is left alone unless nothing else would read it.
    // The readers refuse a file that is too large for the memory limit, so it is left to them too.
    let fits = |size: u64| 64.0 * size as f64 <= run.options.memory.0 || size < 1 << 20;
    Ok(match file {
        Some(path) if needs_proof(to) => Some((path, files::read_text(path)?)),
        Some(path) if path.metadata().is_ok_and(|file| file.is_file() && fits(file.len())) => {
            Some((path, files::read_text(path).unwrap_or_default()))
        }
        _ => None,
    })
}

/// The file written in the format `to`, if it is a proof.
fn export_proof(file: Option<&(&Path, String)>, to: &str, run: &Run) -> Result<Option<String>, TaskError> {
    if let Some((path, text)) = file.filter(|(_, text)| StatedUpperProof::is_in(text)) {
        return export_upper_proof(path, text, to, run).map(Some);
    }
    let Some((path, text)) = file.filter(|(_, text)| StatedProof::is_in(text)) else {
        require(
            !needs_proof(to),
            format_args!("--to {to} takes one proof file, as 'kappasat prove --out' writes it"),
        )?;
        return Ok(None);
    };
    let (proof, file) = (StatedProof::parse(text).in_file(path)?, files::shown(path));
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
