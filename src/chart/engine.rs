//! The ways to fill a chart and to score it.

/// How the chart is filled. All engines give the same answers, and tests force each in turn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Each of the others where it pays.
    #[default]
    Chosen,
    /// The plain sweep alone, and scores from the walk.
    Plain,
    /// The plain sweep, on single words if the input is short, and rows of scores however sparse they are.
    Dense,
    /// Remembered steps whether they pay or not, until they take this many bytes.
    Remembered(usize),
}
