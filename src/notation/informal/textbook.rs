//! `S → aSb | AB`: a word is cut into heads by longest match, and the rest into characters.

use std::ops::Range;

use crate::grammar::SymbolId;
use crate::notation::draft::{Draft, is_epsilon};
use crate::notation::informal::style::Style;

pub(crate) fn cut(draft: &mut Draft, text: &str, word: Range<usize>, _: Style, body: &mut Vec<SymbolId>) {
    let mut at = word.start;
    while let Some(first) = text[at..word.end].chars().next() {
        let head = draft.names_starting(&text[at..word.end]).next();
        let end = at + head.map_or(first.len_utf8(), |(_, length)| length);
        match head {
            Some((head, _)) => body.push(head),
            None if first.is_whitespace() || (is_epsilon(&text[at..end]) && !matches!(first, 'λ' | 'Λ')) => {
            }
            None => body.push(draft.bare(&text[at..end], at..end, false)),
        }
        at = end;
    }
}
