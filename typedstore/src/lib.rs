//! The theories that camlaw reasons in, and their executable models.

pub mod model;
