//! The parts of the posterior, each against its definition.
