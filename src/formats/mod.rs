//! Automata in the formats of other tools.
