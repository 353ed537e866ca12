//! The command, as a user runs it. These are one test program, so that they are linked once.

mod atlas;
mod claims;
mod confirm;
mod desk;
mod docs;
mod family;
mod formats;
mod jobs;
mod kappa;
mod kept_files;
mod limits;
mod mistakes;
mod prove;
mod prove_wider;
mod questions;
mod search;
mod search_corners;
mod stored;
mod theorem;
mod upper;
mod verify;
mod verify_answers;
mod verify_forgeries;
