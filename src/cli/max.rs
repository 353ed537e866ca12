//! `kappasat max`.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::arguments::{self, Effort, Measured, positive};
use super::report::{self, Extra};
use super::save::{self, Save, Saved};
use super::{Context, Exit, output};
use crate::problem::{Problem, ProblemRecord};
use crate::search::certificate::Denial;
use crate::search::{self, Alphabet, Bounds, Options, Proofs, Status};
use crate::table::{self, Format, grid};

const MAX_CELLS: usize = 10_000;

/// The largest κ of the result, with a witness
///
/// Sizes may be ranges or lists, such as "-n 3..7 -k 2,3,any"; the answer is then a table, and
/// --out and --proof name folders with an entry for each cell.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kappasat max --class left-ideal --op reverse -n 5 -k 2 --proof upper-bound
  kappasat max --class all-sided --op minimal-generator -n 6 -k any --out w.json
  kappasat max --class two-sided --op reverse -n 3..6 -k 2..3 --format latex --resume cells")]
pub struct Args {
    #[command(flatten)]
    kind: Measured,
    /// States of K, for an operation on two operands [default: n]
    #[arg(short, value_parser = sizes)]
    m: Option<Sizes<usize>>,
    /// States of L
    #[arg(short, value_parser = sizes)]
    n: Sizes<usize>,
    /// Letters of the alphabet, or "any" for the maximum over all alphabets
    #[arg(short, value_parser = alphabets)]
    k: Sizes<Alphabet>,
    #[command(flatten)]
    effort: Effort,
    /// Keep each settled cell in this folder, and take from it those settled before
    #[arg(long, value_name = "DIR")]
    resume: Option<PathBuf>,
    #[command(flatten)]
    save: Save,
    /// Write a certificate for the upper bound into this folder
    #[arg(long, value_name = "DIR")]
    proof: Option<PathBuf>,
    /// Print a table in this format. LaTeX has the grid too
    #[arg(long, value_enum, conflicts_with = "json")]
    format: Option<Format>,
    /// Print only the grid of values, m against n or n against k. An open cell shows its bounds
    #[arg(long, conflicts_with = "json")]
    grid: bool,
}

#[derive(Clone)]
struct Sizes<T>(Vec<T>);

fn sizes(text: &str) -> Result<Sizes<usize>, String> {
    let mut sizes = Vec::new();
    for item in text.split(',') {
        let (first, last) = item.split_once("..").unwrap_or((item, item));
        let size =
            |text: &str| positive(text.trim()).map_err(|cause| format!("{cause}, as in 5, 3..7 or 3,5"));
        let (first, last) = (size(first)?, size(last.trim_start_matches('='))?);
        if first > last || last - first >= MAX_CELLS {
            return Err(format!("a range goes upwards and has at most {MAX_CELLS} sizes"));
        }
        sizes.extend(first..=last);
    }
    Ok(Sizes(sizes))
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

type Cell = (Problem, Alphabet);

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    let ms: Vec<Option<usize>> =
        args.m.as_ref().map_or(vec![None], |m| m.0.iter().copied().map(Some).collect());
    anyhow::ensure!(
        ms.len() * args.n.0.len() * args.k.0.len() <= MAX_CELLS,
        "a table has at most {MAX_CELLS} cells"
    );
    let mut cells = Vec::new();
    for (&m, &n) in ms.iter().flat_map(|m| args.n.0.iter().map(move |n| (m, n))) {
        let problem = args.kind.problem(m, n)?;
        let mut alphabets: Vec<Alphabet> = args.k.0.iter().map(|alphabet| alphabet.of(&problem)).collect();
        alphabets.dedup();
        cells.extend(alphabets.into_iter().map(|alphabet| (problem.clone(), alphabet)));
    }
    let alphabets: Vec<Alphabet> =
        args.k.0.iter().map(|&alphabet| arguments::resolved(alphabet, &cells[0].0)).collect();
    let context = &Context { json: context.json || args.format == Some(Format::Json), ..context.clone() };
    [&args.proof, &args.resume].into_iter().try_for_each(|folder| save::try_folder(folder.as_deref()))?;
    let proofs = args.proof.is_some().then(Proofs::default);
    let options = Options {
        store: args.resume.clone().map(search::Store::new),
        proofs,
        ..args.effort.options(context)?
    };
    arguments::note_engine(&options, &alphabets);
    let [cell] = &cells[..] else { return tabulate(&args, &cells, &options, context) };
    args.save.try_out()?;
    search::admit_size(&cell.0, cell.1, context.memory)?;
    let mut bounds = search::maximum(&cell.0, cell.1, &options)?;
    let saved = keep(cell, &mut bounds, &args.save, args.proof.clone(), &options);
    if args.grid || matches!(args.format, Some(Format::Csv | Format::Markdown | Format::Latex)) {
        saved.vouch()?;
        print(&args, &cells, std::slice::from_ref(&bounds))?;
        return Ok(saved.conclude(report::status(&bounds).1));
    }
    let extra = Extra { text: statement(&cell.0, &bounds), fields: fields(cell) };
    report::bounds(&format!("{}, k = {}", cell.0, cell.1), &bounds, &saved, extra, context)
}

