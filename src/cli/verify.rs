//! `kappasat verify`.

use std::path::PathBuf;
use std::time::Duration;

use serde_json::json;

use super::arguments::seconds;
use super::{Context, Exit, output};
use crate::audit::{self, Audit, Finding, Validity};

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

fn status(validity: Validity) -> (&'static str, Exit) {
    match validity {
        Validity::Valid => ("valid", Exit::Yes),
        Validity::Unknown => ("unknown", Exit::Unknown),
        Validity::Invalid => ("invalid", Exit::No),
        Validity::Malformed => ("malformed", Exit::BadInput),
    }
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    let mut options = context.options();
    options.stop = options.stop.child(args.timeout);
    let audit = audit::verify(&args.paths, &options);
    let (overall, exit) = status(audit.validity());
    let Audit { findings, passed_over } = audit;
    for Finding { path, validity, message, unchecked } in &findings {
        let (word, exit) = status(*validity);
        match validity {
            Validity::Malformed => output::error(&anyhow::anyhow!("{}: {message}", path.display()), false),
            _ if context.json => {}
            _ => {
                output::line(format_args!("{}: {}: {message}", path.display(), output::verdict(word, exit)))?;
                unchecked.iter().try_for_each(|what| output::line(format_args!("  unchecked: {what}")))?
            }
        }
    }
    let others: Vec<_> = passed_over.iter().map(|path| path.to_string_lossy()).collect();
    if context.json {
        let entry = |f: &Finding| {
            json!({
                "path": f.path.to_string_lossy(), "status": status(f.validity).0, "message": f.message,
                "unchecked": f.unchecked,
            })
        };
        output::json(&json!({
            "valid": exit == Exit::Yes, "status": overall,
            "checked": findings.iter().map(entry).collect::<Vec<_>>(), "passed_over": others,
        }))?;
        return Ok(exit);
    }
    if !others.is_empty() {
        let (named, rest) = others.split_at(others.len().min(NAMED));
        let more = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
        output::line(format_args!("unchecked, as no witness, answer or proof: {}{more}", named.join(", ")))?;
    }
    if findings.len() > 1 {
        let valid = findings.iter().filter(|finding| finding.validity == Validity::Valid).count();
        output::line(format_args!("{valid} of {} valid", findings.len()))?;
    }
    Ok(exit)
}
