//! The notations, by name.

use std::fmt;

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
    /// A grammar as NLTK reads or prints it, with no guess: every bare name is a nonterminal.
    Nltk,
}

impl Notation {
    pub(super) const NAMES: [(&str, Self); 7] = [
        ("textbook", Self::Textbook),
        ("spaced", Self::Spaced),
        ("ebnf", Self::Ebnf),
        ("iso", Self::Iso),
        ("yacc", Self::Yacc),
        ("jflap", Self::Jflap),
        ("nltk", Self::Nltk),
    ];
}

impl fmt::Display for Notation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMES.iter().find(|it| it.1 == *self).map_or("", |it| it.0))
    }
}
