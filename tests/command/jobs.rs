//! `split`, `work` and `collect`, undisturbed and under every kind of accident.

use std::fs;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::desk::Desk;
use rand::{RngExt, SeedableRng};
use serde_json::json;

const IMPOSSIBLE: &str = "--class left --op union -n 5 -k 2 --target mn --engine sat";
const POSSIBLE: &str = "--class left --op reverse -n 6 -k 2 --target 18 --engine sat";

fn finish(desk: &Desk, folder: &str, jobs: usize) {
    (0..jobs).for_each(|job| drop(desk.expect(0, &format!("work {folder} --job {job}"))));
}

#[test]
fn killed_workers_give_the_answer_of_an_undisturbed_run() {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    for (question, exit) in [(IMPOSSIBLE, 1), (POSSIBLE, 0)] {
        let desk = Desk::new();
        let undisturbed = desk.json(exit, &format!("search {question}"));
        desk.expect(0, &format!("split {question} --jobs 2 --dir d --proof"));
        let mut killed = 0;
        for round in 0..12 {
            // Each job runs twice at once.
            let start =
                |job| desk.command(&format!("work d --job {job}")).stdout(Stdio::null()).spawn().unwrap();
            let workers = [0, 0, 1, 1].map(start);
            std::thread::sleep(Duration::from_millis(rng.random_range(0..1 + 8 * round)));
            for mut worker in workers {
                worker.kill().unwrap();
                let ending = worker.wait().unwrap().code();
                assert!(matches!(ending, None | Some(0)), "{ending:?}");
                killed += usize::from(ending.is_none());
            }
            let meanwhile = desk.run("collect d");
            assert!([exit, 3].contains(&meanwhile.exit) && meanwhile.err.is_empty(), "{meanwhile:?}");
        }
        assert!(killed > 0);
        finish(&desk, "d", 2);
        assert_eq!(desk.json(exit, "collect d")["status"], undisturbed["status"]);
        desk.expect(0, "verify d");
    }
}

#[test]
fn missing_foreign_and_truncated_results_are_named_and_never_counted() {
    let desk = Desk::new();
    for (folder, question) in
        [("d", IMPOSSIBLE), ("other", "--class left --op difference -n 5 -k 2 --target mn --engine sat")]
    {
        desk.expect(0, &format!("split {question} --jobs 3 --cubes 9 --dir {folder}"));
        finish(&desk, folder, 3);
    }
    desk.expect(1, "collect d");
    assert!(desk.expect(3, "verify d").out.contains("without --proof"));
    let result = |cube: usize| format!("results/cube-{cube:06}.json");
    [1, 4, 7].iter().for_each(|&cube| fs::remove_file(desk.path("d").join(result(cube))).unwrap());
    let answer = desk.json(3, "collect d");
    assert_eq!((&answer["status"], &answer["resubmit"]), (&json!("unknown"), &json!([1])));
    assert!(answer["seconds_left"].as_f64().unwrap() > 0.0);
    assert!(desk.expect(0, "work d --job 1").out.contains("3 of them in this run"));

    let whole = desk.read(&format!("d/{}", result(2)));
    for (damaged, cause) in [
        (desk.read(&format!("other/{}", result(2))), "another problem or encoding"),
        (desk.read(&format!("d/{}", result(5))), "another cube"),
        (whole[..whole.len() - 9].to_owned(), "not JSON"),
    ] {
        desk.write(&format!("d/{}", result(2)), damaged);
        let run = desk.expect(3, "collect d");
        assert!(
            run.err.contains(&result(2)) && run.err.contains(cause) && run.out.contains("--array=2 "),
            "{run:?}"
        );
    }
    assert!(desk.expect(0, "work d --job 2").out.contains("1 of them in this run"));
    desk.expect(1, "collect d");
    assert!(
        desk.expect(2, &format!("split {POSSIBLE} --jobs 3 --dir d")).err.contains("another split search")
    );
    assert!(desk.expect(2, "work d --job 3").err.contains("0 to 2"));
}

