//! Character classes such as `[a-z_]` and `[^"#xA]`.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use crate::notation::informal::quotes::{escape, hexadecimal};

/// Brackets that hold more characters are no class. The bound keeps nested options from being quadratic.
const LONGEST: usize = 4000;

/// The length of the class that `text` starts with, if it is closed on its line.
pub(crate) fn length(text: &str) -> Option<usize> {
    let mut closers = text
        .char_indices()
        .skip(1)
        .take(LONGEST)
        .take_while(|&(_, it)| it != '\n')
        .filter(|&(_, it)| it == ']')
        .map(|(at, _)| at + 1);
    let first = closers.next()?;
    // The W3C's `[^"\]` ends at its first bracket; a regular expression's `[\]a]` at its second.
    let is_escaped = text[..first].ends_with("\\]") && !text[..first].ends_with("\\\\]");
    Some(
        is_escaped
            .then(|| closers.next())
            .flatten()
            .filter(|&second| !text[first..second].contains([' ', '[']))
            .unwrap_or(first),
    )
}

/// The sorted ranges of the characters in a class, or what is wrong with it.
pub(crate) fn ranges(class: &str) -> Result<Vec<(char, char)>, String> {
    let inner = &class[1..class.len() - 1];
    let negated = inner.strip_prefix('^').filter(|rest| !rest.is_empty());
    let (mut rest, mut set) = (negated.unwrap_or(inner), ClassUnicode::empty());
    while !rest.is_empty() {
        if let Some(shorthand) = rest.get(..2).filter(|it| matches!(*it, r"\d" | r"\s" | r"\w")) {
            if let Ok(HirKind::Class(Class::Unicode(class))) =
                regex_syntax::parse(shorthand).map(|it| it.into_kind())
            {
                set.union(&class);
            }
            rest = &rest[2..];
            continue;
        }
        let low = character(&mut rest);
        let high = match rest.strip_prefix('-').filter(|after| !after.is_empty()) {
            Some(after) => {
                rest = after;
                character(&mut rest)
            }
            None => low,
        };
        if low > high {
            return Err(format!("the range {low}-{high} runs backwards; write {high}-{low}"));
        }
        set.push(ClassUnicodeRange::new(low, high));
    }
    if negated.is_some() {
        set.negate();
    }
    let ranges: Vec<_> = set.iter().map(|range| (range.start(), range.end())).collect();
    if ranges.is_empty() {
        Err("this class holds no character; for the empty word write ε".into())
    } else {
        Ok(ranges)
    }
}

/// Takes one character off `rest`: itself, `#x20`, or an escape.
fn character(rest: &mut &str) -> char {
    let mut characters = rest.chars();
    let (first, second) = (characters.next().unwrap_or_default(), characters.next());
    let numbered = |mark: &str, most: usize| {
        let digits = rest.strip_prefix(mark)?;
        hexadecimal(digits.get(..most).unwrap_or(digits)).map(|(character, digits)| (character, digits + 2))
    };
    let punctuation = second.filter(|it| first == '\\' && it.is_ascii_punctuation()).map(|it| (it, 2));
    let found =
        numbered("#x", 8).or(escape(rest)).or(numbered(r"\x", 2)).or(numbered(r"\u", 4)).or(punctuation);
    let (character, length) = found.unwrap_or((first, first.len_utf8()));
    *rest = &rest[length..];
    character
}
