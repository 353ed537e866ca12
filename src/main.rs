//! The `kappasat` command.

fn main() -> std::process::ExitCode {
    kappasat::run_command()
}
