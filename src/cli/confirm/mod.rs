//! `kappasat confirm`, and the arguments that `atlas` shares.

mod document;
mod json;
mod report;
mod summary;

use std::path::PathBuf;
use std::time::Duration;

use self::document::Format;
use super::arguments::{Effort, seconds};
use super::save::{self, Saved};
use super::target::Claims;
use super::{Context, Exit, output};
use crate::claims::{self, Catalogue, MAX_SIZE, Review, Reviews, Verdict};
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
    /// Save the proof of each family that is proved for all sizes in this folder, as ID.json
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
    pub claims: Claims,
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
    pub(super) fn options(&self, context: &Context) -> anyhow::Result<Options> {
        save::try_folder(self.resume.as_deref())?;
        Ok(Options {
            store: self.resume.clone().map(crate::search::Store::new),
            ..self.effort.options(context)?
        })
    }
}

pub fn size(text: &str) -> Result<usize, String> {
    let size = text.parse().ok().filter(|size| (1..=MAX_SIZE).contains(size));
    size.ok_or_else(|| format!("expected a number of states from 1 to {MAX_SIZE}"))
}

/// All that a report tells.
struct Outcome<'a> {
    catalogue: &'a Catalogue,
    reviews: Reviews<'a>,
    /// Where the counterexample to each claim went.
    saved: Vec<Option<PathBuf>>,
    up_to: usize,
    budget: Duration,
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    let catalogue = &args.survey.claims.load_in_part()?.select(&args.names)?;
    let format = if context.json { Format::Json } else { args.format.unwrap_or(Format::Text) };
    let failures = catalogue.malformed.iter().map(|fault| fault.cause.clone()).collect();
    let mut troubles = Saved { failures, ..Saved::default() };
    if args.list {
        match format {
            Format::Json => print_json(json::list(catalogue), &troubles)?,
            _ => output::line(document::render(&report::list(catalogue), format)?)?,
        }
        return Ok(troubles.conclude(Exit::Yes));
    }
    [&args.out, &args.proofs].into_iter().try_for_each(|folder| save::try_folder(folder.as_deref()))?;
    let (options, budget) = (args.survey.options(context)?, args.survey.budget);
    let reviews = claims::review(&catalogue.claims, args.up_to, budget, &options);

    let parts = reviews.claims.iter().flat_map(|review| [review].into_iter().chain(&review.edges));
    troubles.failures.extend(parts.filter_map(|review| Some(review.fault.as_ref()?.to_string())));
    troubles.failures.extend(Saved::after(&options).failures);
    let mut keep = |folder: &Option<PathBuf>, review: &Review, text: Option<String>| {
        let written =
            files::write_beside(&folder.as_ref()?.join(format!("{}.json", review.claim.id)), &text?);
        written.map_err(|error| troubles.failures.push(error.to_string())).ok()
    };
    let save = |review: &Review| {
        keep(&args.proofs, review, review.family.proof.as_ref().map(|proof| proof.to_json()));
        keep(&args.out, review, review.counterexample().map(|(_, witness)| witness.to_json()))
    };
    let saved = reviews.claims.iter().map(save).collect();
    let outcome = Outcome { catalogue, reviews, saved, up_to: args.up_to, budget };
    match format {
        Format::Json => print_json(json::report(&outcome), &troubles)?,
        _ => output::line(document::render(&report::report(&outcome, format)?, format)?)?,
    }
    outcome.reviews.bug.iter().for_each(output::warning);
    Ok(troubles.conclude(status(&outcome.reviews.claims)))
}

/// Prints an answer, with what could not be read or written as its `error`.
pub(super) fn print_json(mut answer: serde_json::Value, troubles: &Saved) -> anyhow::Result<()> {
    if !troubles.failures.is_empty() {
        answer["error"] = troubles.failures.join("; ").into();
    }
    output::json(&answer)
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
