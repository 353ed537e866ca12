//! Checked proofs for every size.

use std::fmt;

use super::Options;
use super::error::{Error, ErrorKind, error};
use crate::formats::proof_text::Writing;
use crate::proof::{self};

/// A proof that a pattern reaches a target at every size from some size on. Every value has passed
/// the checker. It displays as what it shows.
#[derive(Clone, Debug)]
pub struct Proof(pub(super) Box<proof::Proof>);

impl Proof {
    /// Reads the text of a proof file and checks it.
    ///
    /// # Errors
    /// If the text is malformed, the checker rejects it, or a limit is reached.
    pub fn from_json(text: &str, options: &Options) -> Result<Proof, Error> {
        let proof = proof::StatedProof::parse(text)
            .map_err(|cause| Error::new(ErrorKind::Input, cause.to_string()))?;
        let options = options.start();
        let proof = proof.check(&mut options.evaluator()).map_err(error)?;
        Ok(Proof(Box::new(proof)))
    }

    /// The text of a proof file.
    pub fn to_json(&self) -> String {
        self.0.to_json()
    }

    /// The family, in the transformation notation.
    pub fn pattern(&self) -> String {
        self.0.statement().pattern.to_string()
    }

    /// The least size that it covers.
    pub fn first_size(&self) -> usize {
        self.0.statement().from
    }

    /// Writes it out as `text` or `latex` for a reader, or as a `mona` program. As `tikz` or `svg`, it is the
    /// figure of its family for general n.
    ///
    /// # Errors
    /// For another format, or if a limit is reached.
    pub fn export(&self, format: &str, options: &Options) -> Result<String, Error> {
        if let Some(figure) =
            crate::tasks::export_figure(&self.0.statement().pattern, format).map_err(error)?
        {
            return Ok(figure);
        }
        let (writing, options): (Writing, _) = (format.parse().map_err(error)?, options.start());
        crate::formats::proof_text::write(self.0.stated(), writing, options.memory, &options.stop)
            .map_err(error)
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.statement().fmt(f)
    }
}
