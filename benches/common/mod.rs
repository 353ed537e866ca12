//! Times the built command, or the one that the environment variable `KAPPASAT` names.

use std::process::Command;
use std::time::Instant;

/// The arguments after `cargo bench --bench NAME --`.
pub fn arguments() -> Vec<String> {
    std::env::args().skip(1).filter(|argument| argument != "--bench").collect()
}

/// Runs `kappasat ARGUMENTS --json`, and returns its answer and the seconds it took.
pub fn timed(arguments: &str) -> (serde_json::Value, f64) {
    let start = Instant::now();
    let program = std::env::var_os("KAPPASAT").unwrap_or_else(|| env!("CARGO_BIN_EXE_kappasat").into());
    let mut command = Command::new(program);
    let output =
        command.args(arguments.split_whitespace()).arg("--json").output().expect("the command starts");
    (
        serde_json::from_slice(&output.stdout).expect("the command answers in JSON"),
        start.elapsed().as_secs_f64(),
    )
}
