//! Cutting raw text by a grammar's lexer.

use super::alphabet::{Alphabet, Letter};
use super::piece::Emit;
use crate::grammar::{Lexeme, Lexer, LexerCache};
use crate::limits::{Limit, Meter};

pub(super) fn cut(
    lexer: &Lexer,
    alphabet: &Alphabet,
    text: &str,
    cache: &mut LexerCache,
    meter: &mut Meter,
    emit: &mut impl Emit,
) -> Result<(), Limit> {
    lexer.start_text(cache);
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        at = match lexer.longest(text, at, cache, meter)? {
            Some((Lexeme::Skipped, end)) => end,
            Some((Lexeme::Terminal(symbol), end)) => {
                emit(alphabet.letter_of(symbol), at..end).map(|()| end)?
            }
            None if first.is_whitespace() => at + first.len_utf8(),
            None => {
                let word = text[at..].find(|it: char| !it.is_alphanumeric()).unwrap_or(text.len() - at);
                let end = at + word.max(first.len_utf8());
                emit(Letter::UNKNOWN, at..end).map(|()| end)?
            }
        };
    }
    Ok(())
}
