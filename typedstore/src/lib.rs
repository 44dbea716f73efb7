//! The theories that camlaw reasons in, and their executable models.

pub mod laws;
pub mod model;
