//! `kappasat search`.

use std::path::PathBuf;

use super::arguments::{self, Effort, Save, SizedProblem, Target};
use super::{Context, Exit, output, witness};
use crate::answers::{SearchAnswer, Simplicity};
use crate::search::Alphabet;
use crate::tasks::{self, SearchRequest};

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
    /// Prefer the witness with the fewest transitions that are not loops. Without --timeout, each
    /// attempt at a simpler one gets a minute
    #[arg(long)]
    simplest: bool,
    #[command(flatten)]
    save: Save,
    /// If there is no witness, write a certificate that 'verify' can check into this folder
    #[arg(long, value_name = "DIR")]
    proof: Option<PathBuf>,
    #[command(flatten)]
    effort: Effort,
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    let request = SearchRequest {
        problem: args.problem.problem()?,
        alphabet: args.k,
        target: args.target.into(),
        exactly: args.exactly,
        simplest: args.simplest,
    };
    let run = context.start_search(args.effort.settings(None)?)?;
    let answer = tasks::search(&request, &args.save.outputs(args.proof), &run)?;
    let remarks = answer.simplest.as_ref().map(simplicity).unwrap_or_default();
    context.show(&answer, answer.status, || text(&answer, &remarks))
}

/// The answer of `search`, `decode` or `collect`, with further lines of `remarks`.
pub fn text(answer: &SearchAnswer, remarks: &str) -> anyhow::Result<String> {
    let engine = answer.answered_by.map(|engine| format!(" (engine {engine})")).unwrap_or_default();
    let detail = match (&answer.witness, answer.evidence) {
        (Some(found), _) => format!("{}, checked natively{engine}", witness::value(found)),
        (None, Some(evidence)) => format!("evidence: {evidence}{engine}"),
        (None, None) => answer.reason.clone().unwrap_or_default(),
    };
    let headline = output::headline(answer.status, &answer.query);
    Ok(format!("{headline}{detail}\n{remarks}{}", witness::ending(&answer.saved, answer.witness.as_ref())?))
}

fn simplicity(simplest: &Simplicity) -> String {
    let verdict = match (simplest.fewest_for, simplest.evidence_for_fewest) {
        (Some(Alphabet::Any), Some(why)) => {
            format!("proved to be the fewest over all alphabets (evidence: {why})")
        }
        (Some(k), Some(why)) if simplest.proved => {
            format!("proved to be the fewest for k = {k} (evidence: {why})")
        }
        (Some(k), Some(why)) => {
            format!("the fewest for k = {k} (evidence: {why}), but not proved to be so over all alphabets")
        }
        _ => "not proved to be the fewest".to_owned(),
    };
    format!("{} transitions are not loops: {verdict}\n", simplest.moves)
}
