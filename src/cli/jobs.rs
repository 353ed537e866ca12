//! `kappasat split`, `work` and `collect`.

use std::path::PathBuf;

use serde_json::json;

use super::arguments::{Asked, Effort};
use super::report::{self, Extra};
use super::save::{self, Save, Saved};
use super::{Context, Exit, output};
use crate::jobs::{self, Collected, Ending, JobError, PARALLEL_SCRIPT, Plan, SLURM_SCRIPT};
use crate::search::{Answer, Engine, GaveUp, Options};
use crate::support::limits::Limit;

const EXAMPLE: &str = "\
Example:
  kappasat split --class left-ideal --op union -n 8 -k 2 --target mn --jobs 4 --dir union-8
  sbatch union-8/slurm.sbatch          # or: sh union-8/parallel.sh
  kappasat work union-8 --job 0        # what either runs for each job
  kappasat collect union-8";

#[derive(clap::Subcommand)]
pub enum Command {
    /// Cut one search, by SAT or by enumeration, into independent jobs, for Slurm or GNU parallel
    #[command(after_help = EXAMPLE)]
    Split(Box<Split>),
    /// Run one job of a split search, on one thread unless --threads is given
    #[command(after_help = EXAMPLE)]
    Work(Work),
    /// Put together what the jobs of a split search have found
    #[command(after_help = EXAMPLE)]
    Collect(Collect),
}

#[derive(clap::Args)]
pub struct Split {
    /// The number of jobs
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    jobs: u32,
    /// The folder that the jobs share
    #[arg(long)]
    dir: PathBuf,
    /// The number of cubes to deal out [default: for each job, 16 of SAT or 1 of an enumeration]
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    cubes: Option<u32>,
    /// Have the jobs write a certificate for each cube
    #[arg(long)]
    proof: bool,
    #[command(flatten)]
    asked: Asked,
    #[command(flatten)]
    effort: Effort,
}

#[derive(clap::Args)]
pub struct Work {
    /// The folder made by 'split'
    dir: PathBuf,
    /// The job, counted from 0
    #[arg(long)]
    job: usize,
    #[command(flatten)]
    effort: Effort,
}

#[derive(clap::Args)]
pub struct Collect {
    /// The folder made by 'split'
    dir: PathBuf,
    #[command(flatten)]
    save: Save,
}

pub fn run(command: Command, context: &Context) -> anyhow::Result<Exit> {
    match command {
        Command::Split(args) => split(&args, context),
        Command::Work(args) => work(&args, context),
        Command::Collect(args) => collect(&args, context),
    }
}

fn options(effort: &Effort, context: &Context) -> anyhow::Result<Options> {
    let options = effort.options(context)?;
    anyhow::ensure!(
        options.engine != Some(Engine::Local),
        "only a search by SAT or by enumeration can be split into jobs"
    );
    Ok(options)
}

fn tell(
    status: &str,
    exit: Exit,
    text: &str,
    fields: serde_json::Value,
    context: &Context,
) -> anyhow::Result<Exit> {
    match context.json {
        true => output::json(&report::merged([json!({ "status": status }), fields]))?,
        false => output::line(format_args!("{}: {text}", output::verdict(status, exit)))?,
    }
    Ok(exit)
}

fn stopped(limit: &Limit, context: &Context) -> anyhow::Result<Exit> {
    tell("unknown", Exit::Unknown, &limit.to_string(), json!({ "reason": limit.to_string() }), context)
}

