//! `kappasat atlas`.

use std::path::PathBuf;

use super::confirm::{Survey, size};
use super::{Context, Exit};
use crate::tasks::{self, AtlasRequest};

/// Fill a folder with a least-alphabet witness for each tight claim, and with the counterexamples
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kappasat atlas
  kappasat atlas --claims draft.toml --dir draft-witnesses --up-to 6 --budget 10

A witness that is already in the folder gives way only to one with fewer letters.")]
pub struct Args {
    /// The folder of the atlas
    #[arg(long, value_name = "DIR", default_value = "witnesses")]
    dir: PathBuf,
    /// The largest size to add [default: 7, and the large sizes that the claims name]
    #[arg(long, value_name = "N", value_parser = size)]
    up_to: Option<usize>,
    #[command(flatten)]
    survey: Survey,
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    let request = AtlasRequest { folder: args.dir, up_to: args.up_to, budget: args.survey.budget };
    let answer = tasks::atlas(&args.survey.catalogue()?, &request, &args.survey.start(context)?)?;
    let text = match &answer.index {
        Some(index) => format!(
            "{} witnesses, {} with an alphabet proved least; {} not found. See {}",
            answer.witnesses,
            answer.least,
            answer.missing.len(),
            index.0.display()
        ),
        None => format!(
            "the witnesses in {} could not all be checked, so nothing was changed",
            request.folder.display()
        ),
    };
    context.show(&answer, if answer.reason.is_some() { Exit::Unknown } else { Exit::Yes }, || Ok(text))
}
