//! The CYK recogniser: one column at a time, left to right.

use super::Position;
use super::compiled::{Compiled, Item, wanting};
use super::lookahead::Lookahead;
use super::open::{OpenColumn, Setting};
use super::predict::Predictions;
use super::sets::Positions;
use super::store::Chart;
use crate::limits::{Limit, Meter};
use crate::tokens::{Letter, Tokens};

/// Whether the chart holds only what can be part of a parse, or every cell of a textbook's table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Filters {
    #[default]
    On,
    Off,
}

#[derive(Debug, Default)]
pub(crate) struct Sweep {
    pub(crate) chart: Chart,
    open: OpenColumn,
    predictions: Predictions,
    filters: Filters,
}

impl Sweep {
    /// The recurrence. `symbol` derives the span from `split` to the open column, so everything
    /// that ends at `split` and continues with `symbol` now ends here too, from all its starts:
    ///
    /// ```text
    /// starts[end][prefix symbol] |= starts[split][prefix]
    /// ```
    #[inline(always)]
    fn combine(&mut self, setting: &Setting<'_>, symbol: Item, split: Position) {
        let (waits, prediction) = self.chart.awaited(split);
        for wait in wanting(waits, symbol, |wait| wait.edge) {
            self.open.add(setting, wait.edge.step, self.chart.sets.get(&wait.starts));
        }
        // The same for the empty prefix, which starts where it ends.
        if setting.compiled.is_corner[symbol.index()] {
            for edge in wanting(self.predictions.get(prediction), symbol, |edge| *edge) {
                self.open.add(setting, edge.step, Positions::List(&[split]));
            }
        }
    }

    /// Fills the next column. `ending` are the letters that end there, each with its start.
    pub(crate) fn push(
        &mut self,
        compiled: &Compiled,
        ending: impl Iterator<Item = (Letter, Position)>,
        lookahead: Lookahead,
    ) -> usize {
        let (end, next) = (self.chart.len(), compiled.lookahead.next(lookahead));
        let setting =
            Setting { compiled, end, next, sieve: next.sieve(), filtered: self.filters == Filters::On };
        let mut work = 1;
        for (letter, start) in ending {
            self.combine(&setting, compiled.letter_item(letter), start);
        }
        while let Some((item, start)) = self.open.next_work() {
            work += 1;
            if compiled.is_nonterminal(item) {
                self.combine(&setting, item, start);
            } else {
                compiled
                    .skips(item)
                    .iter()
                    .for_each(|&step| self.open.add(&setting, step, Positions::List(&[start])));
            }
        }
        self.chart.begin_column();
        self.open.close(compiled, &mut self.chart);
        let prediction = match self.filters {
            Filters::Off => self.predictions.predict(compiled, compiled.nonterminals(), next),
            Filters::On if end == 0 => self.predictions.predict(compiled, [compiled.start].into_iter(), next),
            Filters::On => {
                let awaited = self.chart.open_waits().iter().map(|wait| wait.edge.right);
                self.predictions.predict(
                    compiled,
                    awaited.take_while(|&item| compiled.is_nonterminal(item)),
                    next,
                )
            }
        };
        self.chart.end_column(prediction, self.open.repeats);
        work
    }

    /// Forgets the last input.
    pub(crate) fn reset(&mut self, compiled: &Compiled, filters: Filters) {
        self.filters = filters;
        self.chart.reset(compiled.item_count());
        self.open.reset(compiled);
        self.predictions.reset(compiled);
    }

    /// Fills the chart for a whole input, and says whether it is a sentence. With the filters on it
    /// stops at the first token that cannot come, so that the last column lies just before it.
    pub(crate) fn run(
        &mut self,
        compiled: &Compiled,
        tokens: &Tokens,
        filters: Filters,
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        self.reset(compiled, filters);
        let mut reach = 0;
        for position in 0..=tokens.len() as Position {
            let lookahead = Lookahead::at(tokens, position);
            let work = self.push(compiled, tokens.ending(position), lookahead);
            if meter.due(work) {
                self.account(meter)?;
                meter.report(position as usize, tokens.len());
            }
            reach = reach.max(self.reach(compiled, tokens.starting(position)));
            if filters == Filters::On && lookahead != Lookahead::End && reach <= position {
                return Ok(false);
            }
        }
        self.chart.finish();
        Ok(self.accepts(compiled))
    }

    /// Does the last column again with another lookahead.
    pub(crate) fn redo(
        &mut self,
        compiled: &Compiled,
        ending: impl Iterator<Item = (Letter, Position)>,
        lookahead: Lookahead,
    ) -> usize {
        self.chart.pop_column();
        self.push(compiled, ending, lookahead)
    }

    /// Whether the tokens so far are a sentence. The last lookahead must not have been a letter.
    pub(crate) fn accepts(&self, compiled: &Compiled) -> bool {
        match self.chart.len() - 1 {
            0 => compiled.is_nullable(compiled.start),
            end => self.chart.find(compiled.start, end).is_some_and(|found| found.slot(0).is_some()),
        }
    }

    /// The furthest end of those of the letters `starting` at the last column that can come there, or 0.
    #[inline]
    pub(crate) fn reach(
        &self,
        compiled: &Compiled,
        starting: impl Iterator<Item = (Letter, Position)>,
    ) -> Position {
        let (waits, prediction) = self.chart.awaited(self.chart.len() - 1);
        let mut reach = 0;
        for (letter, end) in starting {
            let item = compiled.letter_item(letter);
            // Letters sort last, and where one letter is next the filter has kept no other.
            let waiting = waits.iter().rev().map(|wait| wait.edge.right);
            let predicted = self.predictions.get(prediction).iter().rev().map(|edge| edge.right);
            if waiting.take_while(|&it| it >= item).any(|it| it == item)
                || predicted.take_while(|&it| it >= item).any(|it| it == item)
            {
                reach = end;
            }
        }
        reach
    }

    /// The steps that wait in the last column. With [`Lookahead::Any`], that is all that can come.
    pub(crate) fn awaiting(&self) -> impl Iterator<Item = super::StepId> {
        let (waits, prediction) = self.chart.awaited(self.chart.len() - 1);
        waits.iter().map(|wait| &wait.edge).chain(self.predictions.get(prediction)).map(|edge| edge.step)
    }

    pub(crate) fn account(&self, meter: &mut Meter) -> Result<(), Limit> {
        if self.chart.is_full() {
            return Err(Limit::Size(
                "a chart may have at most 2³¹ entries; cut the input into several".into(),
            ));
        }
        meter.hold(self.bytes())
    }

    pub(crate) fn bytes(&self) -> usize {
        self.chart.bytes() + self.open.bytes() + self.predictions.bytes()
    }
}
