//! `kappasat verify`.

use std::path::PathBuf;

use serde_json::json;

use super::{Context, Exit, output};
use crate::audit::{self, Finding, Validity};

/// Check witness files, certificate folders, job folders, or folders of them
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kappasat verify w.json
  kappasat verify witnesses/ two-letters/")]
pub struct Args {
    /// What to check; "-" reads a witness from standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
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
    let findings = audit::verify(&args.paths, &context.options());
    let (overall, exit) =
        status(findings.iter().map(|finding| finding.validity).max().unwrap_or(Validity::Malformed));
    for Finding { path, validity, message } in &findings {
        let (word, exit) = status(*validity);
        match validity {
            Validity::Malformed => output::error(&anyhow::anyhow!("{}: {message}", path.display()), false),
            _ if context.json => {}
            _ => {
                output::line(format_args!("{}: {}: {message}", path.display(), output::verdict(word, exit)))?
            }
        }
    }
    if context.json {
        let entry = |f: &Finding| json!({ "path": f.path.to_string_lossy(), "status": status(f.validity).0, "message": f.message });
        output::json(
            &json!({ "valid": exit == Exit::Yes, "status": overall, "checked": findings.iter().map(entry).collect::<Vec<_>>() }),
        )?;
    } else if findings.len() > 1 {
        let valid = findings.iter().filter(|finding| finding.validity == Validity::Valid).count();
        output::line(format_args!("{valid} of {} valid", findings.len()))?;
    }
    Ok(exit)
}
