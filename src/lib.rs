//! Proves equalities between OCaml programs with references.
