//! `kappasat range`.

use serde_json::json;

use super::arguments::{Effort, SizedProblem, alphabet};
use super::report::merged;
use super::save::{self, Save, Saved};
use super::{Context, Exit, output};
use crate::problem::ProblemRecord;
use crate::search::{self, Alphabet, Gaps, Status, Values};
use crate::witness::Witness;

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
    effort: Effort,
    #[command(flatten)]
    save: Save,
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    let problem = args.problem.problem()?;
    let alphabet = super::arguments::resolved(args.k, &problem);
    search::admit_size(&problem, alphabet, context.memory)?;
    save::try_folder(args.save.out.as_deref())?;
    let range = search::values(&problem, alphabet, &args.effort.options(context)?)?;
    let mut saved = Saved::default();
    for witness in &range.witnesses {
        saved.save(&args.save.within(&witness.value().to_string()), Some(witness));
    }
    saved.witness = saved.witness.and(args.save.out);

    let values: Vec<usize> = range.witnesses.iter().map(Witness::value).collect();
    let (upper, is_open) = (range.upper.map(|bound| bound.0), range.status == Status::Unknown);
    let Gaps { listed, missing, open, open_above } = range.gaps();
    let (status, exit) = if is_open { ("unknown", Exit::Unknown) } else { ("exact", Exit::Yes) };
    if context.json {
        let fields = json!({
            "status": status, "problem": ProblemRecord::from(&problem), "letters": alphabet, "values": values,
            "missing": missing, "open": open, "open_above": open_above, "upper": upper,
            "evidence": range.evidence.or(range.upper.map(|bound| bound.1)), "reason": range.reason, "witnesses": range.witnesses,
        });
        output::json(&merged([fields, saved.fields()]))?;
    } else {
        let head = format!("{}: {problem}, k = {alphabet}", output::verdict(status, exit));
        let lines = [head, format!("{}: {}", problem.measure(), runs(&values))]
            .into_iter()
            .chain(gaps(&range, &missing, &open, open_above));
        let text = lines.map(|line| line + "\n").collect::<String>()
            + &saved.lines()
            + &chart(&values, listed, is_open);
        output::line(text.trim_end())?;
    }
    Ok(saved.conclude(exit))
}

/// As in "1..8, 10, 12, 13".
fn runs(values: &[usize]) -> String {
    let run = |run: &[usize]| match run {
        [first, _, .., last] => format!("{first}..{last}"),
        short => short.iter().map(usize::to_string).collect::<Vec<_>>().join(", "),
    };
    let runs: Vec<String> = values.chunk_by(|a, b| a + 1 == *b).map(run).collect();
    if runs.is_empty() { "none".to_owned() } else { runs.join(", ") }
}

fn gaps(range: &Values, missing: &[usize], open: &[usize], open_above: Option<usize>) -> Vec<String> {
    let lines = [
        range
            .evidence
            .filter(|_| !missing.is_empty())
            .map(|why| format!("missing: {} (evidence: {why})", runs(missing))),
        (!open.is_empty()).then(|| format!("open: {}", runs(open))),
        open_above.map(|listed| format!("open: the values above {listed}")),
        range.upper.map(|(upper, why)| match upper {
            0 if range.status == Status::Impossible => {
                format!("no language of that class and size exists (evidence: {why})")
            }
            _ => format!("none is above {upper} (evidence: {why})"),
        }),
        range.reason.as_ref().map(ToString::to_string),
    ];
    lines.into_iter().flatten().collect()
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
