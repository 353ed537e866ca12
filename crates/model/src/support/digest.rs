//! Fingerprints that tie a stored result to the question it answers.

use serde::Serialize;
use sha2::{Digest, Sha256};

/// The SHA-256 of a value's compact JSON, in hexadecimal.
pub fn digest(value: &impl Serialize) -> String {
    let json = serde_json::to_vec(value).expect("our records have string keys");
    Sha256::digest(json).iter().map(|byte| format!("{byte:02x}")).collect()
}
