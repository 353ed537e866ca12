//! No command loses a file, and a limit or a file that cannot be read is never called a fault.

use std::process::{Command, Stdio};

use crate::desk::Desk;

const REFUTED: &str = "search --class left --op reverse -n 4 -k 2 --target 9";
const SPLIT: &str = "split --class left --op reverse -n 4 -k 2 --target 9 --jobs 1 --cubes 2 --proof --dir d";
const TABLE: &str = "state,a,b\n->p,q,p\n*q,q,p\n";

#[cfg(unix)]
fn shell(desk: &Desk, script: &str) -> std::process::Output {
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_kappasat")]).current_dir(desk.path(""));
    shell.output().unwrap()
}

#[cfg(unix)]
#[test]
fn a_file_size_limit_costs_neither_the_answer_nor_a_certificate() {
    let desk = Desk::new();
    desk.expect(1, &format!("{REFUTED} --proof p"));
    for folder in ["p", "q"] {
        let run =
            shell(&desk, &format!("ulimit -f 1; exec \"$0\" {REFUTED} --encoding ranked --proof {folder}"));
        assert_eq!(run.status.code(), Some(2));
        assert!(String::from_utf8(run.stdout).unwrap().starts_with("impossible"));
    }
    desk.expect(0, "verify p");
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 1);
    assert_eq!(std::fs::read_dir(desk.path("p")).unwrap().count(), 3);
}

#[test]
fn runs_that_share_a_folder_each_keep_their_certificate() {
    // A fault here depends on timing, so one round would seldom show it.
    for _ in 0..40 {
        let desk = Desk::new();
        let start = |target| {
            let arguments =
                format!("search --class left --op reverse -n 4 -k 2 --target {target} --proof p --json");
            (target, desk.command(&arguments).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap())
        };
        for (target, run) in [9, 10, 11, 9].map(start) {
            let answer: serde_json::Value =
                serde_json::from_slice(&run.wait_with_output().unwrap().stdout).unwrap();
            let checked = desk.expect(0, &format!("verify {}", answer["certificate"].as_str().unwrap()));
            assert!(checked.out.contains(&format!("κ ≥ {target} ")), "{}", checked.out);
        }
        assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 3);
    }
}

#[test]
fn a_certificate_goes_beside_files_of_the_user_and_mends_its_own() {
    for name in ["formula.cnf", "proof.lrat", "certificate.json"] {
        let desk = Desk::new();
        std::fs::create_dir(desk.path("p")).unwrap();
        desk.write(&format!("p/{name}"), "mine");
        assert_eq!(desk.json(1, &format!("{REFUTED} --proof p"))["certificate"], "p-2");
        assert_eq!(desk.read(&format!("p/{name}")), "mine");
        desk.write("p-2/formula.cnf", "edited");
        assert_eq!(desk.json(1, &format!("{REFUTED} --proof p-2"))["certificate"], "p-2");
        assert_eq!(desk.read("p-2/formula.cnf.old"), "edited");
        desk.expect(0, "verify p-2");
    }
}

#[test]
fn generated_files_are_updated_until_they_are_edited() {
    let atlas = "atlas --claims c.toml --dir d --up-to";
    for (first, second, name, beside) in [
        (SPLIT.to_owned(), format!("{SPLIT} --memory 300M"), "d/slurm.sbatch", "d/slurm-2.sbatch"),
        (SPLIT.to_owned(), format!("{SPLIT} --memory 300M"), "d/parallel.sh", "d/parallel-2.sh"),
        (format!("{atlas} 1"), format!("{atlas} 2"), "d/INDEX.md", "d/INDEX-2.md"),
    ] {
        let desk = Desk::new();
        let claim = "[[claim]]\nid = \"c\"\nclass = \"regular\"\nop = \"complement\"\nbound = \"n\"\nrange = [\"n>=2\"]\n";
        desk.write("c.toml", format!("format = \"kappasat-claims\"\nversion = 1\n{claim}"));
        desk.expect(0, &first);
        let old = desk.read(name);
        assert_eq!(desk.expect(0, &second).err, "");
        let new = desk.read(name);
        assert_ne!(old, new);
        for edited in [new.replacen('\n', "\n# mine\n", 1), new.clone() + "# mine\n"] {
            desk.write(name, &edited);
            assert!(desk.expect(0, &second).err.contains(beside));
            assert_eq!((desk.read(name), desk.read(beside)), (edited, new.clone()));
        }
    }
}

