//! The theories that camlaw reasons in, and their executable models.
//!
//! This crate is internal to `camlaw`, and is not a stable API.

pub mod laws;
pub mod model;
