//! `kappasat max`.

use std::path::PathBuf;

use super::arguments::{Effort, Save};
use super::tables::{self, Problems, Sizes, sizes};
use super::{Context, Exit, output, witness};
use crate::answers::{MaxAnswer, Status};
use crate::problem::Problem;
use crate::search::Alphabet;
use crate::table::{Format, grid};
use crate::tasks;

/// The largest κ of the result, with a witness
///
/// Sizes may be ranges or lists, such as "-n 3..7 -k 2,3,any"; the answer is then a table, and
/// --out and --proof name folders with an entry for each cell.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kappasat max --class left-ideal --op reverse -n 5 -k 2 --proof upper-bound
  kappasat max --class all-sided --op minimal-generator -n 6 -k any --out w.json
  kappasat max --class left-ideal --op star -n 5 -k any --explain
  kappasat max --class two-sided --op reverse -n 3..6 -k 2..3 --format latex --resume cells")]
pub struct Args {
    #[command(flatten)]
    problems: Problems,
    /// Letters of the alphabet, or "any" for the maximum over all alphabets
    #[arg(short, value_parser = alphabets)]
    k: Sizes<Alphabet>,
    #[command(flatten)]
    save: Save,
    /// Write a certificate for the upper bound into this folder
    #[arg(long, value_name = "DIR")]
    proof: Option<PathBuf>,
    /// Keep each settled cell in this folder, and take from it those settled before
    #[arg(long, value_name = "DIR")]
    resume: Option<PathBuf>,
    /// Print a table in this format. LaTeX has the grid too
    #[arg(long, value_enum, conflicts_with = "json")]
    format: Option<Format>,
    /// Print only the grid of values, m against n or n against k. An open cell shows its bounds
    #[arg(long, conflicts_with = "json")]
    grid: bool,
    /// Write out the argument for the upper bound: an invariant, and the count of the states that it leaves
    #[arg(long, conflicts_with_all = ["format", "grid"])]
    explain: bool,
    #[command(flatten)]
    effort: Effort,
}

fn alphabets(text: &str) -> Result<Sizes<Alphabet>, String> {
    let mut alphabets = Vec::new();
    for item in text.split(',') {
        match item.trim() {
            "any" => alphabets.push(Alphabet::Any),
            range => alphabets
                .extend(sizes(range).map_err(|e| e + ", or 'any'")?.0.into_iter().map(Alphabet::Letters)),
        }
    }
    Ok(Sizes(alphabets))
}

/// Each problem with each alphabet. A side condition can make two of the alphabets the same.
fn cells(args: &Args) -> anyhow::Result<Vec<(Problem, Alphabet)>> {
    let mut cells = Vec::new();
    for problem in args.problems.list(args.k.0.len())? {
        let mut alphabets = args.k.0.clone();
        alphabets.dedup_by_key(|alphabet| alphabet.of(&problem));
        cells.extend(alphabets.into_iter().map(|alphabet| (problem.clone(), alphabet)));
    }
    Ok(cells)
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    let cells = cells(&args)?;
    anyhow::ensure!(!args.explain || cells.len() == 1, "--explain takes one size and one alphabet");
    let context = Context { json: context.json || args.format == Some(Format::Json), ..context.clone() };
    let outputs = args.save.outputs(args.proof.clone());
    let run = context.start_search(args.effort.settings(args.resume.clone())?)?;
    let [(problem, alphabet)] = &cells[..] else {
        let answer = tasks::max_table(&cells, &outputs, &run)?;
        return context.show(&answer, answer.status, || table(&answer.cells, &args));
    };
    let answer = tasks::max(problem, *alphabet, &outputs, &run)?;
    if args.explain {
        let explained = tasks::explain(answer, &run);
        let argument =
            explained.explanation.as_ref().map(|argument| format!("\n{argument}")).unwrap_or_default();
        return context
            .show(&explained, explained.max.bounds.status, || Ok(text(&explained.max)? + &argument));
    }
    let wants_table = args.grid || args.format.is_some_and(|format| format != Format::Text);
    let text = || if wants_table { table(std::slice::from_ref(&answer), &args) } else { text(&answer) };
    context.show(&answer, answer.bounds.status, text)
}

fn text(MaxAnswer { bounds, problem, letters, saved, .. }: &MaxAnswer) -> anyhow::Result<String> {
    let mut text = output::headline(bounds.status, format_args!("{problem}, k = {letters}"));
    if let (Some(found), Some(engine)) = (&bounds.witness, bounds.engine) {
        text +=
            &format!("{} is reached with k = {} (engine {engine})\n", witness::value(found), found.letters());
    }
    if let (Some(upper), Some(evidence)) = (bounds.upper, bounds.evidence) {
        let statement = if bounds.status == Status::Impossible || upper < problem.least_value() {
            witness::none_exists(problem).to_owned()
        } else {
            format!("{} ≤ {upper}", problem.measure())
        };
        text += &format!("{statement} (evidence: {evidence})\n");
    }
    text.extend(bounds.reason.iter().map(|reason| format!("{reason}\n")));
    Ok(text + &witness::ending(saved, bounds.witness.as_ref())?)
}

/// The list of cells, the grid, or both. Why a cell is open goes in a note, to keep the table clean.
fn table(cells: &[MaxAnswer], args: &Args) -> anyhow::Result<String> {
    tables::note_reasons(cells.iter().map(|cell| &cell.bounds));
    let format = args.format.unwrap_or(Format::Text);
    let mut texts = Vec::new();
    if !args.grid {
        let rows = cells.iter().map(|cell| (&cell.problem, cell.letters.to_string(), &cell.bounds));
        texts.push(tables::render("k", rows, format)?);
    }
    if args.grid || format == Format::Latex {
        texts.push(grid::render(cells, format)?);
    }
    Ok(texts.join("\n"))
}