#[test]
fn kappa_keeps_an_input_that_it_replaces_and_refuses_one_name_for_two_outputs() {
    let desk = Desk::new();
    desk.write("mine.csv", TABLE);
    assert!(desk.expect(0, "kappa mine.csv --op reverse --dfa ./mine.csv").err.contains("mine-2.csv"));
    assert_eq!(desk.read("mine-2.csv"), TABLE);
    assert_eq!(desk.json(0, "kappa mine.csv")["kappa"], 3);
    desk.expect(2, "kappa mine.csv --op star --out new/o.json --dfa new/../new/o.json");
    assert!(!desk.path("new").exists());
}

#[cfg(unix)]
#[test]
fn a_pipe_or_a_descriptor_is_written_into() {
    use std::os::unix::fs::FileTypeExt;
    let desk = Desk::new();
    assert!(shell(&desk, "mkfifo pipe").status.success());
    for command in [
        "kappa --regex ab --dfa",
        "export --regex ab --to json --out",
        "export --regex ab --to json --force --out",
    ] {
        let pipe = desk.path("pipe");
        let reader = std::thread::spawn(|| std::fs::read_to_string(pipe).unwrap());
        desk.expect(0, &format!("{command} pipe"));
        assert!(desk.path("pipe").metadata().unwrap().file_type().is_fifo() && !desk.path("pipe-2").exists());
        assert!(reader.join().unwrap().contains("kappasat-automaton"));
    }
    assert!(shell(&desk, "\"$0\" kappa --regex ab --dfa /dev/fd/3 3>third.json").status.success());
    assert_eq!(desk.json(0, "kappa third.json")["kappa"], 4);
}

#[cfg(unix)]
#[test]
fn of_two_memory_limits_the_slurm_script_takes_the_smaller_and_says_so() {
    let desk = Desk::new();
    desk.expect(0, SPLIT);
    for (node, cpu, taken) in [(9000, 500, "1000M"), (700, 500, "700M")] {
        let allocation = format!("SLURM_MEM_PER_NODE={node} SLURM_MEM_PER_CPU={cpu} SLURM_CPUS_PER_TASK=2");
        let run =
            shell(&desk, &format!("{allocation} SLURM_ARRAY_TASK_ID=0 KAPPASAT=echo sh d/slurm.sbatch"));
        assert!(String::from_utf8(run.stderr).unwrap().contains(taken));
        assert!(desk.read("d/logs/job-0.log").ends_with(&format!("--memory {taken} --threads 2 --job 0\n")));
    }
}

#[test]
fn a_binary_proof_is_unreadable_and_a_check_out_of_time_is_unknown() {
    let desk = Desk::new();
    desk.expect(1, &format!("{REFUTED} --proof p"));
    desk.expect(0, SPLIT);
    desk.expect(0, "work d --job 0");
    desk.expect(0, "kappa --regex ab --op star --out w.json --timeout 600");
    desk.expect(0, "verify p d w.json --timeout 600");
    for path in ["p", "d", "w.json"] {
        assert_eq!(desk.json(3, &format!("verify {path} --timeout 0"))["status"], "unknown");
    }
    assert!(desk.json(3, "kappa w.json --op reverse --timeout 0")["kappa"].is_null());
    for (folder, proof) in [("p", "p/proof.lrat"), ("d", "d/proofs/cube-000000/proof.lrat")] {
        desk.write(proof, b"a\x8a\x02\x00\x04\x06\x00");
        assert!(desk.expect(2, &format!("verify {folder}")).err.contains("unreadable"));
    }
}
