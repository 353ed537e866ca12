//! Printing. Answers go to standard output, everything else to standard error. Colour shows only
//! on a terminal and never under `NO_COLOR`, and a closed pipe is not an error.

use std::fmt::Display;
use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use serde::Serialize;

use super::Exit;
use crate::support::files;

/// Passes over a closed pipe, so that the exit status still tells the answer.
pub fn unless_closed(written: io::Result<()>) -> anyhow::Result<()> {
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => anyhow::bail!("standard output: {error}"),
        _ => Ok(()),
    }
}

/// Prints text for a person, and a newline.
pub fn line(text: impl Display) -> anyhow::Result<()> {
    super::progress::hide();
    unless_closed(writeln!(anstream::stdout(), "{text}"))
}

/// Prints text for another program, exactly as it is.
pub fn raw(text: &str) -> anyhow::Result<()> {
    super::progress::hide();
    let mut out = io::stdout();
    unless_closed(out.write_all(text.as_bytes()).and_then(|()| out.flush()))
}

pub fn json(value: &impl Serialize) -> anyhow::Result<()> {
    raw(&files::to_json(value))
}

/// A verdict in the colour of its exit status.
pub fn verdict(word: impl Display, exit: Exit) -> String {
    let colour = match exit {
        Exit::Yes => AnsiColor::Green,
        Exit::No | Exit::BadInput => AnsiColor::Red,
        Exit::Unknown => AnsiColor::Yellow,
    };
    let style = Style::new().bold().fg_color(Some(colour.into()));
    format!("{style}{word}{style:#}")
}

fn tell(label: impl Display, message: impl Display) {
    super::progress::hide();
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(anstream::stderr(), "{label}: {message}");
}

pub fn note(message: impl Display) {
    tell("note", message);
}

pub fn warning(message: impl Display) {
    tell(verdict("warning", Exit::Unknown), message);
}

pub fn error(error: &anyhow::Error, as_json: bool) {
    tell(verdict("error", Exit::BadInput), format_args!("{error:#}"));
    if as_json {
        json_error(&format!("{error:#}"));
    }
}

pub fn json_error(message: &str) {
    let _ = json(&serde_json::json!({ "error": message }));
}