fn split(args: &Split, context: &Context) -> anyhow::Result<Exit> {
    let question = args.asked.question(context)?;
    let plan = Plan {
        jobs: args.jobs as usize,
        cubes: args.cubes.map(|cubes| cubes as usize),
        proofs: args.proof,
        program: context.program.clone(),
    };
    let options = options(&args.effort, context)?;
    anyhow::ensure!(
        !args.proof || options.engine != Some(Engine::Enumerate),
        "an enumeration has no certificate; --proof needs SAT"
    );
    save::try_folder(Some(&args.dir))?;
    let (cubes, engine, scripts) = match jobs::split(&question, &plan, &args.dir, &options) {
        Err(JobError::GaveUp(GaveUp::Limit(limit @ (Limit::Time | Limit::Interrupt)))) => {
            return stopped(&limit, context);
        }
        other => other?,
    };
    save::warn_if_kept(&args.dir.join(SLURM_SCRIPT), &scripts.slurm);
    save::warn_if_kept(&args.dir.join(PARALLEL_SCRIPT), &scripts.parallel);
    let word = |path: PathBuf| shlex::try_quote(&path.to_string_lossy()).map(|word| word.into_owned());
    let slurm = format!("sbatch {}", word(scripts.slurm)?);
    let parallel = format!("sh {}", word(scripts.parallel)?);
    let text = format!(
        "{question}\ncubes: {cubes}, jobs: {}, engine: {engine}\nwith Slurm:         {slurm}\nwith GNU parallel:  {parallel}\nthen:               kappasat collect {}",
        plan.jobs,
        word(args.dir.clone())?
    );
    tell(
        "split",
        Exit::Yes,
        &text,
        json!({ "cubes": cubes, "jobs": plan.jobs, "engine": engine, "slurm": slurm, "parallel": parallel }),
        context,
    )
}

fn work(args: &Work, context: &Context) -> anyhow::Result<Exit> {
    let options =
        Options { threads: args.effort.threads.map_or(1, usize::from), ..options(&args.effort, context)? }
            .fitted();
    anyhow::ensure!(options.style.is_none(), "the encoding was fixed by 'split'");
    let (status, text) = match jobs::work(&args.dir, args.job, &options)? {
        Ending::Stopped(limit) => return stopped(&limit, context),
        Ending::Found => ("found", "a job has saved a witness".to_owned()),
        Ending::Refuted(now) => {
            ("done", format!("every cube of job {} is refuted, {now} of them in this run", args.job))
        }
    };
    tell(status, Exit::Yes, &text, json!({ "job": args.job }), context)
}

fn collect(args: &Collect, context: &Context) -> anyhow::Result<Exit> {
    args.save.try_out()?;
    let collected = jobs::collect(&args.dir, &context.options())?;
    let Collected { question, answer, cubes, seconds, open_jobs, ignored, .. } = &collected;
    ignored.iter().for_each(|file| output::warning(format_args!("not counted: {file}")));
    let spent = seconds.iter().fold(0.0, |sum, time| sum + time);
    let mut text = format!("{} of {cubes} cubes refuted in {spent:.1} s of work\n", seconds.len());
    let mut saved = Saved::default();
    let left = collected.seconds_left().filter(|_| !open_jobs.is_empty());
    match answer {
        Answer::Found { witness, .. } => saved.save(&args.save, Some(witness)),
        Answer::Impossible { .. } if collected.has_proofs => {
            text += "'kappasat verify' on this folder checks the proofs\n"
        }
        Answer::Unknown { .. } if !open_jobs.is_empty() => {
            text += &left.map_or("no cube is finished, so the time left is not known\n".to_owned(), |left| {
                format!(
                    "about {left:.1} s of work left, or {:.1} s for each open job\n",
                    left / open_jobs.len() as f64
                )
            });
            let list: Vec<String> = open_jobs.iter().map(usize::to_string).collect();
            text += &format!(
                "resubmit job {}:\n  {}\n",
                list.join(", "),
                jobs::resubmission(&args.dir, open_jobs)?
            );
        }
        _ => {}
    }
    let fields = json!({
        "cubes": cubes, "refuted": seconds.len(), "seconds": spent, "seconds_left": left, "resubmit": open_jobs,
        "ignored": ignored.iter().map(ToString::to_string).collect::<Vec<_>>(),
    });
    report::answer(&question.into(), answer, Some(collected.engine), &saved, Extra { text, fields }, context)
}
