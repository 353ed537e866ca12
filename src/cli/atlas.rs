//! `kappasat atlas`.

use std::path::PathBuf;

use serde_json::json;

use super::confirm::{Survey, print_json, size};
use super::save::{self, Saved};
use super::{Context, Exit, output};
use crate::claims::Fewest;
use crate::claims::atlas::{self, Atlas, Entry};
use crate::support::files;
use crate::table::{self, Format};

const INDEX: &str = "INDEX.md";
const PREFACE: &str = "\
# Witnesses

`kappasat atlas` writes this index, and `kappasat verify` checks the files. Each file reaches at
least the κ in its name, with the fewest letters that were found. The last column gives the evidence
that one letter fewer does not, or says \"open\" if that was not settled in the time given.

";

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
    let (catalogue, path) = (args.survey.claims.load_in_part()?, args.dir.join(INDEX));
    files::try_out(&path)?;
    let options = args.survey.options(context)?;
    let Atlas { mut entries, unchecked, faults } =
        atlas::regenerate(&catalogue.claims, &args.dir, args.up_to, args.survey.budget, &options)?;
    let mut troubles = Saved::after(&options);
    troubles.failures.extend(catalogue.malformed.into_iter().map(|fault| fault.cause));
    troubles.failures.extend(faults.iter().map(ToString::to_string));
    // Numbers sort by length first, so that n9 comes before n10.
    entries.sort_by_cached_key(|entry| {
        entry
            .file
            .split('-')
            .map(|part| (part.matches(char::is_numeric).count(), part.to_owned()))
            .collect::<Vec<_>>()
    });
    let found: Vec<(&Entry, &Fewest)> =
        entries.iter().filter_map(|e| Some((e, e.fewest.as_ref()?))).collect();
    let missing: Vec<&str> = entries.iter().filter(|e| e.fewest.is_none()).map(|e| e.file.as_str()).collect();

    let proved = found.iter().filter(|(_, fewest)| fewest.is_least()).count();
    let summary = if unchecked.is_some() {
        format!("the witnesses in {} could not all be checked, so nothing was changed", args.dir.display())
    } else {
        let path = match files::write_generated(&path, &index(&found, &missing)?, ["<!--", " -->"]) {
            Ok(used) => {
                save::warn_if_kept(&path, &used);
                used
            }
            Err(error) => {
                troubles.failures.push(error.to_string());
                path
            }
        };
        let (found, missing, path) = (found.len(), missing.len(), path.display());
        format!("{found} witnesses, {proved} with an alphabet proved least; {missing} not found. See {path}")
    };
    let stopped = unchecked.or(options.stop.check().err());
    if context.json {
        let mut answer = json!({ "witnesses": found.len(), "least": proved, "missing": missing });
        stopped.iter().for_each(|limit| answer["reason"] = limit.to_string().into());
        print_json(answer, &troubles)?;
    } else {
        output::line(summary)?;
    }
    stopped.iter().for_each(|limit| output::warning(format_args!("the searches were cut short: {limit}")));
    Ok(troubles.conclude(if stopped.is_some() { Exit::Unknown } else { Exit::Yes }))
}

fn index(found: &[(&Entry, &Fewest)], missing: &[&str]) -> anyhow::Result<String> {
    let mut rows = vec![["file", "claims", "κ", "letters", "least"].map(String::from).to_vec()];
    rows.extend(found.iter().map(|&(entry, fewest)| {
        let refuted = entry.refutes.iter().map(|id| format!("refutes {id}"));
        let claims: Vec<String> = entry.reaches.iter().cloned().chain(refuted).collect();
        let (value, letters) = (fewest.witness.value(), fewest.witness.letters());
        vec![entry.file.clone(), claims.join(", "), value.to_string(), letters.to_string(), least(fewest)]
    }));
    // Padding would be most of the file, and one long row would change every line.
    let table = table::render(&rows, Format::Markdown)?;
    let lines = table.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n");
    let mut index = PREFACE.to_owned() + &lines.collect::<String>();
    if !missing.is_empty() {
        index += "\nNo witness was found for these:\n\n";
        index.extend(missing.iter().map(|file| format!("- {file}\n")));
    }
    Ok(index + "\n")
}

fn least(fewest: &Fewest) -> String {
    match fewest.too_few {
        _ if !fewest.is_least() => "open".to_owned(),
        Some((_, evidence)) => format!("yes: {evidence}"),
        None if fewest.witness.letters() == 1 => "yes: one letter".to_owned(),
        None => "yes: the side condition needs two".to_owned(),
    }
}
