//! A grammar's text, and the way from a place in it to a line and a column.

use std::borrow::Cow;
use std::ops::Range;

use crate::error::{Diagnostic, Error};
use crate::text::{Excerpt, Place};

/// An error or a warning about some bytes of the text being read.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub(crate) at: Range<usize>,
    pub(crate) message: String,
}

impl Fault {
    pub(crate) fn new(at: Range<usize>, message: impl Into<String>) -> Self {
        Self { at, message: message.into() }
    }
}

/// Text made from other text, with the place that each of its bytes came from.
#[derive(Default)]
pub(crate) struct Rewritten {
    pub(crate) text: String,
    origins: Vec<u32>,
}

impl Rewritten {
    pub(crate) fn push(&mut self, text: &str, origin: usize) {
        self.text.push_str(text);
        self.origins.resize(self.text.len(), origin as u32);
    }

    pub(crate) fn trim_end(&mut self) {
        self.text.truncate(self.text.trim_end_matches(' ').len());
        self.origins.truncate(self.text.len());
    }
}

pub(crate) struct Source<'t> {
    /// What the user sees, but for Markdown's marks.
    shown: Cow<'t, str>,
    rewritten: Option<Rewritten>,
}

impl<'t> Source<'t> {
    pub(crate) fn new(text: &'t str) -> Self {
        Self { shown: text.into(), rewritten: None }
    }

    /// The text to read. Faults are about its bytes.
    pub(crate) fn text(&self) -> &str {
        self.rewritten.as_ref().map_or(&self.shown, |rewritten| &rewritten.text)
    }

    pub(crate) fn rewrite(&mut self, rewritten: Rewritten) {
        self.rewritten = Some(rewritten);
    }

    /// Blanks out code fences, and the backticks round a line.
    pub(crate) fn drop_markdown(&mut self) {
        if memchr::memchr2(b'`', b'~', self.shown.as_bytes()).is_none() {
            return;
        }
        let clean = self.shown.split_inclusive('\n').map(|line| {
            let content = line.trim();
            let is_fence = ["```", "~~~"].iter().any(|fence| content.starts_with(fence))
                && content.split_whitespace().count() <= 2;
            let is_code = content.ends_with('`')
                && content.matches('`').count() == 2
                && content.trim_start_matches(['-', '*', ' ']).starts_with('`');
            match line {
                _ if is_fence => Cow::Borrowed(if line.ends_with('\n') { "\n" } else { "" }),
                _ if is_code => line.replace('`', " ").into(),
                _ => line.into(),
            }
        });
        self.shown = clean.collect::<String>().into();
    }

    pub(crate) fn error(&self, fault: Fault) -> Error {
        self.locate(vec![fault]).remove(0).into()
    }

    /// Gives faults their lines and columns, in one pass over the text.
    pub(crate) fn locate(&self, mut faults: Vec<Fault>) -> Vec<Diagnostic> {
        let text = &*self.shown;
        let origin = |at: usize| {
            let at = self
                .rewritten
                .as_ref()
                .map_or(at, |it| it.origins.get(at).map_or(text.len(), |&at| at as usize));
            (0..=at.min(text.len())).rev().find(|&at| text.is_char_boundary(at)).unwrap_or(0)
        };
        faults.sort_by_key(|fault| fault.at.start);
        let (mut place, mut reached) = (Place::START, 0);
        let locate = |Fault { at, message }| {
            let start = origin(at.start).max(reached);
            place = place.after(&text[reached..start]);
            reached = start;
            let marked = text[start..origin(at.end).max(start)].lines().next().unwrap_or("");
            Diagnostic { message, source: Some((place, Excerpt::new(text, start..start + marked.len()))) }
        };
        faults.into_iter().map(locate).collect()
    }
}

/// Where `part`, which must be a slice of `text`, lies in it.
pub(crate) fn range_in(text: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr() as usize - text.as_ptr() as usize;
    start..start + part.len()
}
