//! The rules of a grammar written with arrows, before their bodies are cut into symbols.

use std::ops::Range;

use crate::grammar::SymbolId;
use crate::notation::Notation;
use crate::notation::draft::{Draft, is_epsilon};
use crate::notation::informal::scan::{Lexeme, Sort, extent};

const END_MARKS: [char; 3] = [',', ';', '.'];

/// A head with all its alternatives, not yet cut into symbols.
pub(crate) struct Line {
    pub(crate) head: SymbolId,
    pub(crate) arrow: Lexeme,
    /// The lexemes of the body, in [`Sheet::lexemes`].
    pub(crate) body: Range<usize>,
}

pub(crate) struct Sheet<'t> {
    pub(crate) text: &'t str,
    pub(crate) lines: Vec<Line>,
    pub(crate) lexemes: Vec<Lexeme>,
    pub(crate) declared: Option<Notation>,
    /// Whether the rules ended in `;`.
    pub(crate) terminated: bool,
}

impl Sheet<'_> {
    pub(crate) fn body(&self, line: &Line) -> &[Lexeme] {
        &self.lexemes[line.body.clone()]
    }

    /// The lexemes of every alternative, and the rule that it belongs to.
    pub(crate) fn alternatives(&self) -> impl Iterator<Item = (&Line, &[Lexeme])> + Clone {
        self.lines
            .iter()
            .flat_map(|line| self.body(line).split(|it| it.sort == Sort::Bar).map(move |it| (line, it)))
    }

    /// Drops what a rule's body holds from byte `at` on.
    fn cut(&mut self, line: usize, at: usize) {
        let body = &mut self.lines[line].body;
        while let Some(last) = self.lexemes[body.clone()].last_mut().filter(|last| last.end as usize > at) {
            last.end = at as u32;
            body.end -= usize::from(last.start >= last.end);
        }
    }

    pub(crate) fn cut_last(&mut self, at: usize) {
        let last = self.lines.len() - 1;
        self.cut(last, at);
        self.lexemes.truncate(self.lines[last].body.end);
    }

    fn last_word(&self, line: usize) -> Option<Lexeme> {
        self.body(&self.lines[line]).last().copied().filter(|it| it.sort == Sort::Word)
    }

    /// Drops `(1)`, `(2)`, … if every rule ends with the next of them.
    pub(crate) fn drop_equation_numbers(&mut self) {
        let number = |line| {
            let word = self.last_word(line)?;
            let number: u32 = word.text(self.text).strip_prefix('(')?.strip_suffix(')')?.parse().ok()?;
            Some((number as usize, word.start as usize))
        };
        let numbers: Vec<_> = (0..self.lines.len()).map(number).collect::<Option<_>>().unwrap_or_default();
        if numbers.len() > 1 && numbers.windows(2).all(|pair| pair[0].0 + 1 == pair[1].0) {
            numbers.iter().enumerate().for_each(|(line, &(_, at))| self.cut(line, at));
        }
    }

    /// Drops the `,` `;` or `.` that rules end with, unless those are terminals.
    pub(crate) fn drop_end_marks(&mut self, draft: &mut Draft, quotes: bool) {
        let text = self.text;
        let is_marked = |word: &str| word.ends_with(END_MARKS) && draft.named(word).is_none();
        let words = (0..self.lines.len()).filter_map(|line| Some((line, self.last_word(line)?)));
        let marked: Vec<_> = words.filter(|(_, word)| is_marked(word.text(text))).collect();
        let Some(&(_, first)) = marked.first() else { return };
        if !quotes {
            if !self.are_punctuation(&marked) {
                return;
            }
            let at = first.end as usize - 1..first.end as usize;
            draft.warn(at, "this mark is read as the end of a rule; if it is a terminal, quote it");
        }
        self.terminated |= marked.iter().any(|(_, word)| word.text(text).ends_with(';'));
        marked.iter().for_each(|&(line, word)| self.cut(line, word.end as usize - 1));
    }

    /// Whether the marks that these rules end with punctuate the list of rules, as a writer would.
    fn are_punctuation(&self, marked: &[(usize, Lexeme)]) -> bool {
        let text = self.text;
        // A mark that is a whole alternative, or that also ends an inner one, is a terminal.
        let is_terminal = |(_, alternative): (&Line, &[Lexeme])| {
            let last =
                alternative.last().filter(|it| it.sort == Sort::Word && it.text(text).ends_with(END_MARKS));
            let is_inner = |last: &Lexeme| marked.binary_search_by_key(&last.start, |it| it.1.start).is_err();
            last.is_some_and(|last| {
                extent(alternative).len() == 1 || (is_inner(last) && !last.text(text).ends_with(".."))
            })
        };
        if self.alternatives().any(is_terminal) {
            return false;
        }
        let between = |line: usize| {
            Some(&text[self.lines[line].arrow.end as usize..self.lines.get(line + 1)?.arrow.end as usize])
        };
        let ends_line = |line: usize| between(line).is_some_and(|text| text.contains('\n'));
        let line_ends = (0..self.lines.len()).filter(|&line| ends_line(line)).count();
        let words = marked.iter().map(|&(line, word)| (line, word.text(text)));
        let is_everywhere = |mark| {
            words.clone().filter(|&(line, word)| ends_line(line) && word.ends_with(mark)).count() == line_ends
        };
        let is_closed = marked[marked.len() - 1].0 + 1 == self.lines.len();
        let is_glued = words.clone().all(|(_, word)| word.len() > 1);
        if line_ends > 0 {
            return is_everywhere(',')
                || (is_everywhere(';') && (is_closed || (is_glued && line_ends > 1)))
                || (is_everywhere('.') && is_closed);
        }
        let closes_list = |word: &str| self.lines.len() > 1 && (word.ends_with('.') || self.terminated);
        words.clone().any(|(_, word)| closes_list(word) || is_epsilon(word.trim_end_matches(END_MARKS)))
    }
}
