//! `kappasat confirm`, and the arguments that `atlas` shares.

mod document;
mod report;
mod summary;

use std::path::PathBuf;
use std::time::Duration;

use self::document::Format;
use super::arguments::{Claims, Effort, seconds};
use super::{Context, Exit};
use crate::claims::{Catalogue, MAX_SIZE, Review, Reviews, Verdict};
use crate::tasks::{self, ConfirmRequest, Confirmation, Run};

/// Do the claimed bounds hold, are they reached, and do fewer letters do?
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kappasat confirm --list
  kappasat confirm --up-to 5
  kappasat confirm thm13 table2-unary --out counterexamples
  kappasat confirm --claims draft.toml --up-to 6 --budget 10 --resume cells
  kappasat confirm --claims literature syi --format latex > report.tex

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
    /// Save the proof of each family that is proved for all sizes in this folder, as ID.json,
    /// and that of each upper bound as upper-ID.json
    #[arg(long, value_name = "DIR", conflicts_with = "list")]
    proofs: Option<PathBuf>,
    /// Print the answer in this format. Markdown and LaTeX give a report that stands on its own
    #[arg(long, value_enum, conflicts_with = "json")]
    format: Option<Format>,
    #[command(flatten)]
    survey: Survey,
}

/// Which claims to go through, and how hard to try.
#[derive(clap::Args)]
pub struct Survey {
    #[command(flatten)]
    claims: Claims,
    /// Work allowed for each single search. One that decides a verdict gets 10 times as much, and
    /// a large size of the atlas 20 times
    #[arg(long, value_name = "SECONDS", default_value = "1", value_parser = seconds)]
    pub budget: Duration,
    /// Keep each settled search in this folder, and take from it those settled before
    #[arg(long, value_name = "DIR")]
    resume: Option<PathBuf>,
    #[command(flatten)]
    effort: Effort,
}

impl Survey {
    /// The claims that can be read, and the faults of the others.
    pub fn catalogue(&self) -> anyhow::Result<Catalogue> {
        Ok(Catalogue::load(self.claims.claims.as_deref())?)
    }

    pub(super) fn start(&self, context: &Context) -> anyhow::Result<Run> {
        context.start_search(self.effort.settings(self.resume.clone())?)
    }
}

pub fn size(text: &str) -> Result<usize, String> {
    let size = text.parse().ok().filter(|size| (1..=MAX_SIZE).contains(size));
    size.ok_or_else(|| format!("expected a number of states from 1 to {MAX_SIZE}"))
}

/// All that a report contains.
struct Outcome<'a> {
    catalogue: &'a Catalogue,
    reviews: Reviews<'a>,
    /// Where the counterexample to each claim went.
    saved: Vec<Option<PathBuf>>,
    up_to: usize,
    budget: Duration,
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    let catalogue = &args.survey.catalogue()?.select(&args.names)?;
    let context = &Context { json: context.json || args.format == Some(Format::Json), ..context.clone() };
    let format = args.format.unwrap_or(Format::Text);
    if args.list {
        let text = || document::render(&report::list(catalogue), format);
        return context.show(&tasks::list_claims(catalogue), Exit::Yes, text);
    }
    let (up_to, budget) = (args.up_to, args.survey.budget);
    let request = ConfirmRequest { up_to, budget, counterexamples: args.out, proofs: args.proofs };
    let Confirmation { answer, reviews } = tasks::confirm(catalogue, &request, &args.survey.start(context)?)?;
    let saved = answer.claims.iter().map(|claim| claim.saved.clone().map(|path| path.0)).collect();
    let outcome = Outcome { catalogue, reviews, saved, up_to, budget };
    let text = || document::render(&report::report(&outcome, format)?, format);
    context.show(&answer, status(&outcome.reviews.claims), text)
}

fn status(reviews: &[Review]) -> Exit {
    match reviews.iter().map(Review::verdict).max().map_or(Exit::Unknown, exit) {
        _ if reviews.iter().any(|review| !review.family.failed.is_empty()) => Exit::No,
        Exit::Yes if reviews.iter().any(|review| review.family.cut_short) => Exit::Unknown,
        worst => worst,
    }
}

fn exit(verdict: Verdict) -> Exit {
    match verdict {
        Verdict::Confirmed => Exit::Yes,
        Verdict::Unknown => Exit::Unknown,
        Verdict::NotTight | Verdict::Refuted => Exit::No,
    }
}
