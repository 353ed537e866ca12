//! `kappasat kappa`, and the arguments for input that `export` shares.

use std::cmp::Ordering;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::ensure;
use clap::ArgMatches;

use super::arguments::{Claims, EXPERTS, MEASURES, one_of, operation_help, positive, seconds};
use super::{Context, Exit, output};
use crate::answers::{Answer, Failures, KappaAnswer};
use crate::automata::{Class, Measure};
use crate::formats::{Options, Source, Which};
use crate::tasks::{self, InputRequest, KappaRequest, TaskError};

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
    #[arg(long, value_parser = one_of(&MEASURES), default_value = "kappa")]
    measure: Measure,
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
    #[arg(long, value_name = "STATES", value_parser = positive, help_heading = EXPERTS)]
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
    pub fn request(self, unrestricted: bool) -> anyhow::Result<InputRequest> {
        let alphabet: Vec<String> = self.alphabet.iter().map(|name| name.trim().to_owned()).collect();
        ensure!(!alphabet.contains(&String::new()), "--alphabet: a letter has no name");
        if let [name] = &alphabet[..]
            && name.chars().count() > 1
        {
            output::warning(format_args!("--alphabet {name} is one letter; put commas between letters"));
        }
        let sizes = [('m', self.m.or(self.n)), ('n', self.n)];
        let reading = Options {
            alphabet,
            epsilon: self.epsilon,
            split_commas: self.split_commas,
            unrestricted,
            variables: sizes.into_iter().filter_map(|(name, value)| Some((name, value?))).collect(),
            operand: self.operand,
            max_states: self.max_states,
        };
        Ok(InputRequest { sources: self.sources.0, reading })
    }
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    let printed = args.out.iter().chain(&args.dfa).filter(|path| *path == Path::new("-")).count();
    ensure!(printed + usize::from(context.json) < 2, "only one of --json, --out - and --dfa - can print");
    let request = KappaRequest {
        input: args.input.request(args.unrestricted)?,
        operation: args.op,
        classes: args.class,
        measure: args.measure,
        claims: args.claims.claims,
        witness: args.out,
        dfa: args.dfa,
    };
    let answer = match tasks::kappa(&request, &context.start(args.timeout)) {
        // Scripts find the fields of an answer in this error too.
        Err(error @ TaskError::TooLarge { .. }) if context.json => {
            output::error(&error);
            output::raw(
                &KappaAnswer { error: Failures(vec![error.to_string()]), ..KappaAnswer::default() }.to_json(),
            )?;
            return Ok(Exit::Unknown);
        }
        answer => answer?,
    };
    let is_outside = answer.operands.iter().any(|operand| operand.violation.is_some());
    let exit = if is_outside { Exit::No } else { Exit::Yes };
    if printed > 0 {
        output::raw(answer.printed.as_deref().unwrap_or_default())?;
        return context.show(&answer, exit, || Ok(String::new()));
    }
    let exit = context.show(&answer, exit, || Ok(text(&answer, args.unrestricted)))?;
    if !context.json {
        comparison(&answer).into_iter().for_each(output::note);
    }
    Ok(exit)
}

/// How the result compares with the claimed bound.
fn comparison(answer: &KappaAnswer) -> Option<String> {
    let bound = answer.bound.as_ref()?;
    let (measure, value) = match answer.semigroup {
        Some(size) => (Measure::Semigroup, size),
        None => (Measure::Kappa, answer.kappa?),
    };
    let how = match value.cmp(&bound.value) {
        Ordering::Less => "is below",
        Ordering::Equal => "reaches",
        Ordering::Greater => "exceeds",
    };
    Some(format!("{measure} = {value} {how} the claimed bound {}", bound.description))
}

fn text(answer: &KappaAnswer, unrestricted: bool) -> String {
    let is_plain = |name: &String| !name.is_empty() && name.chars().all(char::is_alphanumeric);
    let letters: Vec<_> =
        answer.alphabet.iter().map(|x| if is_plain(x) { x.clone() } else { format!("{x:?}") }).collect();
    let mut lines = vec![format!("Σ = {{{}}}", letters.join(", "))];
    for operand in &answer.operands {
        let own: Vec<_> = operand.letters.iter().map(|&x| letters[x].as_str()).collect();
        let over = if unrestricted { format!(" over {{{}}}", own.join(", ")) } else { String::new() };
        lines.push(format!("κ({}) = {}{over}", operand.name, operand.kappa));
        lines.push(match &operand.classes[..] {
            [] => "  classes: none, as the language is empty".to_owned(),
            classes => format!("  classes: {}", classes.join(", ")),
        });
        if !operand.undecided.is_empty() {
            lines.push(format!(
                "  too large to test unless --class asks for one: {}",
                operand.undecided.join(", ")
            ));
        }
        if let Some(violation) = &operand.violation {
            let verdict = output::verdict(format_args!("not {}", violation.class), Exit::No);
            lines.push(format!("  {verdict}: {}", violation.reason));
        }
    }
    if let (Some(operation), Some(kappa)) = (&answer.operation, answer.kappa)
        && (operation != "L" || answer.semigroup.is_none())
    {
        let operands = match answer.operands.len() {
            _ if operation.contains('(') || operation == "L" => "",
            2 => "(K,L)",
            _ => "(L)",
        };
        let sense = answer.generator_of.as_ref().map(|class| format!(", as {class}")).unwrap_or_default();
        lines.push(format!("κ({operation}{operands}) = {kappa}{sense}"));
    }
    lines.extend(answer.semigroup.map(|size| format!("syntactic semigroup: {size}")));
    lines.join("\n")
}
