//! Bodies with brackets and operators, turned into postfix order as they are read.

use std::ops::Range;

use super::names::NameId;
use super::rules::{Draft, Piece, Times};
use crate::notation::source::Fault;

struct OpenGroup {
    opener: char,
    at: usize,
    /// The alternatives that are finished.
    ways: u32,
    /// The things before the group in the alternative round it.
    outer_things: u32,
}

#[derive(Default)]
pub(crate) struct Assembler {
    open: Vec<OpenGroup>,
    /// The things in the innermost alternative so far, and where the last of them starts.
    things: u32,
    last_start: usize,
}

impl Assembler {
    pub(crate) fn is_in_group(&self) -> bool {
        !self.open.is_empty()
    }

    /// Whether the innermost group has had no bar.
    pub(crate) fn is_in_first_way(&self) -> bool {
        self.open.last().is_some_and(|group| group.ways == 0)
    }

    pub(crate) fn has_operand(&self) -> bool {
        self.things > 0
    }

    pub(crate) fn push(&mut self, draft: &mut Draft, piece: Piece, at: Range<usize>) {
        (self.things, self.last_start) = (self.things + 1, at.start);
        draft.push(piece, at);
    }

    pub(crate) fn open(&mut self, opener: char, at: usize) {
        self.open.push(OpenGroup { opener, at, ways: 0, outer_things: std::mem::take(&mut self.things) });
    }

    /// Ends an alternative of the innermost group.
    pub(crate) fn bar(&mut self, draft: &mut Draft, at: usize) {
        if let Some(group) = self.open.last_mut() {
            group.ways += 1;
            draft.push(Piece::Row(std::mem::take(&mut self.things)), at..at);
        }
    }

    /// Closes the innermost group, which stands so many `times`.
    pub(crate) fn close(
        &mut self,
        draft: &mut Draft,
        closer: char,
        at: Range<usize>,
        times: Times,
    ) -> Result<(), Fault> {
        let opener = match closer {
            ')' => '(',
            ']' => '[',
            _ => '{',
        };
        self.bar(draft, at.start);
        let Some(group) = self.open.pop().filter(|group| group.opener == opener) else {
            return Err(Fault::new(
                at,
                format!("this {closer} closes no {opener}; if it is a terminal, quote it"),
            ));
        };
        self.things = group.outer_things;
        self.push(draft, Piece::Group(group.ways, times), group.at..at.end);
        Ok(())
    }

    /// Makes the last thing stand so many `times`. The operator is at `at`, before or after it.
    pub(crate) fn repeat(&mut self, draft: &mut Draft, times: Times, at: Range<usize>) -> Result<(), Fault> {
        if self.things == 0 {
            return Err(Fault::new(at, "this operator follows nothing; if it is a terminal, quote it"));
        }
        let last_end = draft.pieces.last().map_or(0, |last| last.at().end);
        self.last_start = self.last_start.min(at.start);
        draft.push(Piece::Group(1, times), self.last_start..at.end.max(last_end));
        Ok(())
    }

    /// Ends one alternative of the rule itself.
    pub(crate) fn finish(
        &mut self,
        draft: &mut Draft,
        head: NameId,
        weight: Option<f64>,
        at: Range<usize>,
    ) -> Result<(), Fault> {
        if let Some(OpenGroup { opener, at, .. }) = self.open.pop() {
            let advice = "close it, or quote it if it is a terminal";
            return Err(Fault::new(at..at + 1, format!("this {opener} is never closed; {advice}")));
        }
        draft.rule(head, weight, at);
        self.things = 0;
        Ok(())
    }
}

pub(crate) fn exception(at: Range<usize>) -> Fault {
    let advice = "list what remains, or use a class such as [^\"]; if - is a terminal, quote it";
    Fault::new(
        at,
        format!("the exception operator A - B is not supported, since it is not context-free; {advice}"),
    )
}
