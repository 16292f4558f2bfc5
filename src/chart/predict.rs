//! The left-corner filter: which rules may start at a position.

use std::ops::Range;

use hashbrown::HashTable;

use super::compiled::{Compiled, Edge, Item};
use super::lookahead::{Lookahead, Next};
use crate::util::bytes;

/// One set of rule starts in [`Predictions`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PredictionId(u32);

/// The rule starts that follow from each set of awaited nonterminals and next token. The same
/// situation comes up again and again in a long input, so each is worked out once.
#[derive(Debug, Default)]
pub(super) struct Predictions {
    /// Each key's hash, its place in `keys`, and its prediction.
    known: HashTable<(u64, Range<usize>, PredictionId)>,
    keys: Vec<u32>,
    /// Each prediction's edges, sorted by their right part.
    edges: Vec<Edge>,
    bounds: Vec<usize>,
    key: Vec<u32>,
    /// The last prediction, counted from 1, that reached each nonterminal.
    reached: Vec<u32>,
}

impl Predictions {
    pub(super) fn reset(&mut self, compiled: &Compiled) {
        self.known.clear();
        self.edges.clear();
        self.bounds.clear();
        self.bounds.push(0);
        self.keys.clear();
        self.reached.clear();
        self.reached.resize(compiled.nonterminals().len(), 0);
    }

    /// The first steps of the rules of the `awaited` nonterminals, of their left corners, and so on.
    pub(super) fn predict(
        &mut self,
        compiled: &Compiled,
        awaited: impl Iterator<Item = Item>,
        next: Next,
    ) -> PredictionId {
        self.key.clear();
        self.key.extend(awaited.map(|item| item.0));
        self.key.dedup();
        self.key.push(match next.lookahead {
            Lookahead::Letter(letter) => letter.0,
            Lookahead::End => u32::MAX,
            Lookahead::Any => u32::MAX - 1,
            Lookahead::Several => u32::MAX - 2,
        });
        let hash = self.key.iter().fold(0, |hash: u64, &it| {
            (hash ^ u64::from(it)).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(26)
        });
        if let Some(&(.., id)) =
            self.known.find(hash, |(_, key, _)| self.keys[key.clone()].iter().eq(&self.key))
        {
            return id;
        }
        let (id, stamp) = (PredictionId(self.bounds.len() as u32 - 1), self.bounds.len() as u32);
        self.known.insert_unique(
            hash,
            (hash, self.keys.len()..self.keys.len() + self.key.len(), id),
            |known| known.0,
        );
        self.keys.extend_from_slice(&self.key);
        self.key.pop();
        let (pending, from) = (&mut self.key, self.edges.len());
        while let Some(head) = pending.pop() {
            if std::mem::replace(&mut self.reached[head as usize], stamp) != stamp {
                compiled.each_live_edge(Item(head), next, |edge| {
                    self.edges.push(edge);
                    if compiled.is_nonterminal(edge.right) && self.reached[edge.right.index()] != stamp {
                        pending.push(edge.right.0);
                    }
                });
            }
        }
        self.edges[from..].sort_unstable_by_key(|edge| edge.right);
        self.bounds.push(self.edges.len());
        id
    }

    #[inline]
    pub(super) fn get(&self, PredictionId(id): PredictionId) -> &[Edge] {
        &self.edges[self.bounds[id as usize]..self.bounds[id as usize + 1]]
    }

    pub(super) fn bytes(&self) -> usize {
        bytes(&self.edges) + bytes(&self.bounds) + bytes(&self.keys) + 32 * self.known.capacity()
    }
}
