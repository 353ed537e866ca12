//! `kappasat range`.

use super::arguments::{Effort, Save, SizedProblem, alphabet};
use super::{Context, Exit, output, witness};
use crate::answers::{RangeAnswer, Status};
use crate::search::Alphabet;
use crate::tasks;

/// The chart has so many values in a row, and is left out if it had more rows than this.
const CHART: (usize, usize) = (50, 40);

/// Which values occur, and which are missing?
///
/// --out names a folder, which gets a witness for each value.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kappasat range --class regular --op star -n 6 -k 2 --out stars
  kappasat range --class right-ideal --measure semigroup -n 4 -k 2")]
pub struct Args {
    #[command(flatten)]
    problem: SizedProblem,
    /// Letters of the alphabet, or "any"
    #[arg(short, value_parser = alphabet)]
    k: Alphabet,
    #[command(flatten)]
    save: Save,
    #[command(flatten)]
    effort: Effort,
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    let problem = args.problem.problem()?;
    let run = context.start_search(args.effort.settings(None)?)?;
    let answer = tasks::range(&problem, args.k, &args.save.outputs(None), &run)?;
    context.show(&answer, answer.status, || text(&answer))
}

fn text(answer: &RangeAnswer) -> anyhow::Result<String> {
    let RangeAnswer { status, problem, letters, values, missing, open, .. } = answer;
    let mut lines = vec![format!("{}: {}", problem.measure(), runs(values))];
    if let (Some(evidence), false) = (answer.evidence, missing.is_empty()) {
        lines.push(format!("missing: {} (evidence: {evidence})", runs(missing)));
    }
    if !open.is_empty() {
        lines.push(format!("open: {}", runs(open)));
    }
    lines.extend(answer.open_above.map(|listed| format!("open: the values above {listed}")));
    if let (Some(upper), Some(evidence)) = (answer.upper, answer.evidence_for_upper) {
        lines.push(match upper {
            0 if *status == Status::Exact && values.is_empty() => {
                format!("{} (evidence: {evidence})", witness::none_exists(problem))
            }
            _ => format!("none is above {upper} (evidence: {evidence})"),
        });
    }
    lines.extend(answer.reason.clone());
    let last = values.iter().chain(open).copied().max().unwrap_or(0);
    Ok(format!(
        "{}{}\n{}{}",
        output::headline(*status, format_args!("{problem}, k = {letters}")),
        lines.join("\n"),
        witness::ending(&answer.saved, None)?,
        chart(values, last, *status == Status::Unknown)
    ))
}

/// As in "1..8, 10, 12, 13".
fn runs(values: &[usize]) -> String {
    if values.is_empty() { "none".to_owned() } else { crate::runs::runs(values, "..", 3).join(", ") }
}

/// One mark for each value up to `last`, in groups of ten.
fn chart(values: &[usize], last: usize, is_open: bool) -> String {
    if values.iter().filter(|&&value| value > 0).count() == last || last > CHART.0 * CHART.1 {
        return String::new();
    }
    let (absent, legend) = if is_open { ('?', "open") } else { ('·', "missing") };
    let marks: Vec<char> =
        (1..=last).map(|value| if values.binary_search(&value).is_ok() { '■' } else { absent }).collect();
    let row = |(index, marks): (usize, &[char])| {
        let tens: Vec<String> = marks.chunks(10).map(|ten| ten.iter().collect()).collect();
        format!("{:>5}  {}\n", index * CHART.0 + 1, tens.join(" "))
    };
    format!(
        "\n{}       ■ occurs, {absent} {legend}\n",
        marks.chunks(CHART.0).enumerate().map(row).collect::<String>()
    )
}
