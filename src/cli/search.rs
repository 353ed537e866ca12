//! `kappasat search`.

use std::path::PathBuf;

use serde_json::json;

use super::arguments::{self, Effort, SizedProblem};
use super::report::{self, Asking, Extra};
use super::save::{self, Save, Saved};
use super::target::Target;
use super::{Context, Exit, output};
use crate::search::certificate::Denial;
use crate::search::{self, Alphabet, Answer, Engine, Evidence, Goal, Options, Proofs, Simplest};

/// Is there a witness whose result has κ ≥ TARGET?
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kappasat search --class left-ideal --op reverse -n 7 -k 3 --target '2^(n-1)+1' --out w.json
  kappasat search --class left-ideal --op reverse -n 7 -k 2 --target 65 --proof two-letters
  kappasat search --class right,left --op 'star(union(K,L))' -m 3 -n 4 -k 2 --target 10 --simplest
  kappasat search --class right --op reverse -n 5 -k 4 --target 16 --also 'semigroup>=n^(n-1)'")]
pub struct Args {
    #[command(flatten)]
    problem: SizedProblem,
    /// Letters of the alphabet, or "any" for a witness over some alphabet
    #[arg(short, value_parser = arguments::alphabet)]
    k: Alphabet,
    #[command(flatten)]
    target: Target,
    /// Ask for a value that equals the target
    #[arg(long, conflicts_with = "simplest")]
    exactly: bool,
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
    let problem = args.problem.problem()?;
    let alphabet = arguments::resolved(args.k, &problem);
    alphabet.letters().iter().try_for_each(|&letters| problem.admit_letters(letters))?;
    // Before the target, whose formula would overflow at such sizes.
    search::admit_size(&problem, alphabet, context.memory)?;
    let target = args.target.value(&problem)?;
    args.save.try_out()?;
    save::try_folder(args.proof.as_deref())?;
    let mut options =
        Options { proofs: args.proof.is_some().then(Proofs::default), ..args.effort.options(context)? };
    arguments::note_engine(&options, &[alphabet]);
    let goal = if args.exactly { Goal::Exactly(target) } else { Goal::Reach(target) };
    let mut answer = search::search_for(&problem, alphabet, goal, &options)?;
    let (mut saved, mut extra) = (Saved::default(), Extra::default());
    match &mut answer {
        Answer::Found { witness, engine } => {
            if args.simplest {
                options.budget = args.effort.timeout.is_none().then_some(search::SIMPLER_WITHIN);
                let simplest = search::simplest(target, alphabet, witness.clone(), *engine, &options);
                extra = simplicity(&simplest, alphabet);
                (*witness, *engine) = (simplest.witness, simplest.engine);
            }
            saved.save(&args.save, Some(witness));
        }
        Answer::Impossible { evidence, .. }
            if args.exactly && (*evidence != Evidence::Counting || target < problem.least_value()) =>
        {
            args.proof.iter().for_each(|_| {
                output::warning("no certificate was written: a certificate rules out all values from a target up, never one alone")
            });
        }
        Answer::Impossible { evidence, engine } => {
            let denial = Denial { problem: problem.clone(), alphabet, target };
            saved.certify(&denial, args.proof.as_deref(), evidence, &options);
            if *evidence == Evidence::Proof {
                *engine = Some(Engine::Sat);
            }
        }
        Answer::Unknown { .. } => {}
    }
    let asking = Asking { problem: &problem, alphabet, target, exactly: args.exactly };
    report::answer(&asking, &answer, options.engine, &saved, extra, context)
}

fn simplicity(simplest: &Simplest, alphabet: Alphabet) -> Extra {
    let Simplest { moves, evidence, .. } = simplest;
    let letters = simplest.witness.letters();
    let verdict = match (evidence, simplest.evidence_for_own_letters) {
        (Some(why), _) if alphabet == Alphabet::Any => {
            format!("proved to be the fewest over all alphabets (evidence: {why})")
        }
        (Some(why), _) => format!("proved to be the fewest for k = {letters} (evidence: {why})"),
        (None, Some(why)) => {
            format!(
                "the fewest for k = {letters} (evidence: {why}), but not proved to be so over all alphabets"
            )
        }
        (None, None) => "not proved to be the fewest".to_owned(),
    };
    let fewest_for = match evidence {
        Some(_) => Some(alphabet),
        None => simplest.evidence_for_own_letters.map(|_| Alphabet::Letters(letters)),
    };
    Extra {
        text: format!("{moves} transitions are not loops: {verdict}\n"),
        fields: json!({
            "simplest": { "moves": moves, "proved": evidence.is_some(), "evidence": evidence, "fewest_for": fewest_for }
        }),
    }
}
