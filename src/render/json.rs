//! JSON's strings and arrays, written as they come, so that nothing is built first or recurses.

use std::fmt::{self, Display, Write};
use std::ops::Range;

struct JsonString<'t>(&'t str);

/// `text` as a JSON string. It is safe on a terminal and inside an HTML script too.
pub fn json_string(text: &str) -> impl Display + '_ {
    JsonString(text)
}

impl Display for JsonString<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        let mut written = 0;
        for (at, character) in self.0.char_indices() {
            let starts_markup = character == '<' && self.0[at + 1..].starts_with(['/', '!']);
            if matches!(character, '"' | '\\') || starts_markup || crate::text::is_unprintable(character) {
                f.write_str(&self.0[written..at])?;
                written = at + character.len_utf8();
                match character {
                    '"' | '\\' | '\n' | '\r' | '\t' => write!(f, "{}", character.escape_default())?,
                    _ => write!(f, "\\u{:04x}", character as u32)?,
                }
            }
        }
        f.write_str(&self.0[written..])?;
        f.write_char('"')
    }
}

/// An array of values that display as JSON.
pub(super) fn array<T: Display>(values: impl IntoIterator<Item = T>) -> String {
    let mut text = String::from("[");
    for (index, value) in values.into_iter().enumerate() {
        let _ = write!(text, "{}{value}", comma(index));
    }
    text + "]"
}

pub(super) fn strings<T: AsRef<str>>(texts: impl IntoIterator<Item = T>) -> String {
    array(texts.into_iter().map(|text| json_string(text.as_ref()).to_string()))
}

pub(super) fn span(span: &Range<usize>) -> String {
    format!("[{},{}]", span.start, span.end)
}

/// JSON has no infinity, so that is `null`.
pub(super) fn number(value: f64) -> String {
    or_null(value.is_finite().then(|| format!("{value:?}")))
}

pub(super) fn or_null(value: Option<impl Display>) -> String {
    value.map_or("null".into(), |value| value.to_string())
}

/// What stands before the element with this index.
pub(super) fn comma(index: usize) -> &'static str {
    if index == 0 { "" } else { "," }
}
