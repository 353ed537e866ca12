//! Runs the built command in a scratch folder.

use std::path::PathBuf;
use std::process::Command;

pub struct Desk {
    folder: tempfile::TempDir,
}

#[derive(Debug)]
pub struct Run {
    pub exit: i32,
    pub out: String,
    pub err: String,
}

impl Desk {
    pub fn new() -> Desk {
        Desk { folder: tempfile::tempdir().unwrap() }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The command with `arguments`, which are split as a shell would split them.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_kappasat"));
        command.args(shlex::split(arguments).unwrap()).current_dir(self.folder.path());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        let output = self.command(arguments).output().unwrap();
        Run {
            exit: output.status.code().unwrap(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// Runs the command and insists on an exit status.
    #[track_caller]
    pub fn expect(&self, exit: i32, arguments: &str) -> Run {
        let run = self.run(arguments);
        assert_eq!(run.exit, exit, "kappasat {arguments}\n{}\n{}", run.out, run.err);
        run
    }

    /// Runs the command with `--json`, insists on an exit status, and parses the answer.
    #[track_caller]
    pub fn json(&self, exit: i32, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.expect(exit, &format!("{arguments} --json")).out).unwrap()
    }
}

/// Sends a signal to `child` once it has a handler for it.
#[cfg(target_os = "linux")]
pub fn signal_when_caught(child: &std::process::Child, signal: u32) {
    let caught = || {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        assert!(!status.contains("zombie"), "the command ended before the signal");
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        // SIGTERM's handler is the last to be set.
        u64::from_str_radix(mask.trim(), 16).unwrap() >> 14 & 1 == 1
    };
    while !caught() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}
