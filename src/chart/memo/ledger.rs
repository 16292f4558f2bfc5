//! Whether the memo pays. All amounts count the symbols that the plain sweep would combine.

/// What the memo is allowed.
#[derive(Clone, Copy, Debug)]
pub(in crate::chart) struct Terms {
    pub(in crate::chart) most_bytes: usize,
    pub(in crate::chart) must_pay: bool,
}

/// A miss costs about this many times what the plain sweep spends on the same leap, beyond that.
const MISS: u64 = 2;
/// A leap has a fixed cost too.
const LEAP: u64 = 2;
/// The memo may be behind by the plain sweep's expected work on this input over this number,
const STAKE: u64 = 4;
/// and by the work that the plain sweep has done in its place over this one.
const RETRY: u64 = 32;
/// A long input is trusted with this much more, which takes a few tenths of a millisecond.
const TRUST: u64 = 8192;
/// An input is not begun for less credit than this, unless it has this many tokens.
const START: u64 = 256;

/// The account of one grammar, over all its inputs.
#[derive(Debug, Default)]
pub(super) struct Ledger {
    /// The work of all leaps taken, and the tokens that they passed.
    work: u64,
    tokens: u64,
    lost: u64,
    pub(super) plain_work: u64,
}

impl Ledger {
    /// A token was passed, by leaps that stand for this much work.
    #[inline(always)]
    pub(super) fn passed(&mut self, work: u64) {
        (self.work, self.tokens) = (self.work + work, self.tokens + 1);
    }

    pub(super) fn missed(&mut self, work: u64) {
        self.lost += (MISS + 1) * work + LEAP;
    }

    /// An input was handed over, so that its leaps on the last column were of no use.
    pub(super) fn wasted(&mut self, work: u64) {
        self.lost += work;
    }

    fn credit(&self) -> i64 {
        (self.work / 4 * 3 + self.plain_work / RETRY) as i64 - self.lost as i64
    }

    pub(super) fn may_begin(&self, tokens: usize) -> bool {
        self.credit() >= START as i64 || (tokens as u64 >= START && self.may_go_on(tokens))
    }

    /// Whether to take another miss, in an input of so many tokens.
    pub(super) fn may_go_on(&self, tokens: usize) -> bool {
        let expected = (self.work + 4).saturating_mul(tokens as u64) / (self.tokens + 1);
        let trust = if tokens as u64 >= START { TRUST } else { 0 };
        self.credit() + (expected / STAKE + trust) as i64 >= 0
    }
}
