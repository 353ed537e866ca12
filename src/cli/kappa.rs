//! `kappasat kappa`, and the arguments for input that `export` shares.

use std::cmp::Ordering;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::ensure;
use clap::ArgMatches;
use serde_json::json;

use super::arguments::{MeasureName, operation_help, positive, seconds};
use super::save::ensure_json;
use super::target::Claims;
use super::{Context, Exit, output};
use crate::automata::{Class, spell};
use crate::claims::Applied;
use crate::formats::{Budget, Input, InputError, Options, Source, TooLarge, Which, quotient_table};
use crate::kappa::{Report, ReportError};
use crate::support::files;
use crate::support::limits::Stop;

/// Report κ and the classes of your automaton or expression, or κ of an operation on it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kappasat kappa machine.jff
  kappasat kappa --regex 'Σ*aΣΣ' --alphabet a,b --op reverse
  kappasat kappa k.fado l.fado --op 'star(union(K,L))'
  kappasat kappa draft.txt -n 6 --class left-ideal --op reverse --out witness.json

Exit status 1 means that a language is outside --class, and 3 that a limit was reached.")]
pub struct Args {
    #[arg(long, value_name = "OPERATION", help = operation_help(false), long_help = operation_help(true))]
    op: Option<String>,
    /// Class that the languages should be in, or two classes "K's,L's"; a language outside it
    /// gets the shortest words that show why
    #[arg(long, value_delimiter = ',')]
    class: Vec<Class>,
    /// Take each language, and the result, over the letters that occur in its words
    #[arg(long)]
    unrestricted: bool,
    /// What is counted besides κ
    #[arg(long, value_enum, default_value_t = MeasureName::Kappa)]
    measure: MeasureName,
    /// Save the languages and the operation as a witness file, replacing any file of that name
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write the result's minimal DFA with a shortest word for each state, replacing any file of
    /// that name: a table if the name ends in .csv, and otherwise JSON that kappa and export read;
    /// "-" prints only that JSON
    #[arg(long, value_name = "FILE")]
    dfa: Option<PathBuf>,
    /// Give up with exit status 3 after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    claims: Claims,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub struct InputArgs {
    #[command(flatten)]
    sources: Sources,
    /// More letters for the alphabet, such as a,b,c; Σ stands for all of them
    #[arg(long, value_name = "LETTERS", value_delimiter = ',')]
    alphabet: Vec<String>,
    /// Value of n in equations, expressions and transformations that are written for every n
    #[arg(short, value_parser = positive)]
    n: Option<usize>,
    /// Value of m likewise [default: n]
    #[arg(short, value_parser = positive)]
    m: Option<usize>,
    /// Use only one automaton of the input: K (the first), L (the second), or its number from 1
    #[arg(long, value_name = "WHICH", value_parser = operand)]
    operand: Option<Which>,
    /// Read this label, such as λ or $, as the empty word
    #[arg(long, value_name = "LABEL")]
    epsilon: Vec<String>,
    /// Read the label "a,b" as "a or b" in JFLAP, Grail, FAdo and Mata, which themselves do not
    #[arg(long)]
    split_commas: bool,
    /// Give up on determinising beyond this many states [default: 1200000 for the input, and
    /// about 4500000 for the result of --op]
    #[arg(long, value_name = "STATES", value_parser = positive)]
    max_states: Option<usize>,
}

#[derive(clap::Args)]
struct UnorderedSources {
    /// Automata in kappasat's JSON, DOT, FAdo, Grail, GAP, JFLAP or Mata, transition tables,
    /// quotient equations, or transformations; the format is recognised by content, and "-" is standard input
    #[arg(value_name = "FILE", required_unless_present = "regex")]
    files: Vec<PathBuf>,
    /// A regular expression in place of a file, such as "(a|b)*ab" or "Σ*a(ε ∪ b)"
    #[arg(long, value_name = "EXPRESSION")]
    regex: Vec<String>,
}

