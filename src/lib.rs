//! Exact static and dynamic hierarchies in directed networks.
