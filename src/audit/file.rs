//! Tells by its content what a file is, and checks it as that.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde_json::Value;

use super::fields::Checker;
use super::walk::Expectation;
use super::{Content, Flaw, answer, cell, proof};
use crate::search::Options;
use crate::support::files;
use crate::witness::Witness;

/// How the `format` of each of our files begins, quote included.
const MARK: &str = "\"kappasat-";

/// `None` for a file in a folder that states nothing for us to check.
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
    let value: Value = serde_json::from_str(&text).unwrap_or_default();
    let mut checker = Checker::new(options.evaluator());
    match value["format"].as_str() {
        Some("kappasat-cell") => checker.object(&value, cell::check)?,
        Some("kappasat-proof") => proof::file(&mut checker, &value).map(drop)?,
        Some("kappasat-automaton") if expectation != Expectation::Named => return Ok(None),
        Some(format @ ("kappasat-certificate" | "kappasat-jobs" | "kappasat-cube"))
            if expectation != Expectation::Named =>
        {
            return Err(Flaw::unknown(format!("this {format} file is out of its place, and shows nothing")));
        }
        None if answer::is_one(&value) => checker.object(&value, answer::check)?,
        _ if unsure && !text.contains(MARK) => return Ok(None),
        // From the text, so that an error names its line.
        _ => {
            let witness = Witness::from_json(&text, &mut checker.evaluator)?;
            checker.content.witnesses.push(witness);
            checker.within(&value)?;
        }
    }
    Ok(Some(checker.content))
}

/// The first visible ASCII characters of a file, which are the same in UTF-8 and UTF-16. They spare
/// reading the whole of formulas, pictures and logs.
fn head(path: &Path) -> std::io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(1 << 16).read_to_end(&mut bytes)?;
    Ok(bytes.into_iter().filter(u8::is_ascii_graphic).map(char::from).collect())
}
