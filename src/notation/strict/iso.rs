//! EBNF in the style of ISO 14977: `list = item, {",", item};`. Wirth's style, without commas, too.

use std::ops::Range;

use crate::notation::draft::assemble::{Assembler, Shape, exception};
use crate::notation::draft::{Draft, is_epsilon};
use crate::notation::informal::directives::Directives;
use crate::notation::informal::plain::unclosed_quote;
use crate::notation::informal::prose;
use crate::notation::informal::quotes::{angle_length, is_quote, quoted_length, unquote};
use crate::notation::informal::scan::BARS;
use crate::notation::source::Fault;
use crate::text::quoted;

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Word,
    Quoted,
    Mark(char),
}

type Token = (Sort, Range<usize>);

/// The standard's other spellings of its marks.
const DIGRAPHS: [(&str, char); 4] = [("(/", '['), ("/)", ']'), ("(:", '{'), (":)", '}')];

fn comment_length(text: &str) -> Option<usize> {
    let (mut depth, bytes) = (0, text.as_bytes());
    let mut at = 0;
    while let Some(pair) = bytes.get(at..at + 2) {
        depth += i64::from(pair == b"(*") - i64::from(pair == b"*)");
        at += if matches!(pair, b"(*" | b"*)") { 2 } else { 1 };
        if depth == 0 {
            return Some(at);
        }
    }
    None
}

/// The tokens of the rules. Lines between rules that hold no `=` are set aside in `others`.
fn tokens(
    text: &str,
    directives: &mut Directives,
    others: &mut Vec<Range<usize>>,
) -> Result<Vec<Token>, Fault> {
    let (mut tokens, mut at, mut starts_line) = (Vec::<Token>::new(), 0, true);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        if first.is_whitespace() {
            (at, starts_line) = (at + first.len_utf8(), starts_line || first == '\n');
            continue;
        }
        let line = if std::mem::take(&mut starts_line) { rest.lines().next().unwrap_or("") } else { "" };
        let is_between = !line.is_empty() && tokens.last().is_none_or(|last| last.0 == Sort::Mark(';'));
        let (sort, length) = if rest.starts_with("(*") {
            (
                None,
                comment_length(rest)
                    .ok_or_else(|| Fault::new(at..at + 2, "this comment is never closed; end it with *)"))?,
            )
        } else if line.starts_with('#') || line.starts_with("//") || directives.take(text, line) {
            (None, line.len())
        } else if is_between
            && !line.contains('=')
            && !line.contains("(*")
            && !rest[line.len()..].trim_start().starts_with('=')
        {
            others.push(at..at + line.len());
            (None, line.len())
        } else if is_quote(first) {
            // The standard has no escapes, so "a\" is closed; `quoted_length` allows for that.
            (
                Some(Sort::Quoted),
                quoted_length(rest).ok_or_else(|| unclosed_quote(at..at + first.len_utf8()))?,
            )
        } else if let Some((_, mark)) = DIGRAPHS.iter().find(|(spelling, _)| rest.starts_with(spelling)) {
            (Some(Sort::Mark(*mark)), 2)
        } else {
            let goes_on = |&(at, it): &(usize, char)| {
                it.is_alphanumeric()
                    || it == '_'
                    || (it == '-' && at > 0 && rest[at + 1..].starts_with(char::is_alphanumeric))
            };
            match (
                angle_length(rest).unwrap_or_else(|| {
                    rest.char_indices().find(|it| !goes_on(it)).map_or(rest.len(), |it| it.0)
                }),
                first,
            ) {
                (0, '.') if !rest.starts_with("..") && !text[..at].ends_with('.') => {
                    (Some(Sort::Mark(';')), 1)
                }
                (0, '□') => (Some(Sort::Word), first.len_utf8()),
                (0, _) if BARS.contains(&first) || "/!".contains(first) => {
                    (Some(Sort::Mark('|')), first.len_utf8())
                }
                (0, _) => (Some(Sort::Mark(first)), first.len_utf8()),
                (length, _) => (Some(Sort::Word), length),
            }
        };
        tokens.extend(sort.map(|sort| (sort, at..at + length)));
        at += length;
    }
    Ok(tokens)
}

/// A name may have several words.
fn name(text: &str, words: &[Token]) -> (String, Range<usize>) {
    let name = words.iter().map(|(_, at)| &text[at.clone()]).collect::<Vec<_>>().join(" ");
    (name, words[0].1.start..words[words.len() - 1].1.end)
}