/// Files and expressions in the order of the command line, which decides what is K and what is L.
struct Sources(Vec<Source>);

impl clap::FromArgMatches for Sources {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let UnorderedSources { files, regex } = UnorderedSources::from_arg_matches(matches)?;
        let places = |id| matches.indices_of(id).into_iter().flatten();
        let mut sources: Vec<_> = places("files").zip(files.into_iter().map(Source::File)).collect();
        sources.extend(places("regex").zip(regex.into_iter().map(Source::Regex)));
        sources.sort_by_key(|&(place, _)| place);
        Ok(Sources(sources.into_iter().map(|(_, source)| source).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Sources::from_arg_matches(matches).map(|sources| *self = sources)
    }
}

impl clap::Args for Sources {
    fn augment_args(command: clap::Command) -> clap::Command {
        UnorderedSources::augment_args(command)
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        UnorderedSources::augment_args_for_update(command)
    }
}

fn operand(text: &str) -> Result<Which, &'static str> {
    match text {
        "K" | "k" => Ok(Which::Number(0)),
        "L" | "l" => Ok(Which::L),
        _ => {
            positive(text).map(|number| Which::Number(number - 1)).or(Err("expected K, L or a number from 1"))
        }
    }
}

impl InputArgs {
    /// The input, if it is one file.
    pub fn only_file(&self) -> Option<&std::path::Path> {
        if let [Source::File(path)] = &self.sources.0[..] { Some(path) } else { None }
    }

    /// Whether the file at `path` is among the input.
    fn reads(&self, path: &Path) -> bool {
        self.sources.0.iter().any(|source| match source {
            Source::File(input) if input == Path::new("-") => files::is_same(path, Path::new("/dev/stdin")),
            Source::File(input) => files::is_same(path, input),
            _ => false,
        })
    }

    pub fn budget(&self, context: &Context) -> Budget {
        Budget::new(context.memory, self.max_states)
    }

    /// Reads the input, and tells how it was read.
    pub fn load(&self, budget: &mut Budget) -> anyhow::Result<Input> {
        self.load_with(false, budget)
    }

    fn load_with(&self, unrestricted: bool, budget: &mut Budget) -> anyhow::Result<Input> {
        let alphabet: Vec<String> = self.alphabet.iter().map(|name| name.trim().to_owned()).collect();
        ensure!(!alphabet.contains(&String::new()), "--alphabet: a letter has no name");
        if let [name] = &alphabet[..]
            && name.chars().count() > 1
        {
            output::warning(format_args!("--alphabet {name} is one letter; put commas between letters"));
        }
        let sizes = [('m', self.m.or(self.n)), ('n', self.n)];
        let options = Options {
            alphabet,
            epsilon: self.epsilon.clone(),
            split_commas: self.split_commas,
            unrestricted,
            variables: sizes.into_iter().filter_map(|(name, value)| Some((name, value?))).collect(),
            operand: self.operand,
        };
        let input = Input::load(&self.sources.0, &options, budget)?;
        input.warnings.iter().for_each(output::warning);
        input.notes.iter().for_each(output::note);
        Ok(input)
    }
}

/// Turns a limit that was reached into the answer "unknown", with these further JSON fields.
pub fn unless_too_large(
    outcome: anyhow::Result<Exit>,
    context: &Context,
    mut fields: serde_json::Value,
) -> anyhow::Result<Exit> {
    match outcome {
        Err(error)
            if error.is::<TooLarge>()
                || matches!(error.downcast_ref(), Some(InputError::TooLarge { .. }))
                || matches!(error.downcast_ref(), Some(ReportError::TooLarge(_))) =>
        {
            fields["error"] = error.to_string().into();
            output::error(&error, false);
            if context.json {
                output::json(&fields)?;
            }
            Ok(Exit::Unknown)
        }
        other => other,
    }
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    unless_too_large(answer(&args, context), context, json!({ "kappa": null, "classes": [] }))
}

