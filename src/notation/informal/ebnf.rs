//! EBNF with arrows, in the style of the W3C: `list ::= item ("," item)*`.

use std::ops::Range;

use crate::grammar::{Kind, SymbolId};
use crate::notation::draft::assemble::{Assembler, Shape, exception};
use crate::notation::draft::class;
use crate::notation::draft::{Draft, PRIMES, is_epsilon};
use crate::notation::informal::plain::{missing_weight, unclosed_quote, weight};
use crate::notation::informal::quotes::{
    angle_length, exact_name, hexadecimal, is_quote, quoted_length, unquote,
};
use crate::notation::informal::scan::{BARS, Lexeme, extent};
use crate::notation::informal::sheet::Sheet;
use crate::notation::informal::style::Style;
use crate::notation::source::Fault;

struct Reader<'t, 'd> {
    rules: Assembler<'t, 'd>,
    text: &'t str,
    style: Style,
    /// Whether a comma joins symbols, as it does where rules end in `;`.
    commas_join: bool,
    weight: Option<f64>,
    alternative_start: usize,
}

pub(crate) fn read(draft: &mut Draft, sheet: &Sheet<'_>, style: Style) -> Result<(), Fault> {
    let Some(first) = sheet.lines.first() else { return Ok(()) };
    draft.builder.names_code_points = sheet.lexemes.iter().any(|it| it.text(sheet.text).contains("#x"));
    let rules = Assembler::new(draft, sheet.text, first.head);
    let mut reader = Reader {
        rules,
        text: sheet.text,
        style,
        commas_join: sheet.terminated,
        weight: None,
        alternative_start: 0,
    };
    for line in &sheet.lines {
        reader.rules.set_head(line.head);
        reader.body(sheet.body(line), line.arrow.range())?;
    }
    Ok(())
}

fn in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

impl Reader<'_, '_> {
    fn body(&mut self, lexemes: &[Lexeme], arrow: Range<usize>) -> Result<(), Fault> {
        let whole = if lexemes.is_empty() { arrow.end..arrow.end } else { extent(lexemes) };
        let mut at = whole.start;
        self.alternative_start = at;
        // Reading goes by characters, but only within lexemes: between them lie the comments.
        for lexeme in lexemes {
            at = at.max(lexeme.start as usize);
            while at < lexeme.end as usize {
                at += self.step(at, &self.text[at..whole.end])?;
            }
        }
        self.finish(whole.end)
    }

    fn finish(&mut self, end: usize) -> Result<(), Fault> {
        let at = self.alternative_start..end;
        match self.weight.take() {
            None if self.style.weighted => Err(missing_weight(at)),
            weight => self.rules.finish(weight, at),
        }
    }

    /// Reads what `rest` starts with, at byte `at`, and gives its length.
    fn step(&mut self, at: usize, rest: &str) -> Result<usize, Fault> {
        let first = rest.chars().next().unwrap_or(' ');
        let mark = at..at + first.len_utf8();
        match first {
            _ if BARS.contains(&first) && self.rules.is_in_group() => self.rules.bar(),
            _ if BARS.contains(&first) => {
                self.finish(at)?;
                self.alternative_start = at + rest.len() - rest[mark.len()..].trim_start().len();
            }
            '{' if rest[1..]
                .trim_start_matches(|it: char| it.is_ascii_digit() || it == ',')
                .starts_with('}')
                && !rest.starts_with("{}") =>
            {
                return Err(Fault::new(
                    mark,
                    "counted repetition such as {2,4} is not supported; write the copies out",
                ));
            }
            '(' | '{' => self.rules.open(first, at),
            '[' => return self.bracket(at, rest),
            ')' | ']' | '}' => self.rules.close(first, mark.clone(), Shape::Any)?,
            '?' => self.rules.postfix(Shape::Optional, mark.clone())?,
            '*' | '+' => {
                self.doubt_operator(mark.clone(), rest);
                self.rules
                    .postfix(if first == '*' { Shape::Any } else { Shape::AtLeastOnce }, mark.clone())?;
            }
            '-' if !rest.starts_with("->") => return Err(exception(mark)),
            '&' | '!' | '~' | '/' | '^' => {
                let message = format!(
                    "the operator {first} is not supported, since it is not context-free; if it is a terminal, quote it"
                );
                return Err(Fault::new(mark, message));
            }
            '.' | '…' => {
                return Err(Fault::new(
                    mark,
                    "a wildcard or ellipsis is not supported; write a class such as [a-z], or quote the dot",
                ));
            }
            ',' if self.commas_join => {}
            _ if first.is_whitespace() => {}
            _ => {
                let (symbol, length) = self.symbol(at, rest, first)?;
                self.rules.push(symbol, at);
                return Ok(length);
            }
        }
        Ok(mark.len())
    }

    /// In `E + E`, with one terminal quoted elsewhere, the author may well mean a terminal.
    fn doubt_operator(&mut self, mark: Range<usize>, rest: &str) {
        let (before, after) = (&self.text[..mark.start], &rest[1..]);
        let is_infix = before.ends_with(' ') == after.starts_with(' ')
            && before.trim_end().ends_with(|it| in_name(it) || it == '>')
            && after.trim_start_matches(' ').starts_with(|it| in_name(it) || it == '<');
        if is_infix && self.style.detected {
            let advice = "if it is a terminal, quote it or use --notation spaced";
            self.rules.draft.warn(
                mark,
                format!("this is read as repetition, since the grammar quotes its terminals; {advice}"),
            );
        }
    }