fn keep(
    (problem, alphabet): &Cell,
    bounds: &mut Bounds,
    save: &Save,
    proof: Option<PathBuf>,
    options: &Options,
) -> Saved {
    let mut saved = Saved::after(options);
    saved.save(save, bounds.witness.as_ref());
    if let (Some(upper), Some(evidence)) =
        (bounds.upper.filter(|_| bounds.status != Status::Unknown), &mut bounds.evidence)
    {
        let denial = Denial { problem: problem.clone(), alphabet: *alphabet, target: upper + 1 };
        saved.certify(&denial, proof.as_deref(), evidence, options);
    }
    saved
}

fn print(args: &Args, cells: &[Cell], table: &[Bounds]) -> anyhow::Result<()> {
    let format = args.format.unwrap_or(Format::Text);
    let list = (!args.grid).then(|| table::render(&rows(cells, table), format));
    let grid = (args.grid || format == Format::Latex).then(|| grid::render(cells, table, format));
    output::raw(&list.into_iter().chain(grid).collect::<Result<Vec<_>, _>>()?.join("\n"))?;
    let reasons = table.iter().filter_map(|bounds| bounds.reason.as_ref().map(ToString::to_string));
    reasons.collect::<std::collections::BTreeSet<_>>().into_iter().for_each(output::note);
    Ok(())
}

fn statement(problem: &Problem, bounds: &Bounds) -> String {
    let evidence = bounds.evidence.map(|why| why.to_string()).unwrap_or_default();
    let lower = bounds.witness.as_ref().zip(bounds.engine).map(|(witness, engine)| {
        format!("{} is reached with k = {} (engine {engine})\n", report::value(witness), witness.letters())
    });
    let upper = bounds.upper.map(|upper| match upper {
        0 if bounds.status != Status::Impossible && problem.least_value() == 0 => {
            format!("{} ≤ 0 (evidence: {evidence})\n", problem.measure())
        }
        0 if !problem.also().is_empty() => {
            format!("no operands reach the further bounds (evidence: {evidence})\n")
        }
        0 => format!("no language of that class and size exists (evidence: {evidence})\n"),
        _ => format!("{} ≤ {upper} (evidence: {evidence})\n", problem.measure()),
    });
    lower.into_iter().chain(upper).collect()
}

fn fields((problem, alphabet): &Cell) -> Value {
    json!({ "problem": ProblemRecord::from(problem), "m": problem.m(), "n": problem.n(), "letters": alphabet })
}

fn rows(cells: &[Cell], table: &[Bounds]) -> Vec<Vec<String>> {
    let shown = |number: Option<usize>| number.map(|n| n.to_string()).unwrap_or_default();
    let row = |((problem, alphabet), bounds): (&Cell, &Bounds)| {
        let evidence = bounds.evidence.map(|why| why.to_string()).unwrap_or_default();
        let status = report::status(bounds).0.to_owned();
        [
            shown(problem.m()),
            problem.n().to_string(),
            alphabet.to_string(),
            status,
            shown(bounds.lower),
            shown(bounds.upper),
            evidence,
        ]
    };
    let header = ["m", "n", "k", "status", "lower", "upper", "evidence"].map(String::from);
    let unary = usize::from(cells[0].0.m().is_none());
    [header].into_iter().chain(cells.iter().zip(table).map(row)).map(|row| row[unary..].to_vec()).collect()
}

fn tabulate(args: &Args, cells: &[Cell], options: &Options, context: &Context) -> anyhow::Result<Exit> {
    save::try_folder(args.save.out.as_deref())?;
    let mut table = search::maxima(cells, options)?;
    let (mut entries, mut all) = (Vec::new(), Saved::default());
    for (cell, bounds) in cells.iter().zip(&mut table) {
        let sizes: String = cell.0.variables().iter().map(|(name, size)| format!("{name}{size}-")).collect();
        let name = format!("{sizes}k{}", cell.1);
        let saved = keep(
            cell,
            bounds,
            &args.save.within(&name),
            args.proof.as_ref().map(|folder| folder.join(&name)),
            options,
        );
        saved.vouch()?;
        entries.push(report::merged([json!(bounds), fields(cell), saved.fields()]));
        all.failures.extend(saved.failures);
    }
    // One cell without operands does not make the table impossible.
    let worst = [Status::Unknown, Status::Exact]
        .into_iter()
        .find_map(|status| table.iter().find(|b| b.status == status));
    let (status, exit) = report::status(worst.unwrap_or(&table[0]));
    if context.json {
        output::json(&json!({ "status": status, "cells": entries }))?;
    } else {
        print(args, cells, &table)?;
    }
    Ok(all.conclude(exit))
}
