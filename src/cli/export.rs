//! `kappasat export`.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, bail, ensure};
use serde_json::json;

use super::kappa::{InputArgs, unless_too_large};
use super::save::{self, UNWRITTEN};
use super::{Context, Exit, output, prove};
use crate::formats::{Format, export};
use crate::witness::Witness;

/// Write a witness or any other automaton as a picture, or for another tool
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kappasat export witness.json --to tikz > figure.tex
  kappasat export witness.json --to jflap --operand K > k.jff
  kappasat export --regex '(a|b)*abb' --out abb.svg

What is written is the minimal complete DFA. A witness keeps the numbers of its states.")]
pub struct Args {
    /// json, dot, tikz, svg, fado, grail, gap, jflap, mata or automata-lib; for a proof, latex, text
    /// or mona [default: by the ending of --out]
    #[arg(long, value_name = "FORMAT", required_unless_present = "out")]
    to: Option<String>,
    /// Write here instead of printing. If another file has that name, it goes beside it, as
    /// NAME-2.EXT
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Let --out replace an existing file
    #[arg(long, requires = "out")]
    force: bool,
    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    unless_too_large(write(&args, context), context, json!({}))
}

impl Args {
    fn file(&self) -> Option<&Path> {
        self.out.as_deref().filter(|path| *path != Path::new("-"))
    }

    /// What `--to` and the ending of `--out` agree on.
    fn format(&self) -> anyhow::Result<Format> {
        ensure!(self.to.as_deref() != Some("text"), "--to text takes one proof file");
        let to = self.to.as_deref().map(str::parse::<Format>).transpose().context("--to")?;
        let Some(path) = self.file() else { return to.context("--out - needs --to") };
        let name = path.display();
        ensure!(!path.is_dir(), "--out {name}: that is a folder; name a file");
        if let Some(ending) =
            UNWRITTEN.iter().find(|&known| path.extension().is_some_and(|e| e.eq_ignore_ascii_case(known)))
        {
            bail!(
                "--out {name}: export writes no .{ending} file; a picture is .svg, .tex or .dot, and kappa --dfa writes a table"
            );
        }
        match (to, Format::of_file(path)) {
            (Some(to), Some(named)) if to != named => {
                bail!("--to {to} conflicts with --out {name}, whose ending means {named}; change one of them")
            }
            (to, named) => to.or(named).with_context(|| {
                format!(
                    "--out {name}: the ending names no format; pass --to, or end the name in .json, .dot, .tex, \
                     .svg, .fado, .grail, .g, .jff, .mata or .py"
                )
            }),
        }
    }
}

fn write(args: &Args, context: &Context) -> anyhow::Result<Exit> {
    let named = args.to.as_deref().or_else(|| args.file()?.extension()?.to_str()).unwrap_or_default();
    match prove::export(args.input.only_file(), named, context)? {
        Some(Ok(text)) => return deliver(args, named, &text, context),
        Some(Err(exit)) => return Ok(exit),
        None => {}
    }
    let format = args.format()?;
    let input = args.input.load(&mut args.input.budget(context))?;
    // Only this format repeats what a witness states; the others take just its automata.
    if let (Some(file), Format::Json) = (&input.witness, format) {
        Witness::from_json(&file.text, &mut context.options().evaluator())
            .context("this is not a valid witness")?;
    }
    let written = export(&input, format)?;
    written.warnings.iter().for_each(output::warning);
    deliver(args, &format.to_string(), &written.text, context)
}

fn deliver(args: &Args, format: &str, text: &str, context: &Context) -> anyhow::Result<Exit> {
    match args.file().map(|path| save::write(path, text, args.force, "export")).transpose()? {
        Some(path) if context.json => {
            let saved = path.to_string_lossy();
            output::json(&json!({ "format": format, "text": text, "saved": saved }))?
        }
        Some(path) => output::line(format_args!("{format}: {}", path.display()))?,
        None if context.json && format != "json" => output::json(&json!({ "format": format, "text": text }))?,
        None => output::raw(text)?,
    }
    Ok(Exit::Yes)
}
