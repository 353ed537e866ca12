//! One refutation unsplit on one thread, as two jobs side by side, and as 64 jobs of 16 cubes, whose
//! times give a projection for a cluster.
//!
//!     cargo bench --bench split [-- PROBLEM -k K --target T]

mod common;

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

const DEFAULT: &str = "--class two-sided --op reverse -n 9 -k 2 --target 66";

/// Splits and runs the jobs, two at a time. Returns the wall seconds, and each job's.
fn run_split(question: &str, jobs: usize, folder: &Path) -> (f64, Vec<f64>) {
    let (start, next, folder) = (Instant::now(), AtomicUsize::new(0), folder.display());
    common::timed(&format!("split {question} --jobs {jobs} --dir {folder}"));
    let worker = || {
        let mine =
            std::iter::repeat_with(|| next.fetch_add(1, Ordering::SeqCst)).take_while(|&job| job < jobs);
        mine.map(|job| common::timed(&format!("work {folder} --job {job}")).1).collect::<Vec<_>>()
    };
    let times = std::thread::scope(|scope| {
        [(); 2].map(|()| scope.spawn(worker)).map(|t| t.join().expect("a worker"))
    });
    assert_eq!(common::timed(&format!("collect {folder}")).0["status"], "impossible");
    (start.elapsed().as_secs_f64(), times.concat())
}

fn main() {
    let question =
        Some(common::arguments().join(" ")).filter(|given| !given.is_empty()).unwrap_or(DEFAULT.to_owned());
    let scratch = tempfile::tempdir().expect("a scratch folder");
    let (answer, whole) = common::timed(&format!("search {question} --engine sat --threads 1"));
    assert_eq!(answer["status"], "impossible");
    println!("{question}\nunsplit, one thread: {whole:.1} s");

    let shared = common::timed(&format!("search {question} --engine sat --threads 2")).1;
    println!("search on two threads: {shared:.1} s, {:.2} times faster", whole / shared);
    let (wall, _) = run_split(&question, 2, &scratch.path().join("two"));
    println!("two workers, with split and collect: {wall:.1} s, {:.2} times faster", whole / wall);

    let folder = scratch.path().join("many");
    let (_, jobs) = run_split(&question, 64, &folder);
    let seconds = |entry: std::io::Result<std::fs::DirEntry>| {
        let result: serde_json::Value =
            serde_json::from_slice(&std::fs::read(entry.ok()?.path()).ok()?).ok()?;
        result["seconds"].as_f64()
    };
    let cubes: Vec<f64> =
        std::fs::read_dir(folder.join("results")).expect("results").filter_map(seconds).collect();
    println!("{} cubes: {:.1} s of work in all", cubes.len(), jobs.iter().sum::<f64>());
    for (count, times) in [(64, jobs), (1024, cubes)] {
        let longest = times.into_iter().fold(0.0, f64::max);
        println!(
            "projected for {count} jobs: the longest takes {longest:.2} s, {:.0} times faster",
            whole / longest
        );
    }
}
