//! One refutation unsplit on one thread, and as 64 jobs, whose times give a projection for a cluster.
//! Last, the time to cut 1,024 cubes for SAT. It takes about a quarter of an hour.
//!
//!     cargo bench --bench split [-- PROBLEM -k K --target T [--engine ENGINE]]

mod common;

const DEFAULT: &str = "--class left --op reverse -n 12 -k 2 --target 531";
const FOR_SAT: &str = "--class two-sided --op reverse -n 9 -k 2 --target 66 --engine sat";
const JOBS: usize = 64;

fn main() {
    let question =
        Some(common::arguments().join(" ")).filter(|given| !given.is_empty()).unwrap_or(DEFAULT.to_owned());
    let scratch = tempfile::tempdir().expect("a scratch folder");
    let folder = scratch.path().display();
    let (answer, whole) = common::timed(&format!("search {question} --threads 1"));
    assert_eq!(answer["status"], "impossible");
    println!("{question}\nunsplit, one thread: {whole:.1} s");

    let cutting = common::timed(&format!("split {question} --jobs {JOBS} --dir {folder}/jobs")).1;
    let jobs: Vec<f64> =
        (0..JOBS).map(|job| common::timed(&format!("work {folder}/jobs --job {job}")).1).collect();
    assert_eq!(common::timed(&format!("collect {folder}/jobs")).0["status"], "impossible");
    let (all, longest) = (jobs.iter().sum::<f64>(), jobs.iter().copied().fold(0.0, f64::max));
    println!("split: {cutting:.2} s; {JOBS} jobs: {all:.1} s in all, the longest {longest:.2} s");
    println!("projected efficiency: {:.0}%", 100.0 * whole / (cutting + longest) / JOBS as f64);

    let cutting =
        common::timed(&format!("split {FOR_SAT} --jobs {JOBS} --cubes 1024 --dir {folder}/cubes")).1;
    println!("1,024 cubes of {FOR_SAT}: {cutting:.1} s");
}
