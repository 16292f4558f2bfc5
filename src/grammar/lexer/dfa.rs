//! The search for the longest match, on a deterministic automaton that is built as the text needs it.
//!
//! The automaton is a bounded cache, so no set of patterns is too large for it.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::nfa::{self, Nfa, State, StateId};
use crate::limits::{Limit, Meter};
use crate::util::bytes;

/// A [`Move`] has this many bits for its state, and the others for its pattern.
const STATE_BITS: u32 = 14;
pub(super) const MOST_PATTERNS: usize = (1 << (32 - STATE_BITS)) - 2;
/// The cache starts anew when it has this many states, or this many threads and rare moves.
const MOST_STATES: usize = 1 << STATE_BITS;
const MOST_ENTRIES: usize = 1 << 20;
/// A row of moves has one for each ASCII character.
const ROW: usize = 128;
/// A search that fails leaves a mark in each stretch of this many bytes.
const STRIDE: usize = 32;

/// One way through one pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Thread {
    state: StateId,
    pattern: u32,
    /// Whether it has passed a lazy fork. It then ends as soon as a preferred thread of its pattern matches.
    lazy: bool,
}

/// A state: its threads, the preferred first, and the character before it if that can matter.
type Kernel = Arc<(Vec<Thread>, Option<char>)>;

/// What one character does to a state: the next state, and the pattern that ends *before* the character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Move(u32);

impl Move {
    const UNKNOWN: Self = Self(u32::MAX);

    fn new(state: usize, pattern: Option<u32>) -> Self {
        Self(state as u32 | pattern.map_or(0, |it| it + 1) << STATE_BITS)
    }

    /// State 0 has no thread left.
    fn state(self) -> usize {
        self.0 as usize % MOST_STATES
    }

    fn pattern(self) -> Option<u32> {
        (self.0 >> STATE_BITS).checked_sub(1)
    }
}

/// The part of one lexer's automaton that texts have needed so far.
#[derive(Debug, Default)]
pub(crate) struct Automaton {
    kernels: Vec<Kernel>,
    numbers: FxHashMap<Kernel, usize>,
    rows: Vec<[Move; ROW]>,
    /// The moves on other characters than ASCII, and on the end of the text.
    rare: FxHashMap<(usize, Option<char>), Move>,
    threads: usize,
    /// The start state after each kind of character.
    starts: Vec<(Option<char>, usize)>,
    /// The states and offsets of this text from which no match can be reached. They keep lexing linear.
    dead_ends: FxHashSet<(u32, u32)>,
    furthest_dead_end: usize,
    trail: Vec<(u32, u32)>,
    seen: FxHashSet<Thread>,
}

impl Automaton {
    /// Forgets what holds for the last text alone.
    pub(super) fn start_text(&mut self) {
        (self.dead_ends, self.furthest_dead_end) = Default::default();
    }

    /// The longest match at byte `from` that is not empty: its pattern, and where it ends. Of
    /// equally long ones, the pattern with the lowest number wins.
    #[inline]
    pub(super) fn longest(
        &mut self,
        nfa: &Nfa,
        entries: &[StateId],
        text: &str,
        from: usize,
        meter: &mut Meter,
    ) -> Result<Option<(u32, usize)>, Limit> {
        let before =
            if nfa.has_looks { text[..from].chars().next_back().map(nfa::representative) } else { None };
        let mut state = match self.starts.iter().find(|start| start.0 == before) {
            Some(start) => start.1,
            None => self.start(entries, before),
        };
        let (mut at, mut longest, mut next_mark) = (from, (0, from), (from / STRIDE + 1) * STRIDE);
        self.trail.clear();
        while state != 0 {
            if at >= next_mark {
                next_mark += STRIDE;
                let mark = (state as u32, at as u32);
                if at <= self.furthest_dead_end && self.dead_ends.contains(&mark) {
                    break;
                }
                self.trail.push(mark);
            }
            let known = text.as_bytes().get(at).and_then(|&byte| self.rows[state].get(byte as usize));
            let (step, length) = match known {
                Some(&step) if step != Move::UNKNOWN => (step, 1),
                _ => {
                    let character = text[at..].chars().next();
                    (self.slow_move(nfa, state, character, meter)?, character.map_or(0, char::len_utf8))
                }
            };
            if let Some(pattern) = step.pattern() {
                longest = (pattern, at);
            }
            (state, at) = (step.state(), at + length);
        }
        if self.trail.last().is_some_and(|mark| mark.1 as usize > longest.1) {
            self.note_dead_ends(from, longest.1);
        }
        Ok(Some(longest).filter(|longest| longest.1 > from))
    }

