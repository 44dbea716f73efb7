//! Compares camlaw with OCaml 4.13, which must be installed. See docs/conformance.md.
//!
//!     cargo test --release --test conformance -- --ignored --nocapture

mod generate;
mod library;
mod library_calls;
#[path = "../prelude/names.rs"]
mod prelude_names;
mod random_programs;
mod signatures;
mod testsuite;
mod tools;
