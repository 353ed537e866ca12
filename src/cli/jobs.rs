//! `kappasat split`, `work` and `collect`.

use std::path::{Path, PathBuf};

use super::arguments::{Effort, Question, Save};
use super::{Context, Exit, output, search};
use crate::answers::{CollectAnswer, JobFolder, Status};
use crate::jobs::{self, Plan};
use crate::tasks::{self, Settings, SplitRequest, shell_word};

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
    question: Question,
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
        Command::Split(args) => split(*args, context),
        Command::Work(args) => work(&args, context),
        Command::Collect(args) => collect(&args, context),
    }
}

fn split(args: Split, context: &Context) -> anyhow::Result<Exit> {
    let request = SplitRequest {
        problem: args.question.problem.problem()?,
        letters: args.question.k,
        target: args.question.target.into(),
        plan: Plan {
            jobs: args.jobs as usize,
            cubes: args.cubes.map(|cubes| cubes as usize),
            proofs: args.proof,
            program: context.program.clone(),
        },
        folder: args.dir,
    };
    let answer = tasks::split(&request, &context.start_search(args.effort.settings(None)?)?)?;
    let about = match &answer.folder {
        Some(JobFolder { cubes, jobs, engine, slurm, parallel, question }) => format!(
            "{question}\n\
             cubes: {cubes}, jobs: {jobs}, engine: {}\n\
             with Slurm:         {slurm}\n\
             with GNU parallel:  {parallel}\n\
             then:               kappasat collect {}",
            engine.map(|engine| engine.to_string()).unwrap_or_default(),
            shell_word(&request.folder)
        ),
        None => answer.reason.clone().unwrap_or_default(),
    };
    context.show(&answer, answer.status, || Ok(output::headline(answer.status, about)))
}

fn work(args: &Work, context: &Context) -> anyhow::Result<Exit> {
    let settings =
        Settings { threads: args.effort.threads.map_or(1, usize::from), ..args.effort.settings(None)? };
    let answer = tasks::work(&args.dir, args.job, &context.start_search(settings)?)?;
    let about = match answer.status {
        Status::Found => "a job has saved a witness".to_owned(),
        Status::Done => {
            format!("every cube of job {} is refuted, {} of them in this run", args.job, answer.refuted)
        }
        _ => answer.reason.clone().unwrap_or_default(),
    };
    context.show(&answer, answer.status, || Ok(output::headline(answer.status, about)))
}

fn collect(args: &Collect, context: &Context) -> anyhow::Result<Exit> {
    let answer = tasks::collect(&args.dir, &args.save.outputs(None), &context.start(None))?;
    context
        .show(&answer, answer.search.status, || search::text(&answer.search, &progress(&answer, &args.dir)?))
}

/// How far the jobs are, and what to do next.
fn progress(answer: &CollectAnswer, folder: &Path) -> anyhow::Result<String> {
    let CollectAnswer { cubes, refuted, seconds, resubmit, .. } = answer;
    let mut text = format!("{refuted} of {cubes} cubes refuted in {seconds:.1} s of work\n");
    if answer.search.status == Status::Impossible && answer.has_proofs {
        text += "'kappasat verify' on this folder checks the proofs\n";
    }
    if !resubmit.is_empty() {
        text += &match answer.seconds_left {
            Some(left) => {
                let each = left / resubmit.len() as f64;
                format!("about {left:.1} s of work left, or {each:.1} s for each open job\n")
            }
            None => "no cube is finished, so the time left is not known\n".to_owned(),
        };
        let list: Vec<String> = resubmit.iter().map(usize::to_string).collect();
        text += &format!("resubmit job {}:\n  {}\n", list.join(", "), jobs::resubmission(folder, resubmit)?);
    }
    Ok(text)
}
