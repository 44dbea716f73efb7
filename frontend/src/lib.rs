//! Turns OCaml source into camlaw's IR.
