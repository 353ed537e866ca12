//! For how many of the formulas in `known/questions.tsv` does `theorem` guess it, and prove both bounds?
//! Each gets one thread and a minute.
//!
//!     cargo bench --bench theorems [-- FILTER [EVERY]]
//!
//! With EVERY, it takes one row in so many. A guess counts if it agrees with the known formula at large
//! sizes, and a proof of any other formula is an error.

mod common;

use kappasat_model::problem::Formula;

fn agree(guess: &str, known: &str) -> bool {
    let [guess, known] = [guess, known].map(|text| text.parse::<Formula>().unwrap());
    (10..14)
        .flat_map(|m| (10..14).map(move |n| [('m', m), ('n', n)]))
        .all(|at| guess.floor(&at).ok() == known.floor(&at).ok())
}

fn main() {
    let arguments = common::arguments();
    let filter = arguments.first().map_or("", String::as_str);
    let every = arguments.get(1).map_or(1, |every| every.parse().expect("EVERY is a number"));
    let rows = include_str!("known/questions.tsv").lines().skip(1).filter(|row| row.contains(filter));
    let rows =
        rows.map(|row| row.split('\t').collect::<Vec<_>>()).filter(|row| row[2].parse::<Formula>().is_ok());
    let (mut guessed, mut proved, mut questions) = (0, 0, 0);
    for row in rows.step_by(every) {
        let problem = format!("--class {} --op {}", row[0], row[1]);
        let (answer, seconds) = common::timed(&format!("theorem {problem} --threads 1 --timeout 60"));
        let is_guessed = answer["formula"].as_str().is_some_and(|guess| agree(guess, row[2]));
        let is_proved = answer["status"] == "proved";
        assert!(
            is_guessed || !is_proved,
            "{problem}: {} is proved, but {} is known",
            answer["formula"],
            row[2]
        );
        if !is_guessed {
            println!("{seconds:5.1} s  {problem}: guessed {}, not {}", answer["formula"], row[2]);
        } else if !is_proved {
            println!("{seconds:5.1} s  {problem}: {}", answer["reason"]);
        }
        guessed += usize::from(is_guessed);
        proved += usize::from(is_proved);
        questions += 1;
    }
    println!("of {questions} formulas, {guessed} are guessed and {proved} proved");
}
