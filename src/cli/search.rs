//! `kappasat search`.

use std::path::PathBuf;
use std::time::Duration;

use serde_json::json;

use super::arguments::{Asked, Effort};
use super::report::{self, Extra, Save, Saved};
use super::{Context, Exit};
use crate::search::{self, Alphabet, Answer, Engine, Evidence, Simplest};

/// How long `--simplest` tries for each simpler witness when no timeout is given.
const SIMPLER_WITHIN: Duration = Duration::from_secs(60);

/// Is there a witness whose result has κ ≥ TARGET?
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kappasat search --class left-ideal --op reverse -n 7 -k 3 --target '2^(n-1)+1' --out w.json
  kappasat search --class left-ideal --op reverse -n 7 -k 2 --target 65 --proof two-letters
  kappasat search --class right,left --op 'star(union(K,L))' -m 3 -n 4 -k 2 --target 10 --simplest")]
pub struct Args {
    #[command(flatten)]
    asked: Asked,
    #[command(flatten)]
    effort: Effort,
    /// Prefer the witness with the fewest transitions that are not loops. Without --timeout, each
    /// attempt at a simpler one gets a minute
    #[arg(long)]
    simplest: bool,
    #[command(flatten)]
    save: Save,
    /// If there is no witness, write a certificate that 'verify' can check into this folder
    #[arg(long, value_name = "DIR")]
    proof: Option<PathBuf>,
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    let question = args.asked.question(context)?;
    args.save.try_out()?;
    report::try_proof(args.proof.as_deref())?;
    let mut options = args.effort.options(context)?;
    let mut answer =
        search::search(&question.problem, Alphabet::Letters(question.letters), question.target, &options)?;
    let (mut saved, mut extra) = (Saved::default(), Extra::default());
    match &mut answer {
        Answer::Found { witness, engine } => {
            if args.simplest {
                options.budget = args.effort.timeout.is_none().then_some(SIMPLER_WITHIN);
                let simplest = search::simplest(&question, witness.clone(), *engine, &options)?;
                extra = simplicity(&simplest);
                (*witness, *engine) = (simplest.witness, simplest.engine);
            }
            saved.witness = args.save.witness(Some(witness))?;
        }
        Answer::Impossible { evidence, engine } => {
            saved.certificate = report::certify(&question, args.proof.as_deref(), evidence, &options)?;
            if *evidence == Evidence::Proof {
                *engine = Some(Engine::Sat);
            }
        }
        Answer::Unknown { .. } => {}
    }
    report::answer(&question, &answer, options.engine, &saved, extra, context)
}

fn simplicity(Simplest { moves, evidence, .. }: &Simplest) -> Extra {
    let verdict = evidence.map_or("not proved to be the fewest".to_owned(), |why| {
        format!("proved to be the fewest (evidence: {why})")
    });
    Extra {
        text: format!("{moves} transitions are not loops: {verdict}\n"),
        fields: json!({ "simplest": { "moves": moves, "proved": evidence.is_some(), "evidence": evidence } }),
    }
}
