//! Each reader on files as people and tools write them, against an expression for the language.

mod dot;
mod limits;
mod others;
mod table;

use super::{recognise, regex};
use crate::meter::Meter;
use crate::support::limits::Limits;
use crate::{Input, Options};

/// The warnings about `text`, which must hold exactly the languages of `wanted`, parted by `;`.
#[track_caller]
fn warnings_with(text: &str, wanted: &str, options: &Options) -> String {
    let join =
        |reading, options| Input::join(vec![(String::new(), reading)], options, &Limits::default()).unwrap();
    let input = join(
        recognise(text, options, &Meter::default()).unwrap_or_else(|fault| panic!("{fault}\n{text}")),
        options,
    );
    let same_letters = Options { alphabet: input.alphabet.clone(), ..Options::default() };
    let expected = wanted.split(';').map(|wanted| {
        let input = join(regex(wanted, &same_letters, &Meter::default()).unwrap(), &same_letters);
        input.languages[0].dfa.canonical()
    });
    let read: Vec<_> = input.languages.iter().map(|language| language.dfa.canonical()).collect();
    assert_eq!(read, expected.collect::<Vec<_>>(), "{:?}\n{text}", input.alphabet);
    assert!(input.alphabet.iter().all(|letter| wanted.contains(letter)), "{:?}\n{text}", input.alphabet);
    input.warnings.join("\n")
}

#[track_caller]
fn reads(text: &str, wanted: &str) {
    assert_eq!(warnings_with(text, wanted, &Options::default()), "", "{text}");
}

/// As [`reads`], for a text in which `dropped` parts are no part of the automaton. Each gets one warning.
#[track_caller]
fn reads_without(dropped: usize, text: &str, wanted: &str) {
    let warnings = warnings_with(text, wanted, &Options::default());
    let is_of_dropping = |warning: &str| warning.contains("passed over") || warning.contains("left out");
    assert!(
        warnings.lines().all(is_of_dropping) && warnings.lines().count() == dropped,
        "{warnings}\n{text}"
    );
}

#[track_caller]
fn warns(text: &str, wanted: &str, said: &str) {
    let warnings = warnings_with(text, wanted, &Options::default());
    assert!(warnings.contains(said), "{warnings}\n{text}");
}

/// As [`warns`], where that is the only warning.
#[track_caller]
fn warns_once(text: &str, wanted: &str, said: &str) {
    let warnings = warnings_with(text, wanted, &Options::default());
    assert!(warnings.contains(said) && warnings.lines().count() == 1, "{warnings}\n{text}");
}

#[track_caller]
fn refuses(text: &str, said: &str) {
    let fault = recognise(text, &Options::default(), &Meter::default())
        .err()
        .unwrap_or_else(|| panic!("it is read:\n{text}"));
    assert!(fault.to_string().contains(said), "{fault}\n{text}");
}
