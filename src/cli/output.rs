//! Printing. Answers go to standard output, everything else to standard error. Colour shows only
//! on a terminal and never under `NO_COLOR`, and a closed pipe is not an error.

use std::fmt::Display;
use std::io::{self, Write};

use anstyle::{AnsiColor, Style};

use super::Exit;
use crate::answers::{Answer, ErrorAnswer, Status};
use crate::tasks::Notice;

/// Passes over a closed pipe, so that the exit status still tells the answer.
pub fn unless_closed(written: io::Result<()>) -> anyhow::Result<()> {
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => anyhow::bail!("standard output: {error}"),
        _ => Ok(()),
    }
}

/// Prints text for a person, unless it is empty, with one newline at its end.
pub fn lines(text: &str) -> anyhow::Result<()> {
    super::progress::hide();
    if text.is_empty() {
        return Ok(());
    }
    unless_closed(writeln!(anstream::stdout(), "{}", text.trim_end()))
}

/// Prints text for another program, exactly as it is.
pub fn raw(text: &str) -> anyhow::Result<()> {
    super::progress::hide();
    let mut out = io::stdout();
    unless_closed(out.write_all(text.as_bytes()).and_then(|()| out.flush()))
}

/// The first line of an answer: its status, and what it is about.
pub fn headline(status: Status, about: impl Display) -> String {
    format!("{}: {about}\n", verdict(status, status.into()))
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

fn to_stderr(label: impl Display, message: impl Display) {
    super::progress::hide();
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(anstream::stderr(), "{label}: {message}");
}

pub fn note(message: impl Display) {
    to_stderr("note", message);
}

pub fn warning(message: impl Display) {
    to_stderr(verdict("warning", Exit::Unknown), message);
}

pub fn error(message: impl Display) {
    to_stderr(verdict("error", Exit::BadInput), message);
}

pub fn notice(notice: Notice) {
    match notice {
        Notice::Note(message) => note(message),
        Notice::Warning(message) => warning(message),
    }
}

pub fn json_error(message: &str) {
    let _ = raw(&ErrorAnswer { error: message.to_owned() }.to_json());
}
