//! Checks camlaw's derivations: the only maker of theorems.