    fn symbol(&mut self, at: usize, rest: &str, first: char) -> Result<(Option<SymbolId>, usize), Fault> {
        let draft = &mut *self.rules.draft;
        if is_quote(first) {
            let length = quoted_length(rest).ok_or_else(|| unclosed_quote(at..at + first.len_utf8()))?;
            let text = unquote(&rest[..length]);
            if let Some((high, end)) =
                range_end(rest, length).filter(|(high, _)| text.parse().is_ok_and(|low: char| low <= *high))
            {
                let ranges = text.chars().map(|low| (low, high)).collect();
                return Ok((Some(draft.builder.symbol(&rest[..end], Kind::Class(ranges))), end));
            }
            return Ok(((!text.is_empty()).then(|| draft.builder.terminal(&text)), length));
        }
        if let Some((character, digits)) = rest.strip_prefix("#x").and_then(hexadecimal) {
            return Ok((Some(draft.builder.terminal(character.encode_utf8(&mut [0; 4]))), digits + 2));
        }
        let is_whole = |&(_, length): &(SymbolId, usize)| {
            !rest[length..].starts_with(in_name) || !rest[..length].ends_with(in_name)
        };
        let angled = angle_length(rest);
        let length = angled.unwrap_or_else(|| name_length(rest).max(first.len_utf8()));
        let (name, place) = (&rest[..length], at..at + length);
        let known = draft.names_starting(rest).find(is_whole).filter(|&(_, known)| known >= length);
        Ok(match known {
            Some((symbol, length)) => (Some(symbol), length),
            None if is_epsilon(name) => (None, length),
            None if angled.is_some() => {
                (Some(draft.nonterminal(&exact_name(name).unwrap_or(name.into()), place)), length)
            }
            None => (Some(draft.bare(name, place, true)), length),
        })
    }

    /// `[` starts a weight, a W3C constraint note, an option or a character class.
    fn bracket(&mut self, at: usize, rest: &str) -> Result<usize, Fault> {
        let Some(length) =
            class::length(rest).filter(|&length| !self.is_option(&rest[1..length - 1], &rest[1..]))
        else {
            self.rules.open('[', at);
            return Ok(1);
        };
        let (place, inner, after) =
            (at..at + length, rest[1..length - 1].trim(), rest[length..].trim_start());
        if self.style.weighted && !self.rules.is_in_group() && (after.is_empty() || after.starts_with(BARS)) {
            self.weight = Some(weight(self.text, place)?);
        } else if !["wfc:", "vc:", "WFC:", "VC:"].iter().any(|note| inner.starts_with(note)) {
            let ranges = class::ranges(&rest[..length]).map_err(|cause| Fault::new(place, cause))?;
            let class = self.rules.draft.builder.symbol(&rest[..length], Kind::Class(ranges));
            self.rules.push(Some(class), at);
        }
        Ok(length)
    }

    /// Brackets hold an option if they start with quoted text, a group, or a known or long name.
    fn is_option(&self, inner: &str, onwards: &str) -> bool {
        let content = onwards.trim_start();
        let name = &content[..name_length(content)];
        let is_padded = inner.starts_with(' ')
            && inner.ends_with(' ')
            && inner.trim().len() > 1
            && !inner.contains(':')
            && inner.trim().parse::<f64>().is_err();
        let closes_well = |length: usize| {
            length > 2
                && (length <= inner.len() || length == 3)
                && !content[length..].starts_with(['\\', '#'])
        };
        let is_quoted = content.starts_with(is_quote) && quoted_length(content).is_some_and(closes_well);
        let is_group = content.starts_with(['(', '{', '['])
            && inner.len() > 3
            && inner.contains(|it| is_quote(it) || it == ' ');
        let repeats_a_letter = name.len() == inner.len()
            && name.chars().all(char::is_alphabetic)
            && name.char_indices().any(|(at, it)| name[..at].contains(it));
        is_padded
            || is_quoted
            || is_group
            || repeats_a_letter
            || angle_length(content).is_some()
            || (self.rules.draft.named(name).is_some() && !content[name.len()..].starts_with('-'))
    }
}

/// Letters, digits, `_`, primes at the end, and hyphens between letters.
fn name_length(text: &str) -> usize {
    let goes_on = |&(at, it): &(usize, char)| {
        in_name(it) || (at > 0 && it == '-' && text[at + 1..].starts_with(in_name))
    };
    let length = text.char_indices().find(|it| !goes_on(it)).map_or(text.len(), |(at, _)| at);
    let after = text[length..].trim_start_matches(PRIMES);
    if length > 0 && after.chars().next().is_none_or(char::is_whitespace) {
        text.len() - after.len()
    } else {
        length
    }
}

/// The `z` of `"a".."z"`, whose first quote ends at `from`, and where it ends.
fn range_end(text: &str, from: usize) -> Option<(char, usize)> {
    let second = text[from..].trim_start_matches(' ').strip_prefix("..")?.trim_start_matches(['.', ' ']);
    let length = second.starts_with(is_quote).then(|| quoted_length(second))??;
    Some((unquote(&second[..length]).parse().ok()?, text.len() - second.len() + length))
}
