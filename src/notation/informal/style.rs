//! Telling the notation from the text. Every such decision is made here.

use crate::notation::Notation;
use crate::notation::draft::{Draft, is_epsilon, is_letter_like};
use crate::notation::informal::plain::last_bracket;
use crate::notation::informal::quotes::{is_quote, quoted_length, unquote};
use crate::notation::informal::scan::{ARROWS, BARS, Lexeme, SPARE_ARROWS, Scanner, Sort};
use crate::notation::informal::sheet::Sheet;
use crate::notation::informal::tidy::latex;
use crate::text::quoted;

pub(crate) enum Family {
    Jflap,
    Yacc,
    Iso,
    /// Rules with one of these arrows. Their [`Style`] is told once the heads are known.
    Lines(&'static [&'static str]),
}

#[derive(Clone, Copy)]
pub(crate) struct Style {
    pub(crate) notation: Notation,
    /// Whether the grammar quotes its terminals.
    pub(crate) quotes: bool,
    pub(crate) weighted: bool,
    /// Whether the notation was detected, so that doubts about it are worth a warning.
    pub(crate) detected: bool,
}

fn has_arrow(text: &str) -> bool {
    ARROWS.iter().any(|arrow| text.contains(arrow))
}

fn is_xml(text: &str) -> bool {
    ["<?xml", "<structure>", "<!--", "<!DOCTYPE"].iter().any(|start| text.trim_start().starts_with(start))
}

fn is_yacc(text: &str) -> bool {
    memchr::memmem::find_iter(text.as_bytes(), "%%").any(|at| {
        let next = text[at + 2..].trim_start();
        let next = next.split(['\n', ':', '{', '/']).next().unwrap_or("");
        text[..at].trim_end_matches([' ', '\t']).chars().next_back().is_none_or(|it| it == '\n')
            && !has_arrow(next)
            && !next.starts_with('%')
            && text[at..].contains(':')
    }) || text.lines().take(1).any(|line| line.starts_with("%{"))
}

/// Where a line has a backslash outside quotes. Inside, `\to` is a tab and an o.
fn unquoted_backslashes(line: &str) -> Vec<usize> {
    let (mut places, mut quoted_to) = (Vec::new(), 0);
    for (at, character) in line.char_indices() {
        if at >= quoted_to && character == '\\' {
            places.push(at);
        } else if at >= quoted_to
            && is_quote(character)
            && !line[..at].ends_with(|it: char| it.is_alphanumeric() || "_'}".contains(it))
        {
            quoted_to = at + quoted_length(&line[at..]).unwrap_or(0);
        }
    }
    places
}

pub(crate) fn is_latex(text: &str) -> bool {
    let is_latex_line = |line: &str| {
        let is_telling = |at: usize| match latex::command(&line[at..]) {
            "to" | "rightarrow" | "longrightarrow" | "Rightarrow" | "begin" => !has_arrow(&line[..at]),
            name => ["mid", "varepsilon", "epsilon", "lambda"].contains(&name),
        };
        let in_dollars = line.starts_with('$') && line.ends_with('$') && !line.starts_with("$ ");
        !line.starts_with(['#', '%', '/'])
            && ((in_dollars && has_arrow(line))
                || (line.contains('\\') && unquoted_backslashes(line).into_iter().any(is_telling)))
    };
    memchr::memchr2(b'\\', b'$', text.as_bytes()).is_some()
        && !is_xml(text)
        && !is_yacc(text)
        && text.lines().map(str::trim).any(is_latex_line)
}