fn answer(args: &Args, context: &Context) -> anyhow::Result<Exit> {
    let is_output = |path: &&PathBuf| *path == Path::new("-");
    let printed = args.out.iter().chain(&args.dfa).filter(is_output).count();
    ensure!(printed + usize::from(context.json) < 2, "only one of --json, --out - and --dfa - can print");
    if let (Some(out), Some(dfa)) = (&args.out, &args.dfa) {
        let is_clash = files::is_same(out, dfa) && !files::is_stream(out);
        ensure!(!is_clash, "--out and --dfa both name {}; give each its own file", out.display());
    }
    args.out.iter().try_for_each(|path| ensure_json("--out", path))?;
    args.dfa.iter().filter(|path| !is_csv(path)).try_for_each(|path| ensure_json("--dfa", path))?;
    args.out
        .iter()
        .chain(&args.dfa)
        .filter(|path| !is_output(path))
        .try_for_each(|path| files::try_out(path))?;
    let wants_semigroup = matches!(args.measure, MeasureName::Semigroup);
    let operation = args.op.as_deref().or(args.out.as_ref().filter(|_| wants_semigroup).map(|_| "L"));
    ensure!(args.out.is_none() || operation.is_some(), "--out needs --op, or --measure semigroup");
    let catalogue = args.claims.load()?;
    let mut budget = args.input.budget(context).until(Stop::default().child(args.timeout));
    let input = args.input.load_with(args.unrestricted, &mut budget)?;
    let mut report = Report::new(input, operation, &args.class, &budget)?;
    if wants_semigroup {
        report.measure_semigroup(&budget)?;
    }
    // The tests of classes that nobody asked for pass over a limit.
    budget.stop().check().map_err(TooLarge::from)?;
    let outside = report.standings.iter().any(|standing| standing.violation.is_some());
    // Released scripts read the file under the name that they gave, so it cannot go beside another.
    let save = |path: &PathBuf, text: &str| {
        if is_output(&path) {
            return output::raw(text);
        }
        let is_taken = path.exists() && !files::is_stream(path);
        let is_input = is_taken && args.input.reads(path);
        let copy = is_input.then(|| files::copy_beside(path)).transpose()?;
        files::write(path, text)?;
        match copy {
            Some(copy) => output::warning(format_args!(
                "{} was replaced; the input is kept as {}",
                path.display(),
                copy.display()
            )),
            None if is_taken => output::note(format_args!("{} was replaced", path.display())),
            None => {}
        }
        Ok(())
    };
    match &args.out {
        Some(path) if outside => {
            output::warning(format_args!("{} is not written: this is no witness", path.display()))
        }
        Some(path) => save(path, &report.witness(&budget)?.to_json())?,
        None => {}
    }
    if let Some(path) = &args.dfa {
        let (result, alphabet) = report.result(&budget)?;
        save(path, &quotient_table(result, &alphabet, is_csv(path), &budget)?)?;
    }
    let operands: Vec<_> = report.input.languages.iter().map(|language| &language.dfa).collect();
    // A bound that has no value at this size, being too large, must not cost the answer.
    // Claims and their side conditions speak of letters, so none is about an empty alphabet.
    let problem = report.problem.as_ref().filter(|_| !report.input.alphabet.is_empty());
    let bound = problem.and_then(|problem| catalogue.bound_on(problem, &operands).ok()?);
    if context.json {
        output::json(&as_json(&report, bound.as_ref()))?;
    } else if printed == 0 {
        output::line(as_text(&report))?;
        if let Some(bound) = bound {
            let (measure, value) = report.semigroup.map_or(("κ", report.kappa), |size| ("semigroup", size));
            let how = match value.cmp(&bound.cell.bound) {
                Ordering::Less => "is below",
                Ordering::Equal => "reaches",
                Ordering::Greater => "exceeds",
            };
            output::note(format_args!("{measure} = {value} {how} the claimed bound {bound}"));
        }
    }
    Ok(if outside { Exit::No } else { Exit::Yes })
}