#[test]
fn an_enumeration_is_split_and_every_part_is_needed() {
    let desk = Desk::new();
    let reversal = "--class left --op reverse -n 7 -k 2 --engine enumerate --jobs 5";
    for (target, exit) in [(32, 0), (33, 1)] {
        desk.expect(0, &format!("split {reversal} --target {target} --dir d{target}"));
        finish(&desk, &format!("d{target}"), 5);
        desk.expect(exit, &format!("collect d{target}"));
    }
    assert_eq!(desk.json(1, "collect d33")["evidence"], "exhaustion");
    // No file can show that an enumeration was run.
    desk.expect(3, "verify d33");
    fs::remove_file(desk.path("d33/results/cube-000003.json")).unwrap();
    assert_eq!(desk.json(3, "collect d33")["resubmit"], json!([3]));
    let mut manifest: serde_json::Value = serde_json::from_str(&desk.read("d33/manifest.json")).unwrap();
    manifest["parts"]["count"] = 3.into();
    desk.write("d33/manifest.json", manifest.to_string());
    assert_eq!(desk.json(3, "collect d33")["refuted"], 0);
}

#[test]
fn a_manifest_that_was_edited_proves_nothing() {
    let desk = Desk::new();
    desk.expect(0, &format!("split {IMPOSSIBLE} --jobs 1 --cubes 4 --dir d --proof"));
    finish(&desk, "d", 1);
    let original = desk.read("d/manifest.json");
    let mut fewer: serde_json::Value = serde_json::from_str(&original).unwrap();
    fewer["cubes"].as_array_mut().unwrap().pop();
    for edited in [fewer.to_string(), original.replace("\"target\": 25", "\"target\": 20")] {
        desk.write("d/manifest.json", edited);
        desk.expect(3, "collect d");
        desk.expect(1, "verify d");
    }
    desk.write("d/manifest.json", original);
    desk.expect(0, "verify d");
    assert!(desk.expect(3, "verify d/proofs/cube-000000").out.contains("only one cube"));
    for file in ["certificate.json", "formula.cnf", "proof.lrat"] {
        desk.write(
            &format!("d/proofs/cube-000001/{file}"),
            desk.read(&format!("d/proofs/cube-000000/{file}")),
        );
    }
    assert!(desk.expect(1, "verify d").out.contains("the proof of cube 1"));
    fs::remove_file(desk.path("d/results/cube-000001.json")).unwrap();
    finish(&desk, "d", 1);
    desk.expect(0, "verify d");
}

#[test]
fn a_saved_witness_stops_every_job_but_a_false_one_stops_none() {
    let desk = Desk::new();
    desk.expect(0, &format!("split {POSSIBLE} --jobs 2 --dir d"));
    desk.expect(0, "search --class left --op reverse -n 6 -k 3 --target 33 --out d/found/wrong.json");
    assert!(desk.expect(3, "collect d").err.contains("a witness for another problem"));
    desk.expect(0, &format!("search {POSSIBLE} --out d/found/right.json"));
    assert_eq!(desk.json(0, "work d --job 1")["status"], "found");
    assert_eq!(desk.json(0, "collect d --out w.json")["refuted"], 0);
    desk.expect(0, "verify w.json");
}

#[cfg(target_os = "linux")]
#[test]
fn sigterm_ends_a_worker_cleanly() {
    let desk = Desk::new();
    desk.expect(
        0,
        "split --class left --op union -n 14 -k 2 --target mn --engine sat --jobs 1 --cubes 1 --dir d",
    );
    let worker = desk.command("work d --job 0").stdout(Stdio::piped()).spawn().unwrap();
    crate::desk::signal_when_caught(&worker, 15);
    assert_eq!(worker.wait_with_output().unwrap().status.code(), Some(3));
    assert_eq!(desk.json(3, "collect d")["refuted"], 0);
}

