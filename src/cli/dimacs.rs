//! `kappasat encode` and `decode`.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use super::arguments::Asked;
use super::report::{self, Extra};
use super::save::{Save, Saved};
use super::{Context, Exit, output};
use crate::search::outside::{self, Exact};
use crate::search::{Answer, Engine};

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
    asked: Asked,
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
    let question = args.asked.question(context)?;
    let formula = Exact::new(&question, context.options().recipe())?;
    let mut out = BufWriter::new(std::io::stdout().lock());
    output::unless_closed(formula.write(&mut out).and_then(|()| out.flush()))?;
    Ok(Exit::Yes)
}

pub fn decode(args: Decode, context: &Context) -> anyhow::Result<Exit> {
    args.save.try_out()?;
    let (question, answer) = outside::decode(&args.cnf_file, &args.solver_output, &context.options())?;
    let mut saved = Saved::default();
    if let Answer::Found { witness, .. } = &answer {
        saved.save(&args.save, Some(witness));
    }
    report::answer(&(&question).into(), &answer, Some(Engine::Sat), &saved, Extra::default(), context)
}