fn is_csv(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"))
}

fn names(classes: &[Class]) -> Vec<&'static str> {
    classes.iter().map(|class| class.name()).collect()
}

fn as_json(report: &Report, bound: Option<&Applied>) -> serde_json::Value {
    let alphabet = &report.input.alphabet;
    let operands = report.input.languages.iter().zip(&report.standings).map(|(language, standing)| {
        let violation = standing.violation.as_ref().map(|why| {
            let (smaller, larger) = why.ends().map(|(u, w)| (spell(u, alphabet), spell(w, alphabet))).unzip();
            let (class, reason) = (standing.class.name(), why.explain(alphabet));
            json!({ "class": class, "smaller": smaller, "larger": larger, "reason": reason })
        });
        json!({
            "kappa": language.dfa.states(),
            "classes": names(&standing.classes),
            "undecided": names(&standing.undecided),
            "dead_state_added": language.dead_state_added,
            "violation": violation,
        })
    });
    let mut answer = json!({
        "kappa": report.kappa,
        "classes": names(&report.classes()),
        "operation": report.operation.as_ref().map(ToString::to_string),
        "bound": bound.map(|b| json!({ "claim": b.claim.id, "value": b.cell.bound, "refuted": b.refuted })),
        "alphabet": alphabet,
        "operands": operands.collect::<Vec<_>>(),
        "warnings": report.input.warnings,
    });
    report.semigroup.inspect(|&size| answer["semigroup"] = size.into());
    answer
}

fn as_text(report: &Report) -> String {
    let input = &report.input;
    let plain = |name: &String| !name.is_empty() && name.chars().all(char::is_alphanumeric);
    let letters: Vec<_> =
        input.alphabet.iter().map(|x| if plain(x) { x.clone() } else { format!("{x:?}") }).collect();
    let mut lines = vec![format!("Σ = {{{}}}", letters.join(", "))];
    for (index, (language, standing)) in input.languages.iter().zip(&report.standings).enumerate() {
        let name = input.operand_name(index);
        let own: Vec<_> = language.dfa.own_letters().into_iter().map(|x| letters[x].as_str()).collect();
        let over = if input.unrestricted { format!(" over {{{}}}", own.join(", ")) } else { String::new() };
        lines.push(format!("κ({name}) = {}{over}", language.dfa.states()));
        lines.push(match &names(&standing.classes)[..] {
            [] => "  classes: none, as the language is empty".to_owned(),
            classes => format!("  classes: {}", classes.join(", ")),
        });
        if !standing.undecided.is_empty() {
            let classes = names(&standing.undecided).join(", ");
            lines.push(format!("  too large to test unless --class asks for one: {classes}"));
        }
        if let Some(why) = &standing.violation {
            let verdict = output::verdict(format_args!("not {}", standing.class), Exit::No);
            lines.push(format!("  {verdict}: {}", why.explain(&input.alphabet)));
        }
    }
    if let Some(operation) =
        report.operation.as_ref().filter(|op| report.semigroup.is_none() || !op.is_identity())
    {
        let mut shown = operation.to_string();
        if !shown.contains('(') && shown != "L" {
            shown += if operation.arity() == 2 { "(K,L)" } else { "(L)" };
        }
        let ideal = report.standings.iter().find(|standing| matches!(standing.class, Class::Ideal(_)));
        let sense =
            ideal.filter(|_| shown.contains("minimal-generator")).map(|s| format!(", as {}", s.class));
        lines.push(format!("κ({shown}) = {}{}", report.kappa, sense.unwrap_or_default()));
    }
    lines.extend(report.semigroup.map(|size| format!("syntactic semigroup: {size}")));
    lines.join("\n")
}