#[cfg(unix)]
#[test]
fn a_full_disk_is_an_error_and_leaves_no_result() {
    // A limit on the size of files fails a write as a full disk does, and needs no privileges.
    for (proof, blocks) in [("", 0), ("--proof", 4)] {
        let desk = Desk::new();
        desk.expect(0, &format!("split {IMPOSSIBLE} --jobs 1 --cubes 2 --dir d {proof}"));
        let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" work d --job 0");
        let output = Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_kappasat")])
            .current_dir(desk.path(""))
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(2), "{output:?}");
        let answer = desk.json(3, "collect d");
        assert_eq!((&answer["refuted"], &answer["ignored"]), (&json!(0), &json!([])));
    }
}

#[cfg(unix)]
#[test]
fn the_slurm_script_runs_every_job_of_an_awkward_folder_within_the_array_limit() {
    let desk = Desk::new();
    let name = "it's \"my\" $HOME `x` {} folder";
    let folder = shlex::try_quote(name).unwrap();
    desk.expect(0, &format!("split {IMPOSSIBLE} --jobs 1002 --cubes 1002 --dir {folder}"));
    assert!(desk.read(&format!("{name}/slurm.sbatch")).contains("#SBATCH --array=0-999\n"));
    let mut task = Command::new("sh");
    assert!(
        task.arg(desk.path(name).join("slurm.sbatch"))
            .env("SLURM_ARRAY_TASK_ID", "1")
            .status()
            .unwrap()
            .success()
    );
    let open = desk.json(3, &format!("collect {folder}"))["resubmit"].as_array().unwrap().clone();
    assert!(open.len() == 1000 && !open.contains(&json!(1)) && !open.contains(&json!(1001)));
}

#[test]
fn a_false_proof_is_found_in_a_folder_that_is_unfinished() {
    let desk = Desk::new();
    desk.expect(0, &format!("split {IMPOSSIBLE} --jobs 2 --cubes 2 --dir d --proof"));
    finish(&desk, "d", 1);
    desk.expect(3, "verify d");
    desk.write("d/proofs/cube-000000/proof.lrat", "");
    assert!(desk.expect(1, "verify d").out.contains("the proof of cube 0"));
}

#[cfg(unix)]
#[test]
fn the_slurm_script_follows_its_allocation_and_keeps_its_errors() {
    let desk = Desk::new();
    desk.expect(0, &format!("split {IMPOSSIBLE} --jobs 1 --cubes 1 --dir d --memory 300M"));
    let run = |variables: &[(&str, &str)]| {
        let mut task = Command::new("sh");
        task.arg(desk.path("d/slurm.sbatch")).env_clear().env("PATH", std::env::var_os("PATH").unwrap());
        task.env("SLURM_ARRAY_TASK_ID", "0").envs(variables.iter().copied()).output().unwrap()
    };
    for (allocation, options) in [
        (&[][..], "--memory 300M --threads 1"),
        (&[("SLURM_MEM_PER_NODE", "16000"), ("SLURM_CPUS_PER_TASK", "8")], "--memory 16000M --threads 8"),
        (&[("SLURM_MEM_PER_CPU", "500"), ("SLURM_CPUS_PER_TASK", "4")], "--memory 2000M --threads 4"),
        (&[("SLURM_MEM_PER_CPU", "500")], "--memory 500M --threads 1"),
        (&[("SLURM_MEM_PER_NODE", "0")], "--memory 300M --threads 1"),
    ] {
        assert!(run(&[allocation, &[("KAPPASAT", "echo")]].concat()).status.success());
        assert!(desk.read("d/logs/job-0.log").ends_with(&format!("{options} --job 0\n")), "{options}");
    }
    let failed = run(&[("KAPPASAT", "/no/such/program")]);
    assert_eq!(failed.status.code(), Some(127));
    assert!(String::from_utf8(failed.stderr).unwrap().contains("job 0 ended with status 127"));
    assert!(desk.read("d/slurm.sbatch").contains("#SBATCH --output=kappasat-%A.log\n"));

    assert!(run(&[("SLURM_MEM_PER_CPU", "500"), ("SLURM_CPUS_PER_TASK", "2")]).status.success());
    desk.expect(1, "collect d");
}
