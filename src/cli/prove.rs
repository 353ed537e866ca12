//! `kappasat prove`, and `export` for a proof file.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, bail, ensure};
use serde_json::json;

use super::arguments::{Effort, Kind, family_size};
use super::{Context, Exit, output, save};
use crate::formats::proof_text::Medium;
use crate::notation::Pattern;
use crate::problem::Formula;
use crate::proof::{Proof, Statement};
use crate::prove::{Attempt, Request};
use crate::support::files::{self, InFile};

/// Prove that a witness family reaches a target at every size
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("family").args(["letters", "pattern"]).required(true).multiple(true))]
#[command(after_help = "\
Examples:
  kappasat prove --class right-ideal --op reverse --target '2^(n-1)' \\
      --pattern 'a: (2->n-1); b: (0,...,n-2); final: n-1' --out proof.json
  kappasat prove --class left-ideal --op union -k 3 --target mn --timeout 60
  kappasat verify proof.json
  kappasat export proof.json --to latex > proof.tex

The notation is that of 'kappasat family'. With two operands, m and n vary independently.")]
pub struct Args {
    #[command(flatten)]
    kind: Kind,
    /// Search for a family with so many letters that can be proved
    #[arg(short = 'k', long, value_name = "K", value_parser = family_size)]
    letters: Option<usize>,
    /// The κ to reach at each size: a formula in n, or in m and n
    #[arg(long, value_name = "FORMULA")]
    target: Formula,
    /// The family to prove
    #[arg(long, value_name = "TEXT")]
    pattern: Option<String>,
    /// The first size at which the family must hold [default: the least that can be proved]
    #[arg(long, value_name = "N", value_parser = family_size)]
    from: Option<usize>,
    /// Save the proof here, for verify and export. If another file has that name, it goes beside it
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Let --out replace an existing file
    #[arg(long, requires = "out")]
    force: bool,
    #[command(flatten)]
    effort: Effort,
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    let problem = args.kind.problem(None, Request::RATED_SIZES)?;
    args.letters.map(|letters| problem.admit_letters(letters)).transpose()?;
    let pattern = args.pattern.as_deref().map(str::parse::<Pattern>).transpose().context("--pattern")?;
    // Fails now if nothing could be saved later.
    if let Some(path) = &args.out {
        ensure!(!path.is_dir() && path != Path::new("-"), "--out needs a file; --json prints the proof");
        save::ensure_json("--out", path)?;
        files::try_out(path)?;
    }
    let request = Request { problem, target: args.target, letters: args.letters, pattern, from: args.from };
    let options = args.effort.options(context)?;
    let attempt = request.attempt(&options, args.effort.timeout.is_some())?;

    let (status, exit, found, reason) = match &attempt {
        Attempt::Proved(proof) => ("proved", Exit::Yes, Some(&**proof), None),
        Attempt::Refuted(obstacle) => ("refuted", Exit::No, None, Some(obstacle.to_string())),
        Attempt::Unknown(reason) => ("unknown", Exit::Unknown, None, Some(reason.clone())),
    };
    let write = |(path, proof): (&PathBuf, &Proof)| save::write(path, &proof.to_json(), args.force, "proof");
    // A proof that cannot be saved is printed all the same.
    let (saved, ending) = match args.out.as_ref().zip(found).map(write).transpose() {
        Ok(saved) => (saved, exit),
        Err(error) => {
            output::error(&error.into(), false);
            (None, Exit::BadInput)
        }
    };
    let statement = found.map(|proof| &proof.statement);
    if context.json {
        let failing =
            if let Attempt::Refuted(obstacle) = &attempt { Some(&obstacle.variables) } else { None };
        let at = failing.map(|at| {
            at.iter()
                .map(|&(name, value)| (name.to_string(), value.into()))
                .collect::<serde_json::Map<_, _>>()
        });
        output::json(&json!({
            "status": status, "from": statement.map(|s| s.from), "sizes": statement.map(Statement::sizes),
            "family": statement.map(|s| &s.pattern).or(request.pattern.as_ref()).map(Pattern::to_string),
            "reason": reason, "at": at, "saved": saved.as_deref().map(Path::to_string_lossy), "proof": found,
        }))?;
        return Ok(ending);
    }
    let headline = reason.or(statement.map(Statement::to_string)).unwrap_or_default();
    output::line(format_args!("{}: {headline}", output::verdict(status, exit)))?;
    match found
        .map(|proof| crate::formats::proof_text::tell(proof, Medium::Terminal, options.memory, &options.stop))
    {
        Some(Ok(text)) => output::line(format_args!("\n{}", text.trim_end()))?,
        Some(Err(cause)) => output::warning(format_args!("the proof was not written out: {cause}")),
        None => {}
    }
    Ok(ending)
}

/// The text for `export` if `file` is a proof, or how to exit if the checker turns it down.
pub(super) fn export(
    file: Option<&Path>,
    to: &str,
    context: &Context,
) -> anyhow::Result<Option<Result<String, Exit>>> {
    let to = to.to_lowercase();
    let for_proofs = to == "mona";
    // A pipe can be read only once, so it is left alone unless nothing else would read it.
    let text = match file {
        Some(path) if for_proofs => files::read_text(path)?,
        Some(path) if path.is_file() => files::read_text(path).unwrap_or_default(),
        _ => String::new(),
    };
    let Some(path) = file.filter(|_| Proof::is_in(&text)) else {
        ensure!(!for_proofs, "--to {to} takes one proof file, as 'kappasat prove --out' writes it");
        return Ok(None);
    };
    let (proof, options) = (Proof::parse(&text).in_file(path)?, context.options());
    let Ok(writing) = to.parse() else {
        bail!("{} is a proof, which can be written as mona, latex or text", files::shown(path))
    };
    let written = crate::formats::proof_text::write(&proof, writing, options.memory, &options.stop);
    Ok(Some(written.map_err(|rejection| {
        output::error(&anyhow::anyhow!("{}: {rejection}", files::shown(path)), context.json);
        if rejection.is_open() { Exit::Unknown } else { Exit::No }
    })))
}