pub(crate) fn family(text: &str, notation: Option<Notation>) -> Family {
    match notation {
        Some(Notation::Jflap) => return Family::Jflap,
        Some(Notation::Yacc) => return Family::Yacc,
        Some(Notation::Iso) => return Family::Iso,
        None if is_xml(text) => return Family::Jflap,
        None if is_yacc(text) => return Family::Yacc,
        _ => {}
    }
    let (mut scanner, mut line) = (Scanner::new(text, ARROWS), Vec::new());
    let is_directive = |line: &[Lexeme]| {
        line.first().is_some_and(|it| it.text(text).starts_with('%') && it.text(text).len() > 1)
    };
    while scanner.line(&mut line).is_some() {
        let before_arrow = line.iter().position(|it| it.sort == Sort::Arrow).map(|arrow| &line[..arrow]);
        let is_in_body = |before: &[Lexeme]| before.iter().any(|it| it.sort == Sort::Bar);
        if before_arrow.is_some_and(|before| !is_in_body(before)) && !is_directive(&line) {
            return Family::Lines(ARROWS);
        }
    }
    // No real arrow. The sign that most rules use, and the way they end, tell the rest.
    let (mut scanner, mut counts) = (Scanner::new(text, SPARE_ARROWS), [0; SPARE_ARROWS.len()]);
    let (mut has_quotes, mut last) = (false, "");
    while scanner.line(&mut line).is_some() {
        if !is_directive(&line) {
            let arrow = line
                .iter()
                .position(|it| it.sort == Sort::Arrow)
                .filter(|&at| at + 1 < line.len() || at <= 1);
            arrow
                .and_then(|at| SPARE_ARROWS.iter().position(|&it| it == line[at].text(text)))
                .into_iter()
                .for_each(|it| counts[it] += 1);
            has_quotes |= line.iter().any(|it| it.sort == Sort::Quoted);
            last = line.last().map_or(last, |it| it.text(text));
        }
    }
    let most = (0..counts.len()).rev().max_by_key(|&index| counts[index]).unwrap_or(0);
    match SPARE_ARROWS[most] {
        "=" if notation.is_none()
            && last.ends_with([';', '.'])
            && (has_quotes || text.contains(" , ") || text.contains(", ")) =>
        {
            Family::Iso
        }
        "=" if notation.is_none()
            && has_quotes
            && text.lines().any(|line| line.trim_end().ends_with(';')) =>
        {
            Family::Iso
        }
        ":" if notation.is_none() && last.ends_with(';') && !text.contains([')', '*', '+']) => Family::Yacc,
        _ => Family::Lines(&SPARE_ARROWS[most..=most]),
    }
}

const OPERATORS: [char; 9] = ['*', '+', '?', '(', ')', '[', ']', '{', '}'];

pub(crate) fn style(draft: &mut Draft, sheet: &Sheet<'_>, chosen: Option<Notation>) -> Style {
    let (text, chosen) = (sheet.text, chosen.or(sheet.declared));
    let is_bnf = sheet.lines.first().is_some_and(|line| line.arrow.text(text) == "::=");
    let weighted = is_weighted(draft, sheet, is_bnf, chosen == Some(Notation::Ebnf));
    // The lexemes of each alternative that are not its weight.
    let alternatives =
        sheet.alternatives().map(|(_, lexemes)| match last_bracket(text, lexemes).filter(|_| weighted) {
            Some(weight) => &lexemes[..lexemes.partition_point(|it| it.start as usize <= weight.start) - 1],
            None => lexemes,
        });
    let lexemes = alternatives.clone().flatten();
    let words = lexemes.clone().filter(|it| it.sort == Sort::Word);
    // Quoting a bar or a space, for which there is no other way, does not make it a habit.
    let must_be_quoted =
        |it: &str| it.trim().is_empty() || it.starts_with(BARS) || is_epsilon(it) || ARROWS.contains(&it);
    let by_choice = |it: &Lexeme| {
        it.sort == Sort::Quoted
            && it.range().len() > 2
            && (is_bnf || !must_be_quoted(&unquote(it.text(text))))
    };
    let quotes = chosen == Some(Notation::Ebnf)
        || lexemes.clone().any(by_choice)
        || (is_bnf && words.clone().any(|it| has_class(it.text(text))));
    let is_terminated = sheet
        .lines
        .last()
        .and_then(|line| sheet.body(line).last())
        .is_some_and(|it| it.text(text).ends_with(';'));
    let is_operator = |word: &str| {
        let has_mark = word.bytes().any(|byte| OPERATORS.contains(&(byte as char)))
            || matches!(word, "-" | "..")
            || word.starts_with("#x")
            || (is_terminated && word.contains(','));
        has_mark && draft.named(word).is_none()
    };
    let notation = match chosen {
        Some(notation) => notation,
        None if quotes && words.clone().any(|it| is_operator(it.text(text))) => Notation::Ebnf,
        None if draft.has_tokens => Notation::Spaced,
        None => {
            let has_gap = |pair: &[Lexeme]| pair[0].end < pair[1].start;
            let is_spaced = alternatives.clone().any(|lexemes| lexemes.windows(2).any(has_gap));
            if quotes && is_spaced {
                Notation::Spaced
            } else {
                textbook_or_spaced(draft, text, words, is_spaced)
            }
        }
    };
    Style { notation, quotes, weighted, detected: chosen.is_none() }
}

/// `[0-9]`, `[a-z]` or `#x20`.
fn has_class(word: &str) -> bool {
    let is_range = |it: &[u8]| {
        it[1] == b'-'
            && it[0] < it[2]
            && [b'0'..=b'9', b'a'..=b'z', b'A'..=b'Z']
                .iter()
                .any(|kind| kind.contains(&it[0]) && kind.contains(&it[2]))
    };
    word.contains("#x")
        || word.contains("[^")
        || word.split_once('[').is_some_and(|(_, rest)| rest.as_bytes().windows(3).any(is_range))
}

