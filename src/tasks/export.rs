//! The task `export`: an automaton or a proof, written for a reader or for another tool.

use std::path::Path;

use kappasat_check::upper::StatedUpperProof;
use serde_json::Value;

use super::error::{require, usage};
use super::output::UNWRITTEN;
use super::{InputRequest, Outputs, Run, SavedFamily, TaskError};
use crate::answers::{ExportAnswer, Status, TheoremAnswer};
use crate::formats::proof_text::Medium;
use crate::formats::{self, Figure, Format, Source, proof_text};
use crate::notation::Pattern;
use crate::proof::StatedProof;
use crate::support::files::{self, InFile};
use crate::support::limits::Limits;
use crate::verify::read_theorem;
use crate::witness::Witness;

/// A family is shown by its member of this size, if it has one.
const SHOWN_SIZE: usize = 6;

pub struct ExportRequest {
    pub input: InputRequest,
    /// The name of the format. Without it, the ending of the output decides.
    pub to: Option<String>,
    /// Whether LaTeX is written to be read by `\input`, and not as a whole document.
    pub is_fragment: bool,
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
    let general = file.as_ref().and_then(|(_, text)| general_pattern(text, input));
    let written = match (general, &family) {
        (Some(pattern), _) => export_pattern(&pattern, &lowered)?,
        (None, Some(family)) => match export_pattern(&family.pattern, &lowered) {
            Err(TaskError::Figure(cause)) => {
                run.note(cause);
                None
            }
            written => written?,
        },
        (None, None) => export_proof(file.as_ref(), &lowered, run)?,
    };
    let (format, mut text) = match written {
        Some(text) => (named.to_owned(), text),
        None => {
            let (format, member) =
                (choose_format(to, out)?, family.map(|family| member(&family, input, run)));
            (format.to_string(), export_automata(member.as_ref().unwrap_or(input), format, run)?)
        }
    };
    if request.is_fragment {
        text = proof_text::fragment(&text)
            .ok_or_else(|| usage("--fragment takes a theorem or a proof, and --to latex"))?;
    }
    let saved = outputs.write(&text, "export", run)?;
    Ok(ExportAnswer { format, text, saved })
}

/// The pattern in `text`, if it depends on a size and the request gives none.
fn general_pattern(text: &str, input: &InputRequest) -> Option<Pattern> {
    let pattern: Pattern = text.parse().ok().filter(|_| input.reading.variables.is_empty())?;
    pattern.instantiate(&[]).is_err().then_some(pattern)
}

/// A family for general n, if the format `to` can hold one.
fn export_pattern(pattern: &Pattern, to: &str) -> Result<Option<String>, TaskError> {
    Ok(Some(match to {
        "text" => pattern.lines().join("\n") + "\n",
        "latex" => pattern.latex() + "\n",
        "tikz" | "tex" => Figure::of(pattern)?.tikz(),
        "svg" => Figure::of(pattern)?.svg(),
        _ => return Ok(None),
    }))
}

/// The figure of a proof's family, if `to` names a picture. For a proof, `tex` names the text.
pub fn export_figure(pattern: &Pattern, to: &str) -> Result<Option<String>, TaskError> {
    if ["tikz", "svg"].contains(&to) { export_pattern(pattern, to) } else { Ok(None) }
}

/// A checked theorem as a page, or as the figure of its family.
pub fn export_theorem(theorem: &TheoremAnswer, to: &str, limits: &Limits) -> Result<String, TaskError> {
    let pattern = theorem.lower_proof.as_ref().map(|proof| &proof.statement().pattern);
    if let Some(figure) = pattern.map(|pattern| export_figure(pattern, to)).transpose()?.flatten() {
        return Ok(figure);
    }
    let medium = match to {
        "text" | "txt" => Medium::Terminal,
        "latex" | "tex" => Medium::Latex,
        _ => {
            return Err(usage(
                "a theorem can be written as latex or text, and its family, if it has one, as tikz or svg",
            ));
        }
    };
    let is_claimed = matches!(theorem.status, Status::Proved | Status::Conjectured);
    let formula = theorem.formula.as_ref().map(|formula| &formula.0).filter(|_| is_claimed);
    let content = proof_text::theorem::Content {
        problem: &theorem.problem,
        formula: formula.zip(theorem.from),
        upper: theorem.upper_proof.as_ref(),
        lower: theorem.lower_proof.as_ref(),
        maxima: &theorem.maxima,
        exceptions: &theorem.exceptions,
        letters: &theorem.letters,
    };
    Ok(content.write(medium, limits)?)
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
    require(to != Some("text"), "--to text takes one proof file, a theorem or a family")?;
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

/// The file written in the format `to`, if it is a theorem or a proof.
fn export_proof(file: Option<&(&Path, String)>, to: &str, run: &Run) -> Result<Option<String>, TaskError> {
    if let Some((path, text)) = file.filter(|(_, text)| TheoremAnswer::is_in(text)) {
        let theorem = read_theorem(text, &run.options)
            .map_err(|flaw| TaskError::Theorem { file: files::shown(path), flaw })?;
        return export_theorem(&theorem, to, &run.limits()).map(Some);
    }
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
    if let Some(figure) = export_figure(&proof.statement.pattern, to)? {
        return Ok(Some(figure));
    }
    let Ok(writing) = to.parse() else {
        return Err(usage(format!(
            "{file} is a proof, which can be written as mona, latex or text, or drawn as tikz or svg"
        )));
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