    #[cold]
    fn note_dead_ends(&mut self, from: usize, matched_to: usize) {
        if from > self.furthest_dead_end {
            self.dead_ends = FxHashSet::default();
        }
        for &mark in self.trail.iter().filter(|mark| mark.1 as usize > matched_to) {
            self.furthest_dead_end = self.furthest_dead_end.max(mark.1 as usize);
            self.dead_ends.insert(mark);
        }
    }

    #[cold]
    fn start(&mut self, entries: &[StateId], before: Option<char>) -> usize {
        self.make_room();
        let threads = entries.iter().zip(0..).map(|(&state, pattern)| Thread { state, pattern, lazy: false });
        let state = self.number(Arc::new((threads.collect(), before)));
        self.starts.push((before, state));
        state
    }

    /// Empties the cache if it is full, and says whether it did.
    fn make_room(&mut self) -> bool {
        let is_full = self.kernels.len() >= MOST_STATES || self.threads + self.rare.len() > MOST_ENTRIES;
        if is_full {
            *self = Self::default();
        }
        if self.kernels.is_empty() {
            self.number(Kernel::default());
        }
        is_full
    }

    fn number(&mut self, kernel: Kernel) -> usize {
        *self.numbers.entry(kernel).or_insert_with_key(|kernel| {
            self.threads += kernel.0.len();
            self.kernels.push(Arc::clone(kernel));
            self.rows.push([Move::UNKNOWN; ROW]);
            self.kernels.len() - 1
        })
    }

    fn slow_move(
        &mut self,
        nfa: &Nfa,
        mut state: usize,
        character: Option<char>,
        meter: &mut Meter,
    ) -> Result<Move, Limit> {
        if let Some(&known) = self.rare.get(&(state, character)) {
            return Ok(known);
        }
        let kernel = Arc::clone(&self.kernels[state]);
        if self.make_room() {
            state = self.number(Arc::clone(&kernel));
        }
        let (threads, pattern) = self.advance(nfa, &kernel, character);
        let before = character.filter(|_| nfa.has_looks && !threads.is_empty()).map(nfa::representative);
        let step = Move::new(self.number(Arc::new((threads, before))), pattern);
        match character.filter(char::is_ascii) {
            Some(ascii) => self.rows[state][ascii as usize] = step,
            None => _ = self.rare.insert((state, character), step),
        }
        meter.tick(self.seen.len(), || self.bytes())?;
        Ok(step)
    }

    /// The threads that go on past `after`, and the first pattern that ends before it.
    fn advance(&mut self, nfa: &Nfa, kernel: &Kernel, after: Option<char>) -> (Vec<Thread>, Option<u32>) {
        let (mut onward, mut first_match, mut last_match) = (Vec::new(), None, None);
        let mut pending: Vec<Thread> = kernel.0.iter().rev().copied().collect();
        self.seen.clear();
        self.seen.shrink_to(64.max(4 * pending.len()));
        while let Some(thread) = pending.pop() {
            if (thread.lazy && last_match == Some(thread.pattern)) || !self.seen.insert(thread) {
                continue;
            }
            let to = |state| Thread { state, ..thread };
            match nfa.states[thread.state as usize] {
                State::Character(wanted, next) if after == Some(wanted) => onward.push(to(next)),
                State::Set(set, next) if after.is_some_and(|it| nfa.holds(set, it)) => onward.push(to(next)),
                State::Look(look, next) if nfa::looks(look, kernel.1, after) => pending.push(to(next)),
                State::Character(..) | State::Set(..) | State::Look(..) => {}
                State::Fork { first, second, lazy } => {
                    pending.extend([second, first].map(|it| Thread { lazy: lazy || thread.lazy, ..to(it) }));
                }
                State::Accept(pattern) => {
                    (first_match, last_match) = (first_match.or(Some(pattern)), Some(pattern));
                }
            }
        }
        (onward, first_match)
    }

    pub(super) fn bytes(&self) -> usize {
        bytes(&self.rows)
            + size_of::<Thread>() * self.threads
            + 24 * self.rare.capacity()
            + 9 * self.dead_ends.capacity()
            + bytes(&self.trail)
    }
}
