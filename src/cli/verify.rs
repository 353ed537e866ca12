//! `kappasat verify`.

use std::path::PathBuf;
use std::time::Duration;

use super::arguments::seconds;
use super::{Context, Exit, output};
use crate::answers::{Status, VerifyAnswer};
use crate::tasks;

/// How many of the files that were passed over the text names. The JSON names all.
const NAMED: usize = 10;

/// Check witness files, proofs, JSON answers, certificate folders, job folders, or folders of them
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kappasat verify w.json
  kappasat verify witnesses/ two-letters/")]
pub struct Args {
    /// What to check; "-" reads a witness or an answer from standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Call whatever is not checked after this long "unknown"
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    let answer = VerifyAnswer::from(&tasks::verify(&args.paths, &context.start(args.timeout)));
    for unreadable in answer.checked.iter().filter(|checked| checked.status == Status::Malformed) {
        output::error(format_args!("{}: {}", unreadable.path.0.display(), unreadable.message));
    }
    context.show(&answer, answer.status, || Ok(text(&answer)))
}

fn text(VerifyAnswer { checked, passed_over, .. }: &VerifyAnswer) -> String {
    let mut text = String::new();
    for one in checked.iter().filter(|one| one.status != Status::Malformed) {
        text += &format!("{}: {}", one.path.0.display(), output::headline(one.status, &one.message));
        text.extend(one.unchecked.iter().map(|what| format!("  unchecked: {what}\n")));
    }
    if !passed_over.is_empty() {
        let named: Vec<_> = passed_over.iter().take(NAMED).map(|path| path.0.to_string_lossy()).collect();
        let more = match passed_over.len() - named.len() {
            0 => String::new(),
            rest => format!(" and {rest} more"),
        };
        text += &format!("unchecked, as they hold no witness, bound or proof: {}{more}\n", named.join(", "));
    }
    if checked.len() > 1 {
        let valid = checked.iter().filter(|one| one.status == Status::Valid).count();
        text += &format!("{valid} of {} valid\n", checked.len());
    }
    text
}
