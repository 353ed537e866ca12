//! One line of progress on standard error, when that is a terminal.

use std::io::{IsTerminal, Write};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::search::Progress;

/// The length of the line that is on the screen, in characters.
static SHOWN: Mutex<usize> = Mutex::new(0);
const WIDTH: usize = 79;

fn replace(line: &str) {
    let mut shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    let line: String = line.chars().take(WIDTH).collect();
    if *shown > 0 || !line.is_empty() {
        let _ = write!(std::io::stderr(), "\r{:blank$}\r{line}", "", blank = *shown);
    }
    *shown = line.chars().count();
}

/// Clears the line, so that other output starts on an empty one.
pub fn hide() {
    replace("");
}

/// Starts showing the news of the returned `Progress`, after a first second of quiet.
pub fn show() -> Progress {
    let (progress, start) = (Progress::default(), Instant::now());
    let news = progress.clone();
    if std::io::stderr().is_terminal() {
        // Without a thread to spare there is no progress to see, and nothing else is lost.
        let _ = std::thread::Builder::new().spawn(move || {
            loop {
                std::thread::sleep(Duration::from_secs(1));
                replace(&format!("{} s: {}", start.elapsed().as_secs(), news.latest()));
            }
        });
    }
    progress
}
