//! How well the contests fix each strength.
