//! `kappasat confirm`, and the arguments that `atlas` shares.

mod json;
mod text;

use std::path::PathBuf;
use std::time::Duration;

use super::arguments::{Effort, seconds};
use super::target::Claims;
use super::{Context, Exit, output};
use crate::claims::{self, MAX_SIZE, Review, Verdict};
use crate::search::Options;
use crate::support::files;

/// Do the claimed bounds hold, are they reached, and do fewer letters do?
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kappasat confirm --list
  kappasat confirm --up-to 5
  kappasat confirm thm13 table2-unary --out counterexamples
  kappasat confirm --claims draft.toml --up-to 6 --budget 10 --resume cells

Exit status 1 means that a claim is refuted or not tight, or that a witness it spells out fails.")]
pub struct Args {
    /// An id, or its beginning up to a hyphen: thm13, prop3, table2-unary [default: all claims]
    #[arg(value_name = "CLAIM")]
    names: Vec<String>,
    /// The largest m and n to search
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = size)]
    up_to: usize,
    /// Show the claims and check nothing
    #[arg(long, conflicts_with_all = ["up_to", "out", "resume"])]
    list: bool,
    /// Save the smallest counterexample to each refuted claim in this folder, as ID.json
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Save the proof of each family that is proved for all sizes in this folder, as ID.json
    #[arg(long, value_name = "DIR", conflicts_with = "list")]
    proofs: Option<PathBuf>,
    #[command(flatten)]
    survey: Survey,
}

/// Which claims to go through, and how hard to try.
#[derive(clap::Args)]
pub struct Survey {
    #[command(flatten)]
    pub claims: Claims,
    /// Work allowed for each single search. One that decides a verdict gets 10 times as much, and
    /// a large size of the atlas 20 times
    #[arg(long, value_name = "SECONDS", default_value = "1", value_parser = seconds)]
    budget: Duration,
    /// Keep each settled search in this folder, and take from it those settled before
    #[arg(long, value_name = "DIR")]
    resume: Option<PathBuf>,
    #[command(flatten)]
    effort: Effort,
}

impl Survey {
    pub(super) fn options(&self, context: &Context) -> anyhow::Result<Options> {
        Ok(Options { store: self.resume.clone(), ..self.effort.options(context)?.within(self.budget) })
    }
}

pub fn size(text: &str) -> Result<usize, String> {
    let size = text.parse().ok().filter(|size| (1..=MAX_SIZE).contains(size));
    size.ok_or_else(|| format!("expected a number of states from 1 to {MAX_SIZE}"))
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    let catalogue = args.survey.claims.load()?;
    let chosen = catalogue.select(&args.names)?;
    if args.list {
        match context.json {
            true => output::json(&json::list(&catalogue, &chosen))?,
            false => output::line(text::list(&catalogue, &chosen)?.trim_end())?,
        }
        return Ok(Exit::Yes);
    }
    // Fails now if nothing could be saved later.
    args.out
        .iter()
        .try_for_each(|folder| files::Draft::new(&folder.join("counterexample.json")).map(drop))?;
    let reviews = claims::review(&chosen, args.up_to, &args.survey.options(context)?)?;
    for review in &reviews {
        if let Some((folder, proof)) = args.proofs.as_ref().zip(review.family.proof.as_ref()) {
            files::write_beside(&folder.join(format!("{}.json", review.claim.id)), &proof.to_json())?;
        }
    }
    let save = |review: &Review| {
        let (folder, (_, witness)) = args.out.as_ref().zip(review.counterexample())?;
        Some(files::write_beside(&folder.join(format!("{}.json", review.claim.id)), &witness.to_json()))
    };
    let saved: Vec<Option<PathBuf>> =
        reviews.iter().map(|r| save(r).transpose()).collect::<Result<_, _>>()?;
    match context.json {
        true => output::json(&json::report(&catalogue, args.up_to, &reviews, &saved))?,
        false => output::line(text::report(&reviews, &saved)?.trim_end())?,
    }
    let worst = reviews.iter().map(Review::verdict).max().map_or(Exit::Unknown, exit);
    Ok(match worst {
        _ if reviews.iter().any(|review| !review.family.failed.is_empty()) => Exit::No,
        Exit::Yes if reviews.iter().any(|review| review.family.cut_short) => Exit::Unknown,
        worst => worst,
    })
}

fn exit(verdict: Verdict) -> Exit {
    match verdict {
        Verdict::Confirmed => Exit::Yes,
        Verdict::Unknown => Exit::Unknown,
        Verdict::NotTight | Verdict::Refuted => Exit::No,
    }
}
