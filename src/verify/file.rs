//! Determines by its content what a file is, and checks it as that.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use kappasat_check::upper::StatedUpperProof;

use super::checker::{Checker, parse_json};
use super::walk::Expectation;
use super::{Content, Flaw, answer, searches};
use crate::search::{Options, certificate};
use crate::support::files;
use crate::witness::Witness;

/// How the `format` of each of our files begins, quote included.
const MARK: &str = "\"kappasat-";

/// Returns `None` for a file in a folder that is not ours, or that states nothing for us to check.
pub fn check(path: &Path, expectation: Expectation, options: &Options) -> Result<Option<Content>, Flaw> {
    let unsure = expectation == Expectation::Unsure;
    let head = if unsure { head(path).map_err(Flaw::malformed)? } else { String::new() };
    if unsure && !head.starts_with(['{', '[', '`']) {
        return Ok(None);
    }
    let text = match files::read_text(path) {
        Err(_) if unsure && !head.contains(MARK) => return Ok(None),
        text => text.map_err(|error| Flaw::malformed(error.cause))?,
    };
    let may_be_foreign = unsure && !text.contains(MARK);
    let json = match parse_json(&text) {
        Err(_) if may_be_foreign => return Ok(None),
        json => json?,
    };
    let kind = match answer::kind(&json) {
        Err(_) | Ok(None) if may_be_foreign => return Ok(None),
        kind => kind?,
    };
    options.stop.check()?;

    let mut checker = Checker::new(options.evaluator());
    match (kind, json["format"].as_str()) {
        (Some(kind), _) => answer::check(kind, &json, &mut checker)?,
        (None, Some("kappasat-cell")) => searches::resume_cell(&text, &mut checker)?,
        (None, Some("kappasat-proof")) => _ = checker.proof(&json)?,
        (None, Some(StatedUpperProof::FORMAT)) => _ = checker.upper_proof(&json)?,
        (None, Some("kappasat-automaton")) => checker.content.is_log = true,
        (None, Some(format @ ("kappasat-certificate" | "kappasat-jobs" | "kappasat-cube"))) => {
            return Err(Flaw::unknown(format!("this {format} file is out of its place, and shows nothing")));
        }
        (None, _) => match checker.witness(&json) {
            // The text gives the same error with its line.
            Err(flaw) if flaw.validity == super::Validity::Malformed => {
                return Err(Witness::from_json(&text, &mut checker.evaluator).err().map_or(flaw, Flaw::from));
            }
            witness => _ = witness?,
        },
    }
    checker.check_everything_in(&json)?;
    Ok(Some(checker.content))
}

/// Adds to the `content` of a certificate or a job folder the witnesses and proofs that stand anywhere
/// in its JSON `parts`, whose own readers pass over fields that they do not know.
pub fn check_nested(parts: &[PathBuf], content: Content, options: &Options) -> Result<Content, Flaw> {
    let mut checker = Checker::new(options.evaluator());
    checker.content = content;
    for part in parts {
        let path = if part.is_dir() { part.join(certificate::MANIFEST) } else { part.clone() };
        if path.is_file() {
            let json = parse_json(&files::read_text(&path).map_err(Flaw::malformed)?);
            json.and_then(|json| checker.check_everything_in(&json))
                .map_err(|flaw| flaw.at(path.display()))?;
        }
    }
    Ok(checker.content)
}

/// The first visible ASCII characters of a file, which are the same in UTF-8 and UTF-16. They spare
/// reading the whole of formulas, pictures and logs.
fn head(path: &Path) -> std::io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(1 << 16).read_to_end(&mut bytes)?;
    Ok(bytes.into_iter().filter(u8::is_ascii_graphic).map(char::from).collect())
}
