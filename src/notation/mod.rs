//! Bytes to [`Grammar`] and back. `docs/notation.md` states the rules that this module follows.

mod draft;
mod informal;
mod source;
mod strict;
mod write;

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use draft::Draft;
use informal::style::{self as detect, Family};
use informal::tidy::latex;
use informal::{ebnf as w3c, plain, rules as lines, spaced, textbook};
use source::{Fault, Source};
use strict::{iso, jflap, yacc};

use crate::error::{Diagnostic, Error, Result};
use crate::grammar::Grammar;
use crate::text::{decode, normalize};

/// A way to write a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// `S → aSb | AB`: bodies are cut into heads by longest match, and the rest into characters.
    Textbook,
    /// `S -> NP VP | the N`: each word is a symbol. BNF and NLTK's files are spaced.
    Spaced,
    /// `list ::= item ("," item)*`: EBNF in the style of the W3C.
    Ebnf,
    /// `list = item, {",", item};`: EBNF in the style of ISO 14977.
    Iso,
    /// A Yacc or Bison file.
    Yacc,
    /// A JFLAP grammar file.
    Jflap,
}

impl fmt::Display for Notation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Textbook => "textbook",
            Self::Spaced => "spaced",
            Self::Ebnf => "ebnf",
            Self::Iso => "iso",
            Self::Yacc => "yacc",
            Self::Jflap => "jflap",
        })
    }
}

/// A grammar, and how its text was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The grammar.
    pub grammar: Grammar,
    /// The notation that it was read in.
    pub notation: Notation,
    /// What its author should look at, in file order.
    pub warnings: Vec<Diagnostic>,
}

impl Grammar {
    /// Reads a grammar file. The encoding is detected, and so is the notation unless one is given.
    pub fn read(bytes: &[u8], notation: Option<Notation>) -> Result<Reading> {
        let decoded = decode(bytes)?;
        let text = normalize(&decoded);
        if u32::try_from(text.len()).is_err() {
            return Err(crate::Limit::Size("a grammar may have at most 4 GiB of text".into()).into());
        }
        let mut source = Source::new(&text);
        let mut draft = Draft::default();
        // UTF-8 is decoded without a copy, and UTF-16 has zero bytes.
        let is_guessed = matches!(decoded, Cow::Owned(_)) && !bytes.contains(&0);
        let notation = read_into(&mut draft, &mut source, notation).map_err(|mut fault| {
            if is_guessed && !text.is_ascii() {
                fault.message += " (the file is not UTF-8 and was read as Windows-1252; if that is wrong, save it as UTF-8)";
            }
            source.error(fault)
        })?;
        if is_guessed {
            draft.note_code_page(source.text());
        }
        let (grammar, warnings) = draft.finish(&source)?;
        Ok(Reading { grammar, notation, warnings })
    }
}

fn read_into(
    draft: &mut Draft,
    source: &mut Source<'_>,
    notation: Option<Notation>,
) -> Result<Notation, Fault> {
    source.drop_markdown();
    if matches!(notation, None | Some(Notation::Textbook | Notation::Spaced | Notation::Ebnf))
        && detect::is_latex(source.text())
    {
        source.rewrite(latex::rewrite(source.text())?);
    }
    let text = source.text();
    match detect::family(text, notation) {
        Family::Jflap => jflap::read(draft, text).map(|()| Notation::Jflap),
        Family::Yacc => yacc::read(draft, text).map(|()| Notation::Yacc),
        Family::Iso => iso::read(draft, text).map(|()| Notation::Iso),
        Family::Lines(arrows) => {
            let mut sheet = lines::read(draft, text, arrows)?;
            sheet.drop_equation_numbers();
            let style = detect::style(draft, &sheet, notation);
            sheet.drop_end_marks(draft, style.quotes);
            match style.notation {
                Notation::Ebnf => w3c::read(draft, &sheet, style),
                Notation::Textbook => plain::read(draft, &sheet, style, textbook::cut),
                _ => plain::read(draft, &sheet, style, spaced::cut),
            }
            .map(|()| style.notation)
        }
    }
}

/// Reads a grammar in any notation, and drops the warnings.
impl FromStr for Grammar {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(Self::read(text.as_bytes(), None)?.grammar)
    }
}
