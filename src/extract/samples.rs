//! Random trees.

use std::fmt;

use num_bigint::BigUint;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::Tree;
use super::index::Census;
use crate::error::{Error, Result};
use crate::forest::Forest;

/// An endless row of uniformly random trees, from [`Forest::samples`].
pub struct Samples<'f, 'a> {
    census: Census<'f, 'a>,
    count: BigUint,
    random: ChaCha8Rng,
}

impl<'a> Forest<'a> {
    /// Trees drawn independently and exactly uniformly. A seed gives the same trees on every
    /// machine. On an infinite forest, it fails with [`Error::NoSuchTree`].
    pub fn samples(&self, seed: u64) -> Result<Samples<'_, 'a>> {
        let Some(count) = self.count()?.0 else {
            return Err(Error::NoSuchTree(
                "the input has infinitely many trees, so none can be drawn uniformly".into(),
            ));
        };
        Ok(Samples { census: Census::new(self)?, count, random: ChaCha8Rng::seed_from_u64(seed) })
    }
}

impl<'a> Iterator for Samples<'_, 'a> {
    type Item = Result<Tree<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        let bits = self.count.bits();
        // Drawing again until the number is in range is what makes it exactly uniform.
        loop {
            let words = (0..bits.div_ceil(32)).map(|_| self.random.next_u32()).collect();
            let index = BigUint::new(words) >> (bits.next_multiple_of(32) - bits);
            if index < self.count {
                return Some(self.census.tree(index));
            }
        }
    }
}

impl fmt::Debug for Samples<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Samples").field("count", &self.count).finish_non_exhaustive()
    }
}
