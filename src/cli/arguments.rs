//! The arguments that several subcommands share.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Context as _;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use kappasat_check::upper::CountedFinals;
use kappasat_engine::upper;

use crate::automata::{Class, Measure, Operator};
use crate::encoding::Style;
use crate::problem::{AlsoRecord, Formula, Problem};
use crate::proof::Statement;
use crate::prove::Request;
use crate::search::{Alphabet, Engine};
use crate::solver::Backend;
use crate::support::syntax::lookup;
use crate::tasks::{self, ENGINES, Outputs, Settings};

/// The heading of the options that choose how an answer is found, and that few users need.
pub const EXPERTS: &str = "For experts";

pub const MEASURES: [(Measure, &[&str]); 2] =
    [(Measure::Kappa, &["kappa"]), (Measure::Semigroup, &["semigroup"])];
const STYLES: [(Style, &[&str]); 3] =
    [(Style::Lazy, &["lazy"]), (Style::Cuts, &["cuts"]), (Style::Ranked, &["ranked"])];
/// `None` is a solver that this build lacks.
const SOLVERS: [(Option<Backend>, &[&str]); 2] = [
    (Some(Backend::Varisat), &["varisat"]),
    #[cfg(feature = "cadical")]
    (Some(Backend::Cadical), &["cadical"]),
    #[cfg(not(feature = "cadical"))]
    (None, &["cadical"]),
];

/// Parses one of the names in `table`, which the help and the completions list too.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    table: &'static [(T, &'static [&'static str])],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(table.iter().map(|(_, names)| names[0]))
        .try_map(|name| lookup("value", &name, table))
}

/// Lists names after `lead`: on one line, or `in_full` each on its own line with its meaning.
fn listing<'a>(lead: &str, rows: impl Iterator<Item = (&'a str, &'a str)>, in_full: bool) -> String {
    match in_full {
        true => rows.fold(format!("{lead}:"), |text, (name, help)| format!("{text}\n  {name}: {help}")),
        false => format!("{lead}: {}", rows.map(|row| row.0).collect::<Vec<_>>().join(", ")),
    }
}

fn class_help(in_full: bool) -> String {
    let rows = Class::all().map(|class| (class.name(), class.declaration().help));
    listing("Class of the operands, or two classes \"K's,L's\"", rows, in_full)
}

pub fn operation_help(in_full: bool) -> String {
    let rows = Operator::all().map(|operator| (operator.name(), operator.declaration().help));
    listing("Operation, or an expression such as \"star(union(K,L))\" or \"(K∪L)*\"", rows, in_full)
}

/// A problem without its sizes.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Problem")]
pub struct Kind {
    #[arg(long, required = true, value_delimiter = ',', help = class_help(false), long_help = class_help(true))]
    class: Vec<Class>,
    #[arg(long, value_name = "OPERATION", help = operation_help(false), long_help = operation_help(true))]
    op: Option<String>,
    /// Let K and L have different alphabets. Each language is then over the letters in its words,
    /// and -k counts those of both
    #[arg(long)]
    unrestricted: bool,
    /// Side condition on every operand, or on one if "K:" or "L:" comes first: empty-quotient,
    /// epsilon-quotient, sigma-plus-quotient, sigma-star-quotient, finals=N, other-finals=N,
    /// no-empty-word, distinct-letter-quotients, equal-letter-quotients
    #[arg(long, value_name = "CONDITION", value_delimiter = ',')]
    with: Vec<String>,
}

impl Kind {
    /// The problem at these sizes. For a binary operation, `m` defaults to `n`.
    pub fn problem(&self, m: Option<usize>, n: usize) -> anyhow::Result<Problem> {
        self.problem_of(self.op.as_deref().context("--op <OPERATION> is needed")?, m, n)
    }

    /// The problem, and the side conditions that name a number of final states by a letter.
    fn with_variables(&self) -> anyhow::Result<(Problem, Vec<CountedFinals>)> {
        let arity = Kind { with: Vec::new(), ..self.clone() }.problem(None, 1)?.operands().len();
        let variables = |text: &String| CountedFinals::parse_named(text, arity);
        let with = self.with.iter().filter(|text| variables(text).is_none()).cloned().collect();
        let problem = Kind { with, ..self.clone() }.problem(None, 1)?;
        Ok((problem, self.with.iter().filter_map(variables).flatten().collect()))
    }

