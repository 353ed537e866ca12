//! The arguments that several subcommands share.

use std::num::NonZeroUsize;
use std::time::Duration;

use anyhow::Context as _;

use super::Context;
use super::target::Target;
use crate::automata::{Class, Measure, Operator};
use crate::encoding::Style;
use crate::problem::{AlsoRecord, Problem, Question};
use crate::proof::Statement;
use crate::search::{Alphabet, Engine, Options};
use crate::solver::Backend;

/// `lead`, and then the names on one line, or with what they mean one below the other.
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

    fn problem_of(&self, op: &str, m: Option<usize>, n: usize) -> anyhow::Result<Problem> {
        let problem = Problem::of_classes(op, &self.class, m, n)?;
        let problem =
            self.with.iter().try_fold(problem, |problem, text| problem.with_named_condition(text))?;
        Ok(problem.over_own_alphabets(self.unrestricted)?)
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum MeasureName {
    /// The states of the result's minimal DFA
    Kappa,
    /// The maps by which non-empty words act on it; --op may then be left out
    Semigroup,
}

impl From<MeasureName> for Measure {
    fn from(name: MeasureName) -> Measure {
        match name {
            MeasureName::Kappa => Measure::Kappa,
            MeasureName::Semigroup => Measure::Semigroup,
        }
    }
}

/// A problem without its sizes, with what is measured and any further bounds.
#[derive(clap::Args, Clone)]
pub struct Measured {
    #[command(flatten)]
    kind: Kind,
    /// What is counted in the result
    #[arg(long, value_enum, default_value_t = MeasureName::Kappa)]
    measure: MeasureName,
    /// A further bound that the same operands must reach, such as 'star>=n+1',
    /// 'semigroup>=n^(n-1)' or 'semigroup(reverse)>=20'. It may be repeated
    #[arg(long, value_name = "OP>=T")]
    also: Vec<String>,
}

impl Measured {
    pub fn problem(&self, m: Option<usize>, n: usize) -> anyhow::Result<Problem> {
        let problem = match (self.measure, &self.kind.op) {
            (MeasureName::Semigroup, None) => self.kind.problem_of("L", m, n)?,
            _ => self.kind.problem(m, n)?,
        };
        let also = self.also.iter().map(|text| AlsoRecord::parse(text, &problem.variables()));
        let also: Vec<AlsoRecord> = also.collect::<Result<_, _>>().context("--also")?;
        problem.measured_by(self.measure.into()).with_also(&also).context("--also")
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

/// A problem with its alphabet and its target.
#[derive(clap::Args)]
pub struct Asked {
    #[command(flatten)]
    problem: SizedProblem,
    /// Letters of the alphabet
    #[arg(short, value_parser = positive)]
    k: usize,
    #[command(flatten)]
    target: Target,
}

impl Asked {
    pub(super) fn question(&self, context: &Context) -> anyhow::Result<Question> {
        let problem = self.problem.problem()?;
        problem.admit_tables()?;
        problem.admit_letters(self.k)?;
        // Before the target, whose formula would overflow at such sizes.
        crate::search::admit_size(&problem, Alphabet::Letters(self.k), context.memory)?;
        Ok(problem.question(self.k, self.target.value(&problem)?))
    }
}

/// How long and how widely to search.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Search")]
pub struct Effort {
    /// Give up with "unknown" after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Threads to use [default: all cores]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Seed of the random choices; with --threads 1 a run repeats exactly
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
    /// The engine; auto races all three. Local search proves nothing impossible, and stops after
    /// 60 seconds unless --timeout is given
    #[arg(long, value_enum, default_value_t = EngineName::Auto)]
    engine: EngineName,
    /// The SAT solver; cadical needs a build with "--features cadical"
    #[arg(long, value_enum, default_value_t = SolverName::Varisat)]
    solver: SolverName,
    /// The SAT encoding [default: the one that suits the problem]
    #[arg(long, value_enum)]
    encoding: Option<StyleName>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum EngineName {
    Auto,
    Sat,
    Local,
    Enumerate,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SolverName {
    Varisat,
    Cadical,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum StyleName {
    Lazy,
    Cuts,
    Ranked,
}

impl Effort {
    /// The options of a search. The clock starts now.
    pub(super) fn options(&self, context: &Context) -> anyhow::Result<Options> {
        let endless = (self.engine == EngineName::Local).then_some(Engine::LOCAL_PATIENCE);
        Ok(Options {
            engine: match self.engine {
                EngineName::Auto => None,
                EngineName::Sat => Some(Engine::Sat),
                EngineName::Local => Some(Engine::Local),
                EngineName::Enumerate => Some(Engine::Enumerate),
            },
            backend: match self.solver {
                SolverName::Varisat => Backend::Varisat,
                #[cfg(feature = "cadical")]
                SolverName::Cadical => Backend::Cadical,
                #[cfg(not(feature = "cadical"))]
                SolverName::Cadical => {
                    anyhow::bail!("this build has no CaDiCaL; install with '--features cadical'")
                }
            },
            style: self.encoding.map(|name| match name {
                StyleName::Lazy => Style::Lazy,
                StyleName::Cuts => Style::Cuts,
                StyleName::Ranked => Style::Ranked,
            }),
            threads: self.threads(),
            seed: self.seed,
            memory: context.memory,
            stop: context.stop(self.timeout.or(endless))?,
            progress: super::progress::show(),
            ..Options::default()
        }
        .fitted())
    }

    pub fn threads(&self) -> usize {
        threads(self.threads)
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

/// The alphabet that is really searched. A note says so if it is not the one asked for.
pub fn resolved(asked: Alphabet, problem: &Problem) -> Alphabet {
    if let Some(condition) = problem.two_letter_condition().filter(|_| asked == Alphabet::Any) {
        super::output::note(format_args!("{condition} is about exactly two letters, so -k any means k = 2"));
    }
    asked.of(problem)
}

pub fn note_engine(options: &Options, alphabets: &[Alphabet]) {
    if options.engine.is_some() && alphabets.contains(&Alphabet::Any) {
        super::output::note("--engine does not apply to -k any, which has a search of its own");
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

/// The same for a family. The bound keeps the tables that precede any search small.
pub fn family_size(text: &str) -> Result<usize, String> {
    let most = Statement::MAX_SIZE;
    Some(positive(text)?).filter(|&size| size <= most).ok_or_else(|| format!("the most is {most}"))
}