/// `[0.4]` anywhere makes a grammar weighted. `[1]` could be a class or three terminals, so it
/// does only if every alternative has such an end. So does the `[x]` of `S -> 'a' [x]`, to be refused.
fn is_weighted(draft: &Draft, sheet: &Sheet<'_>, is_bnf: bool, is_ebnf: bool) -> bool {
    let text = sheet.text;
    let mut brackets = sheet.alternatives().map(|(_, lexemes)| last_bracket(text, lexemes));
    let content = |at: &std::ops::Range<usize>| text[at.start + 1..at.end - 1].trim();
    // `[0,5]` and `[0.5x]` count too, so that they are refused as weights and not taken for classes.
    let is_near_miss = |it: &str| {
        !is_bnf
            && ["0,", "0.", "1,0", "1."].iter().any(|start| {
                it.strip_prefix(start).is_some_and(|rest| {
                    rest.starts_with(|it: char| it.is_ascii_digit()) && !matches!(rest, "0" | "1")
                })
            })
    };
    let is_fraction = |it: &str| (it.contains(['.', 'e']) && it.parse::<f64>().is_ok()) || is_near_miss(it);
    let is_whole = |at: std::ops::Range<usize>| {
        let (content, before) = (content(&at), &text[..at.start]);
        let is_name = content.chars().all(char::is_alphanumeric) && draft.named(content).is_none();
        (content.parse::<f64>().is_ok() && before.ends_with(' '))
            || (!is_ebnf && is_name && (before.ends_with("' ") || before.ends_with("\" ")))
    };
    let has_symbol = || sheet.alternatives().any(|(_, lexemes)| lexemes.len() > 1);
    brackets.clone().flatten().any(|at| is_fraction(content(&at)))
        || (!is_bnf && brackets.all(|at| at.is_some_and(is_whole)) && has_symbol())
}

fn textbook_or_spaced<'l>(
    draft: &mut Draft,
    text: &str,
    words: impl Iterator<Item = &'l Lexeme>,
    is_spaced: bool,
) -> Notation {
    let holds_a_head = |name: &str| {
        name.matches(char::is_uppercase).any(|letter| letter != name && draft.named(letter).is_some())
    };
    let row = draft
        .head_names()
        .find(|(name, _)| !is_spaced && name.len() <= 3 && !is_letter_like(name) && holds_a_head(name));
    if let Some((name, at)) = row.map(|(name, at)| (quoted(name), at)) {
        draft.warn(
            at,
            format!(
                "{name} is read as one nonterminal; if it is several symbols, the grammar is not context-free"
            ),
        );
    }
    let heads = || draft.head_names().map(|head| head.0);
    let all_letters = heads().all(is_letter_like);
    let no_words = heads()
        .all(|head| is_letter_like(head) || !head.contains(char::is_lowercase) && !head.starts_with('<'));
    if all_letters && !is_spaced {
        return Notation::Textbook;
    } else if !all_letters && (is_spaced || !no_words) {
        return Notation::Spaced;
    }
    // A head inside a longer row of letters is a sign of the textbook's way, unless the row is a word.
    let mut doubt = None;
    for lexeme in words.filter(|it| draft.named(it.text(text)).is_none()) {
        for row in lexeme.text(text).split(|it: char| !it.is_alphanumeric() && !"_'".contains(it)) {
            let is_head_at = |at: usize| draft.names_starting(&row[at..]).next().is_some();
            if draft.named(row).is_none()
                && !is_epsilon(row)
                && row.char_indices().any(|(at, _)| is_head_at(at))
            {
                let is_capitalized =
                    row.chars().count() > 2 && row.chars().skip(1).all(char::is_lowercase) && row.is_ascii();
                let is_acronym = row.len() > 1
                    && row.chars().all(char::is_uppercase)
                    && !row.char_indices().all(|(at, _)| is_head_at(at));
                if !is_capitalized
                    && (!is_acronym || !is_spaced && !all_letters && row.len() > 3 && is_head_at(0))
                {
                    return Notation::Textbook;
                }
                doubt = doubt.or(Some((lexeme.range(), row)).filter(|_| all_letters));
            }
        }
    }
    if let Some((at, row)) = doubt {
        draft.warn(
            at,
            format!("{} is read as one symbol; if each letter is one, use --notation textbook", quoted(row)),
        );
    }
    Notation::Spaced
}