    fn problem_of(&self, op: &str, m: Option<usize>, n: usize) -> anyhow::Result<Problem> {
        let problem = Problem::of_classes(op, &self.class, m, n)?;
        let problem =
            self.with.iter().try_fold(problem, |problem, text| problem.with_named_condition(text))?;
        Ok(problem.over_own_alphabets(self.unrestricted)?)
    }
}

/// A problem without its sizes, with what is measured and any further bounds.
#[derive(clap::Args, Clone)]
pub struct Measured {
    #[command(flatten)]
    kind: Kind,
    /// What is counted: the states of the result's minimal DFA, or the maps by which non-empty words
    /// act on it. With semigroup, --op may be left out
    #[arg(long, value_parser = one_of(&MEASURES), default_value = "kappa")]
    measure: Measure,
    /// A further bound that the same operands must reach, such as 'star>=n+1',
    /// 'semigroup>=n^(n-1)' or 'semigroup(reverse)>=20'. It may be repeated
    #[arg(long, value_name = "OP>=T")]
    also: Vec<String>,
}

impl Measured {
    pub fn problem(&self, m: Option<usize>, n: usize) -> anyhow::Result<Problem> {
        let problem = match (self.measure, &self.kind.op) {
            (Measure::Semigroup, None) => self.kind.problem_of("L", m, n)?,
            _ => self.kind.problem(m, n)?,
        };
        let also = self.also.iter().map(|text| AlsoRecord::parse(text, &problem.variables()));
        let also: Vec<AlsoRecord> = also.collect::<Result<_, _>>().context("--also")?;
        problem.measured_by(self.measure).with_also(&also).context("--also")
    }
}

/// A problem at one size.
#[derive(clap::Args)]
pub struct SizedProblem {
    #[command(flatten)]
    kind: Measured,
    /// States of K, for an operation on two operands [default: n]
    #[arg(short, value_parser = positive)]
    m: Option<usize>,
    /// States of L
    #[arg(short, value_parser = positive)]
    n: usize,
}

impl SizedProblem {
    pub fn problem(&self) -> anyhow::Result<Problem> {
        self.kind.problem(self.m, self.n)
    }
}

/// The claims to use.
#[derive(clap::Args)]
pub struct Claims {
    /// Use the claims in this TOML file, or a built-in set: "ideals" (the default) or "literature"
    #[arg(long, value_name = "FILE")]
    pub claims: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct Target {
    /// The value to reach: a number, or a formula in m and n such as '2^(n-1)+1' [default: the bound
    /// that the catalogue of claims has for the problem]
    #[arg(long, value_name = "FORMULA", conflicts_with = "claims")]
    target: Option<Formula>,
    #[command(flatten)]
    claims: Claims,
}

impl From<Target> for tasks::Target {
    fn from(Target { target, claims }: Target) -> tasks::Target {
        target.map_or(tasks::Target::Claimed(claims.claims), tasks::Target::Formula)
    }
}

/// A problem with its alphabet and its target.
#[derive(clap::Args)]
pub struct Question {
    #[command(flatten)]
    pub problem: SizedProblem,
    /// Letters of the alphabet
    #[arg(short, value_parser = positive)]
    pub k: usize,
    #[command(flatten)]
    pub target: Target,
}

/// A problem for every size, with a pattern or the number of letters with which to search for one.
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("family").args(["letters", "pattern"]).required(true).multiple(true))]
pub struct Conjecture {
    #[command(flatten)]
    kind: Kind,
    /// Search for a family with so many letters, or "any" for a fixed or growing alphabet; with --pattern
    /// it may be left out
    #[arg(short = 'k', long, value_name = "K", value_parser = family_alphabet)]
    letters: Option<Alphabet>,
    /// The bound on κ at each size: a formula in n, or in m and n
    #[arg(long, value_name = "FORMULA", required = true)]
    target: Option<Formula>,
    /// Take this family instead of searching for one
    #[arg(long, value_name = "TEXT")]
    pattern: Option<String>,
    /// The first size at which it must hold [default: the answer names one]
    #[arg(long, value_name = "N", value_parser = family_size)]
    pub from: Option<usize>,
}

