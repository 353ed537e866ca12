//! Cubes.
