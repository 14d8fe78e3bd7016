//! The parts of a network between which no edge runs at any time.

use super::Network;
use crate::integers::index;
use crate::{Result, memory};

impl Network {
    /// The vertex of each pair.
    pub(crate) fn pair_vertices(&self) -> Result<Vec<u32>> {
        let mut vertices = memory::with_capacity(self.pairs())?;
        for vertex in 0..self.vertices() {
            vertices.resize(self.pairs_of(vertex).end, index(vertex));
        }
        Ok(vertices)
    }

    /// For each vertex, the first one that a chain of edges joins it to, whichever way they lead.
    ///
    /// Ranks in different parts cannot be compared.
    pub fn parts(&self) -> Result<Vec<u32>> {
        let vertex_of = self.pair_vertices()?;
        // Each vertex points to an earlier one of its part, and the first to itself.
        let mut earlier = memory::collected(0..index(self.vertices()))?;
        for &(source, target) in &self.ends {
            let [one, other] = [source, target].map(|pair| {
                let mut vertex = vertex_of[pair as usize] as usize;
                while earlier[vertex] as usize != vertex {
                    earlier[vertex] = earlier[earlier[vertex] as usize];
                    vertex = earlier[vertex] as usize;
                }
                vertex
            });
            earlier[one.max(other)] = index(one.min(other));
        }
        for vertex in 0..earlier.len() {
            earlier[vertex] = earlier[earlier[vertex] as usize];
        }
        Ok(earlier)
    }
}
