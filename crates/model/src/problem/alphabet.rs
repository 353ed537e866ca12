//! The alphabet that a search is over.

use super::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alphabet {
    Letters(usize),
    Any,
}

impl std::fmt::Display for Alphabet {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Alphabet::Letters(letters) => letters.fmt(f),
            Alphabet::Any => f.pad("any"),
        }
    }
}

impl Alphabet {
    /// The alphabet that is really searched: a side condition about two letters fixes it.
    pub fn of(self, problem: &Problem) -> Alphabet {
        if self == Alphabet::Any && problem.two_letter_condition().is_some() {
            Alphabet::Letters(2)
        } else {
            self
        }
    }

    pub fn letters(self) -> Option<usize> {
        if let Alphabet::Letters(letters) = self { Some(letters) } else { None }
    }
}

/// A number, or "any".
impl serde::Serialize for Alphabet {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Alphabet::Letters(letters) => letters.serialize(serializer),
            Alphabet::Any => serializer.collect_str(self),
        }
    }
}

impl From<Option<usize>> for Alphabet {
    fn from(letters: Option<usize>) -> Alphabet {
        letters.map_or(Alphabet::Any, Alphabet::Letters)
    }
}

impl<'de> serde::Deserialize<'de> for Alphabet {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Alphabet, D::Error> {
        #[derive(serde::Deserialize)]
        #[serde(untagged, expecting = "expected a number of letters, or \"any\"")]
        enum Written {
            Letters(usize),
            Word(Word),
        }
        #[derive(serde::Deserialize)]
        #[serde(rename_all = "lowercase")]
        enum Word {
            Any,
        }
        Ok(match Written::deserialize(deserializer)? {
            Written::Letters(letters) => Alphabet::Letters(letters),
            Written::Word(Word::Any) => Alphabet::Any,
        })
    }
}