impl Conjecture {
    pub fn upper_request(self) -> anyhow::Result<upper::Request> {
        let (problem, finals) = self.kind.with_variables()?;
        Ok(upper::Request {
            problem,
            finals,
            target: self.target.context("--target is needed")?,
            from: self.from,
        })
    }

    pub fn request(self) -> anyhow::Result<Request> {
        Ok(Request {
            problem: self.kind.problem(None, Request::RATED_SIZES)?,
            target: self.target.context("--target is needed")?,
            letters: self.letters,
            pattern: self.pattern.as_deref().map(str::parse).transpose().context("--pattern")?,
            from: self.from,
        })
    }
}

/// Where to save what is found.
#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Save {
    /// Save what is found here. If another file has that name, it goes beside it, as NAME-2.json
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Let --out replace an existing file
    #[arg(long, requires = "out")]
    force: bool,
}

impl Save {
    /// `proof` is the folder for a certificate.
    pub fn outputs(&self, proof: Option<PathBuf>) -> Outputs {
        Outputs { out: self.out.clone(), force: self.force, proof, insist_on_proof: false }
    }
}

// With its full path, clap takes `Option` as the parsed value and not as "may be left out".
/// How long and how widely to search.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Search")]
pub struct Effort {
    /// Give up with "unknown" after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Threads to use [default: all cores]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Seed of the random choices; with --threads 1 a run repeats exactly
    #[arg(long, default_value_t = 0, help_heading = EXPERTS)]
    seed: u64,
    /// The engine; auto races all three. Local search proves nothing impossible, and stops after
    /// 60 seconds unless --timeout is given
    #[arg(long, value_parser = one_of(&ENGINES), default_value = "auto", help_heading = EXPERTS)]
    engine: std::option::Option<Engine>,
    /// The SAT solver; cadical needs a build with "--features cadical"
    #[arg(long, value_parser = one_of(&SOLVERS), default_value = "varisat", help_heading = EXPERTS)]
    solver: std::option::Option<Backend>,
    /// The SAT encoding [default: the one that suits the problem]
    #[arg(long, value_parser = one_of(&STYLES), help_heading = EXPERTS)]
    encoding: Option<Style>,
}

impl Effort {
    /// `resume` is the folder of settled searches.
    pub fn settings(&self, resume: Option<PathBuf>) -> anyhow::Result<Settings> {
        Ok(Settings {
            timeout: self.timeout,
            threads: threads(self.threads),
            seed: self.seed,
            engine: self.engine,
            backend: self.solver.context("this build has no CaDiCaL; install with '--features cadical'")?,
            style: self.encoding,
            memory: None,
            resume,
        })
    }
}

/// The threads asked for, or else all cores.
pub fn threads(asked: Option<u16>) -> usize {
    asked.map_or_else(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get), usize::from)
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.strip_suffix('s').unwrap_or(text).parse().ok();
    number
        .and_then(|n| Duration::try_from_secs_f64(n).ok())
        .ok_or("expected a number of seconds, such as 60 or 0.5")
}

/// A number of letters, or "any".
pub fn alphabet(text: &str) -> Result<Alphabet, String> {
    match text.trim() {
        "any" => Ok(Alphabet::Any),
        number => positive(number).map(Alphabet::Letters).map_err(|cause| format!("{cause}, or 'any'")),
    }
}

/// A number of states or letters.
pub fn positive(text: &str) -> Result<usize, &'static str> {
    match text.parse() {
        Ok(0) => Err("there must be at least one"),
        Ok(number) => Ok(number),
        Err(_) => Err("expected a whole number"),
    }
}

/// A number of letters for a family, or "any".
fn family_alphabet(text: &str) -> Result<Alphabet, String> {
    if text.trim() == "any" { Ok(Alphabet::Any) } else { family_size(text).map(Alphabet::Letters) }
}

/// A number of states or letters for a family. The bound keeps the tables that precede any search small.
pub fn family_size(text: &str) -> Result<usize, String> {
    let most = Statement::MAX_SIZE;
    Some(positive(text)?).filter(|&size| size <= most).ok_or_else(|| format!("the most is {most}"))
}
