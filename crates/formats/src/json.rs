//! The layout of our own JSON for automata that witness nothing, which its reader and writer share.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

pub const FORMAT: &str = "kappasat-automaton";
pub const VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
pub struct File {
    pub format: String,
    pub version: u64,
    pub alphabet: Vec<String>,
    pub automata: Vec<Automaton>,
}

#[derive(Serialize, Deserialize)]
pub struct Automaton {
    pub states: usize,
    pub initial: usize,
    #[serde(rename = "final")]
    pub finals: Vec<usize>,
    /// `null` is a missing transition.
    pub transitions: IndexMap<String, Vec<Option<usize>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub names: Option<Vec<String>>,
    /// A shortest word that leads to each state. Reading passes over it.
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    pub words: Option<Vec<String>>,
}