pub(crate) fn read(draft: &mut Draft, text: &str) -> Result<(), Fault> {
    let (mut directives, mut others, mut rules) = (Directives::default(), Vec::new(), Vec::new());
    let tokens = tokens(text, &mut directives, &mut others)?;
    for rule in tokens.split(|token| token.0 == Sort::Mark(';')).filter(|rule| !rule.is_empty()) {
        let words = rule.iter().take_while(|token| token.0 == Sort::Word).count();
        let Some((_, equals)) = rule.get(words).filter(|token| words > 0 && token.0 == Sort::Mark('='))
        else {
            return Err(Fault::new(rule[0].1.clone(), "a rule starts with a name and =; write name = body;"));
        };
        let (name, at) = name(text, &rule[..words]);
        rules.push((draft.head(&name, at), equals.clone(), &rule[words + 1..]));
    }
    directives.apply(draft, text)?;
    prose::skip_all(draft, text, &others)?;
    let has_commas = tokens.iter().any(|token| token.0 == Sort::Mark(','));
    let Some(&(first, ..)) = rules.first() else { return Ok(()) };
    let mut assembler = Assembler::new(draft, text, first);
    rules.into_iter().try_for_each(|(head, equals, body)| {
        assembler.set_head(head);
        read_body(&mut assembler, text, equals, body, has_commas)
    })
}

fn read_body(
    rules: &mut Assembler<'_, '_>,
    text: &str,
    equals: Range<usize>,
    mut body: &[Token],
    has_commas: bool,
) -> Result<(), Fault> {
    let mut alternative = body.first().map_or(equals, |first| first.1.clone());
    // For the rule and each open group, the `3 *` that waits for the next thing in it.
    let mut counts: Vec<Option<(usize, Range<usize>)>> = vec![None];
    while let Some(((sort, at), rest)) = body.split_first() {
        let (word, at, mut used) = (&text[at.clone()], at.clone(), 1);
        let next = rest.first().map(|token| token.0);
        let mut is_operand = true;
        match *sort {
            Sort::Word if next == Some(Sort::Mark('*')) && word.bytes().all(|it| it.is_ascii_digit()) => {
                counts
                    .last_mut()
                    .into_iter()
                    .for_each(|count| *count = Some((word.parse().unwrap_or(usize::MAX), at.clone())));
                (used, is_operand) = (2, false);
            }
            Sort::Word => {
                let words = body
                    .iter()
                    .take(if has_commas { usize::MAX } else { 8 })
                    .take_while(|token| token.0 == Sort::Word)
                    .count();
                let known = (1..=words.min(8))
                    .rev()
                    .find(|&length| rules.draft.named(&name(text, &body[..length]).0).is_some());
                used = if has_commas && known.is_none()
                    || rules.draft.named(&name(text, &body[..words]).0).is_some()
                {
                    words
                } else {
                    known.unwrap_or(1)
                };
                let (name, at) = name(text, &body[..used]);
                let symbol = (rules.draft.named(&name).is_some() || !is_epsilon(&name))
                    .then(|| rules.draft.bare(&name, at.clone(), true));
                rules.push(symbol, at.start);
            }
            Sort::Quoted => {
                let symbol = Some(unquote(word))
                    .filter(|it| !it.is_empty())
                    .map(|it| rules.draft.builder.terminal(&it));
                rules.push(symbol, at.start);
            }
            Sort::Mark(closer @ (')' | ']' | '}')) => {
                // `{x}-`, a repetition except the empty one, is the standard's way to say "at least once".
                let is_plus = closer == '}'
                    && next == Some(Sort::Mark('-'))
                    && rest.get(1).is_none_or(|it| matches!(it.0, Sort::Mark(',' | '|' | ')' | ']' | '}')));
                rules.close(closer, at.clone(), if is_plus { Shape::AtLeastOnce } else { Shape::Any })?;
                counts.pop();
                used += usize::from(is_plus);
            }
            Sort::Mark(mark) => {
                is_operand = false;
                match mark {
                    '(' | '[' | '{' => {
                        rules.open(mark, at.start);
                        counts.push(None);
                    }
                    '|' if rules.is_in_group() => rules.bar(),
                    '|' => rules.finish(
                        None,
                        std::mem::replace(&mut alternative, rest.first().map_or(at, |next| next.1.clone())),
                    )?,
                    ',' => {}
                    _ => operator(rules, text, mark, at)?,
                }
            }
        }
        if let Some((times, at)) = counts.last_mut().filter(|_| is_operand).and_then(Option::take) {
            rules.multiply(times, at)?;
        }
        body = &body[used..];
    }
    rules.finish(None, alternative)
}

/// The standard has no postfix operators, but many grammars in its style use them.
fn operator(rules: &mut Assembler<'_, '_>, text: &str, mark: char, at: Range<usize>) -> Result<(), Fault> {
    let is_postfix = rules.has_operand() && !text[..at.start].ends_with([' ', ',', '\t', '\n']);
    let message = match mark {
        '*' => return rules.postfix(Shape::Any, at),
        '+' => return rules.postfix(Shape::AtLeastOnce, at),
        '?' if is_postfix => return rules.postfix(Shape::Optional, at),
        '-' => return Err(exception(at)),
        '?' => "a special sequence ? … ? is not supported, since its meaning lies outside the grammar; write rules or a %token pattern".into(),
        '=' => "a new rule starts before this =, but the one before it has not ended; end that with ;".into(),
        _ => format!("{} means nothing in ISO EBNF; if it is a terminal, quote it", quoted(&text[at.clone()])),
    };
    Err(Fault::new(at, message))
}
