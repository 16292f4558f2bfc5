//! Lines with arrows: which are rules, where each rule's body lies, and which are something else.

use std::ops::Range;

use crate::notation::draft::Draft;
use crate::notation::informal::directives::Directives;
use crate::notation::informal::prose;
use crate::notation::informal::quotes::exact_name;
use crate::notation::informal::scan::{ARROWS, Lexeme, Scanner, Sort, extent};
use crate::notation::informal::sheet::{Line, Sheet};
use crate::notation::source::{Fault, range_in};
use crate::text::quoted;

struct Reader<'t, 'd> {
    draft: &'d mut Draft,
    sheet: Sheet<'t>,
    /// The indent of the last rule, while lines can still continue it.
    open: Option<usize>,
    is_quoted: bool,
    /// Whether a brace has opened before a head.
    in_set: bool,
    others: Vec<Range<usize>>,
    /// The heads that stand after a body with just a space between.
    doubtful: Vec<Range<usize>>,
}

/// Finds the rules, and declares their heads and what the directives declare.
pub(crate) fn read<'t>(
    draft: &mut Draft,
    text: &'t str,
    arrows: &'static [&'static str],
) -> Result<Sheet<'t>, Fault> {
    let sheet = Sheet { text, lines: Vec::new(), lexemes: Vec::new(), declared: None, terminated: false };
    let mut reader = Reader {
        draft,
        sheet,
        open: None,
        is_quoted: false,
        in_set: false,
        others: Vec::new(),
        doubtful: Vec::new(),
    };
    let (mut scanner, mut lexemes, mut directives) =
        (Scanner::new(text, arrows), Vec::new(), Directives::default());
    while let Some(line) = scanner.line(&mut lexemes) {
        let Some(first) = lexemes.first() else { continue };
        let is_rule = lexemes.get(1).is_some_and(|it| it.sort == Sort::Arrow);
        if !is_rule && directives.take(text, &text[first.start as usize..line.end]) {
            reader.open = None;
        } else {
            reader.drop_remark(&mut lexemes);
            reader.line(line.start, &mut lexemes)?;
        }
    }
    let Reader { draft, mut sheet, others, doubtful, in_set, .. } = reader;
    let last = sheet.lines.last().map_or(0..0, |line| extent(sheet.body(line)));
    let body = text[last.clone()].trim_end_matches('.');
    if in_set && body.ends_with('}') && body.matches('}').count() > body.matches('{').count() {
        sheet.cut_last(last.start + body.len() - 1);
    }
    sheet.declared = directives.apply(draft, text)?;
    for head in doubtful {
        let (name, advice) =
            (&text[head.clone()], "start a new line for a new rule, or quote the arrow if it is a terminal");
        if text.matches(name).nth(1).is_none() {
            return Err(Fault::new(head, format!("there is a second arrow in this rule; {advice}")));
        }
        draft.warn(head, format!("a new rule for {} is taken to start here; {advice}", quoted(name)));
    }
    prose::skip_all(draft, text, &others)?;
    Ok(sheet)
}

impl Reader<'_, '_> {
    /// Cuts off a comment at the end of a line. In a textbook's rule `#` is a terminal, so there
    /// it takes what reads as prose, and gets a warning.
    fn drop_remark(&mut self, lexemes: &mut Vec<Lexeme>) {
        let text = self.sheet.text;
        let is_mark = |it: &Lexeme| {
            let (word, spaced) = (it.text(text), text[..it.start as usize].ends_with(char::is_whitespace));
            it.sort == Sort::Word
                && spaced
                && (word.starts_with("//") || (word.starts_with('#') && !word.starts_with("#x")))
        };
        let mark = lexemes.iter().skip(1).position(is_mark).map(|index| index + 1);
        self.is_quoted |= lexemes[..mark.unwrap_or(lexemes.len())].iter().any(|it| it.sort == Sort::Quoted);
        let Some(mark) = mark else { return };
        let remark = &text[extent(&lexemes[mark..])];
        let starts_alternative = matches!(lexemes[mark - 1].sort, Sort::Arrow | Sort::Bar);
        let has_bar = lexemes[mark..].iter().any(|it| it.sort == Sort::Bar);
        let is_lone_mark = matches!(remark, "#" | "//");
        if self.is_quoted && !is_lone_mark && (!has_bar || prose::is_prose(remark)) {
            lexemes.truncate(mark);
        } else if prose::is_prose(remark) && !starts_alternative && !has_bar && !remark.contains('<') {
            self.draft.warn(
                lexemes[mark].range(),
                "the rest of the line is read as a comment; if this is a terminal, quote it",
            );
            lexemes.truncate(mark);
        }
    }

