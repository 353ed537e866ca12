//! `kappasat alphabet`.

use std::path::PathBuf;

use serde_json::json;

use super::arguments::{Effort, SizedProblem};
use super::report::{self, Extra};
use super::save::{self, Save, Saved};
use super::target::Target;
use super::{Context, Exit, output};
use crate::problem::ProblemRecord;
use crate::search::certificate::Denial;
use crate::search::{self, Bounds, Options, Proofs};

/// The fewest letters that reach a target: a witness, and a refutation for one letter fewer
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kappasat alphabet --class left-ideal --op union -m 4 -n 4 --target mn
  kappasat alphabet --class all-sided --op reverse -n 6 --target '2^(n-2)+1' --out w.json --proof fewer")]
pub struct Args {
    #[command(flatten)]
    problem: SizedProblem,
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    effort: Effort,
    /// Keep each settled alphabet in this folder, and take from it those settled before
    #[arg(long, value_name = "DIR")]
    resume: Option<PathBuf>,
    #[command(flatten)]
    save: Save,
    /// Write a certificate for the largest refuted alphabet into this folder
    #[arg(long, value_name = "DIR")]
    proof: Option<PathBuf>,
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    let problem = args.problem.problem()?;
    search::admit_size(&problem, search::Alphabet::Any, context.memory)?;
    let target = args.target.value(&problem)?;
    args.save.try_out()?;
    [&args.proof, &args.resume].into_iter().try_for_each(|folder| save::try_folder(folder.as_deref()))?;
    let proofs = args.proof.is_some().then(Proofs::default);
    let options =
        Options { store: args.resume.map(search::Store::new), proofs, ..args.effort.options(context)? };
    let mut bounds = search::least_alphabet(&problem, target, &options)?;
    let mut saved = Saved::after(&options);
    saved.save(&args.save, bounds.witness.as_ref());
    match &mut bounds.evidence {
        Some(evidence) => {
            let denial = Denial {
                problem: problem.clone(),
                alphabet: bounds.lower.map(|lower| lower - 1).into(),
                target,
            };
            saved.certify(&denial, args.proof.as_deref(), evidence, &options);
        }
        None if args.proof.is_some() => output::note("no certificate was written: no alphabet was refuted"),
        None => {}
    }
    let extra = Extra {
        text: statement(&bounds),
        fields: json!({ "problem": ProblemRecord::from(&problem), "target": target }),
    };
    report::bounds(&format!("{problem}, {} ≥ {target}", problem.measure()), &bounds, &saved, extra, context)
}

fn statement(bounds: &Bounds) -> String {
    let enough = bounds.witness.as_ref().zip(bounds.engine).map(|(witness, engine)| {
        format!("k = {} reaches {} (engine {engine})\n", witness.letters(), report::value(witness))
    });
    let too_few = bounds.evidence.map(|evidence| match bounds.lower {
        Some(lower) => format!("k = {} does not reach the target (evidence: {evidence})\n", lower - 1),
        None => format!("no alphabet reaches the target (evidence: {evidence})\n"),
    });
    enough.into_iter().chain(too_few).collect()
}
