//! Lists the subcommands under two headings, which clap cannot do by itself.

use std::ffi::OsString;

use clap::{Command, CommandFactory};

/// The subcommands that most users never need.
const FOR_EXPERTS: [&str; 8] =
    ["count", "atlas", "encode", "decode", "split", "work", "collect", "completions"];

/// The definition of the whole command line.
pub fn command() -> Command {
    let command = super::Cli::command();
    let heading = command.get_styles().get_header();
    let template = format!(
        "{{about-with-newline}}\n{{usage-heading}} {{usage}}\n\n\
         {heading}Commands:{heading:#}\n{}\n\
         {heading}Commands for experts:{heading:#}\n{}\n\
         {heading}Options:{heading:#}\n{{options}}{{after-help}}",
        listing(&command, false),
        listing(&command, true),
    );
    command.help_template(template)
}

/// The same for parsing `arguments`. The lists take time to lay out, and a subcommand never shows them.
pub fn command_for(arguments: &[OsString]) -> Command {
    let plain = super::Cli::command();
    match arguments.get(1).and_then(|first| plain.find_subcommand(first)) {
        Some(_) => plain,
        None => command(),
    }
}

/// The lines that clap prints for the experts' subcommands, or for the others.
fn listing(command: &Command, for_experts: bool) -> String {
    let chosen = command.get_subcommands().filter(|sub| FOR_EXPERTS.contains(&sub.get_name()) == for_experts);
    let summary = |sub: &Command| {
        Command::new(sub.get_name().to_owned()).about(sub.get_about().cloned().unwrap_or_default())
    };
    let mut list = Command::new("kappasat").subcommands(chosen.map(summary)).disable_help_subcommand(true);
    list = list.help_template("{subcommands}");
    list.render_help().ansi().to_string()
}
