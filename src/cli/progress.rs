//! One line of progress on standard error, when that is a terminal, cut to its width.

use std::io::IsTerminal;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::search::Progress;

/// The line that is on the screen, if there is one.
fn shown() -> MutexGuard<'static, Option<ProgressBar>> {
    static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);
    SHOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn line() -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_msg}").expect("the template is well formed");
    ProgressBar::no_length().with_style(style)
}

/// Clears the line, so that other output starts on an empty one.
pub fn hide() {
    if let Some(line) = shown().take() {
        line.finish_and_clear();
    }
}

/// Shows what is reported to the returned `Progress`, once the command has run for a second.
pub fn show() -> Progress {
    let (progress, start) = (Progress::default(), Instant::now());
    let watched = progress.clone();
    if std::io::stderr().is_terminal() {
        // If no thread can be started, the command runs without a progress line.
        let _ = std::thread::Builder::new().spawn(move || {
            loop {
                std::thread::sleep(Duration::from_secs(1));
                let message = format!("{} s: {}", start.elapsed().as_secs(), watched.latest());
                shown().get_or_insert_with(line).set_message(message);
            }
        });
    }
    progress
}
