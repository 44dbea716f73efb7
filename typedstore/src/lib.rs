//! The theories that camlaw reasons in, and their executable models.
