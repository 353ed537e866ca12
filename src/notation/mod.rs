//! The transformation notation.
