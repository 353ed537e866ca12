//! `kappasat split`, `work` and `collect`.

use super::{Context, Exit};

#[derive(clap::Subcommand)]
pub enum Command {}

pub fn run(command: Command, _: &Context) -> anyhow::Result<Exit> {
    match command {}
}