    fn line(&mut self, line_start: usize, lexemes: &mut [Lexeme]) -> Result<(), Fault> {
        let text = self.sheet.text;
        let (whole, indent) = (extent(lexemes), lexemes[0].start as usize - line_start);
        let last = self.open.and(self.sheet.lines.last());
        let ending = last.map(|line| self.sheet.body(line).last().copied().unwrap_or(line.arrow));
        let is_continued = ending.is_some_and(|it| it.sort == Sort::Word && it.text(text) == "\\");
        let arrow =
            lexemes.iter().position(|it| it.sort == Sort::Arrow).filter(|_| lexemes[0].sort != Sort::Bar);
        let mut body = &lexemes[..];
        match (arrow, ending) {
            (Some(0), Some(_)) => {
                lexemes[0].sort = Sort::Bar;
                body = lexemes;
            }
            (Some(arrow), _) => {
                let left = text[whole.start..lexemes[arrow].start as usize].trim_end();
                let head = prose::head(text, left, &lexemes[..arrow], lexemes[arrow])?;
                self.in_set |= text[whole.start..head.start].contains('{');
                self.start_rule(head, lexemes[arrow]);
                self.open = Some(indent);
                body = &lexemes[arrow + 1..];
            }
            (None, Some(ending)) if is_continued => self.sheet.cut_last(ending.start as usize),
            (None, Some(_)) if lexemes[0].sort == Sort::Bar => {
                // `A ::=` with its alternatives below, each after a bar, has no empty first one.
                let is_first =
                    last.is_some_and(|line| line.body.is_empty() && line.arrow.text(text) == "::=");
                body = &lexemes[usize::from(is_first)..];
            }
            (None, Some(ending)) if self.continues(indent, ending, lexemes) => {}
            (None, _) => {
                self.open = None;
                self.others.push(whole);
                return Ok(());
            }
        }
        body.iter().try_for_each(|&lexeme| self.push(lexeme))
    }

    /// Whether a line without an arrow, and without a bar first, goes on with the rule above.
    fn continues(&self, indent: usize, ending: Lexeme, lexemes: &[Lexeme]) -> bool {
        let text = self.sheet.text;
        let is_bnf =
            self.is_quoted || self.sheet.lines.last().is_some_and(|line| line.arrow.text(text) == "::=");
        let is_indented = self.open.is_some_and(|rule| indent > rule);
        let is_unfinished = matches!(ending.sort, Sort::Bar | Sort::Arrow)
            || ending.text(text).ends_with(['(', '{', '[']) && is_bnf;
        let is_closer = is_bnf && lexemes[0].text(text).starts_with([')', '}', ']', ';']);
        let is_next_line = text[ending.end as usize..lexemes[0].start as usize].matches('\n').count() == 1;
        !prose::has_broken_arrow(&text[extent(lexemes)])
            && (is_closer
                || (is_indented && (is_bnf || is_unfinished))
                || (ending.sort == Sort::Bar && is_next_line))
    }

    fn start_rule(&mut self, head: Range<usize>, arrow: Lexeme) {
        let name = &self.sheet.text[head.clone()];
        let head = match exact_name(name) {
            Some(name) => self.draft.exact_head(&name, head),
            None => self.draft.head(name, head),
        };
        let first = self.sheet.lexemes.len();
        self.sheet.lines.push(Line { head, arrow, body: first..first });
    }

    #[inline]
    fn push(&mut self, mut lexeme: Lexeme) -> Result<(), Fault> {
        if lexeme.sort == Sort::Arrow {
            if self.next_rule(lexeme)? {
                return Ok(());
            }
            lexeme.sort = Sort::Word;
        }
        self.sheet.lexemes.push(lexeme);
        self.sheet.lines.last_mut().into_iter().for_each(|line| line.body.end += 1);
        Ok(())
    }

    /// An arrow stands in a body. Starts the next rule at the head before it, unless it is a terminal.
    fn next_rule(&mut self, arrow: Lexeme) -> Result<bool, Fault> {
        let text = self.sheet.text;
        let Some(line) = self.sheet.lines.last() else { return Ok(false) };
        let is_same_arrow = line.arrow.text(text) == arrow.text(text) && ARROWS.contains(&arrow.text(text));
        let last = self.sheet.body(line).last().filter(|it| matches!(it.sort, Sort::Word | Sort::Angle));
        let name = last.map_or("", |it| {
            if it.sort == Sort::Word {
                it.text(text).rsplit([',', ';']).next().unwrap_or("")
            } else {
                it.text(text)
            }
        });
        let before =
            if name.is_empty() { "" } else { &text[line.arrow.end as usize..range_in(text, name).start] };
        let unnumbered = prose::without_last_number(before);
        let body = unnumbered.trim_end();
        let gap = &before[body.len()..];
        let cut = line.arrow.end as usize + body.len();
        if body.ends_with([',', ';']) {
            self.sheet.terminated |= body.ends_with(';');
            self.sheet.cut_last(cut - 1);
        } else if !is_same_arrow {
            return Ok(false);
        } else if body.is_empty()
            || gap.is_empty()
            || (gap == " " && body.ends_with(crate::notation::informal::scan::BARS))
        {
            let advice =
                "put a new line or a comma between two rules, or quote the arrow if it is a terminal";
            return Err(Fault::new(arrow.range(), format!("there is a second arrow in this rule; {advice}")));
        } else {
            self.doubtful.extend((gap == " ").then(|| range_in(text, name)));
            self.sheet.cut_last(cut);
        }
        self.start_rule(range_in(text, name), arrow);
        Ok(true)
    }
}
