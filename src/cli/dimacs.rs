//! `kappasat encode` and `decode`.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use super::arguments::{Question, Save};
use super::{Context, Exit, output, search};
use crate::tasks;

const EXAMPLE: &str = "\
Example:
  kappasat encode --class left-ideal --op reverse -n 5 -k 3 --target 17 > f.cnf
  cadical f.cnf > answer.txt
  kappasat decode f.cnf answer.txt --out w.json";

/// Print a DIMACS formula that is satisfiable exactly when a witness exists
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Encode {
    #[command(flatten)]
    question: Question,
}

/// Check the witness in another solver's answer to a formula from 'encode'
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Decode {
    /// The formula, as 'encode' wrote it
    cnf_file: PathBuf,
    /// The solver's output, with its "s" and "v" lines; "-" for standard input
    solver_output: PathBuf,
    #[command(flatten)]
    save: Save,
}

pub fn encode(args: Encode, context: &Context) -> anyhow::Result<Exit> {
    anyhow::ensure!(!context.json, "encode prints DIMACS and has no --json form");
    let Question { problem, k, target } = args.question;
    let mut out = BufWriter::new(std::io::stdout().lock());
    let written = tasks::encode(&problem.problem()?, k, &target.into(), &context.start(None), |formula| {
        formula.write(&mut out)
    })?;
    output::unless_closed(written.and_then(|()| out.flush()))?;
    Ok(Exit::Yes)
}

pub fn decode(args: Decode, context: &Context) -> anyhow::Result<Exit> {
    let outputs = args.save.outputs(None);
    let answer = tasks::decode(&args.cnf_file, &args.solver_output, &outputs, &context.start(None))?;
    context.show(&answer, answer.status, || search::text(&answer, ""))
}
