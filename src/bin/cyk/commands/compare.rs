//! `cyk compare`: a shortest input that one grammar accepts and another does not.

use std::ffi::OsString;
use std::io::Write;

use cyk_forest::render::{self, Format};
use cyk_forest::{Arena, Comparison, Error, Parser, Result, Sentence};

use super::generate::input_keys;
use crate::args::Common;
use crate::failure::{Failure, Status};
use crate::format;
use crate::output::Output;
use crate::query::inline;
use crate::session::Session;

/// A derivation is left out past a tree of so many nodes.
const LARGEST_TREE: usize = 300;

/// Find a shortest input that one grammar accepts and the other does not
///
/// The exit code is 1 if there is one. The options for the grammar hold for both.
#[derive(clap::Args)]
#[command(
    after_help = "Formats: text, json\n\nExample:\n  cyk compare 'S -> aSb | ε' 'S -> aT | ε, T -> Sb' --max-length 12"
)]
pub(crate) struct Compare {
    #[command(flatten)]
    common: Common,
    /// The second grammar
    other: OsString,
    /// Compare inputs of up to N tokens [default: 100, or as far as a few seconds reach]
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
}

fn write_difference(
    out: &mut impl Write,
    [own, other]: [&Parser; 2],
    (input, only_in): (&Sentence, usize),
    format: Format,
) -> Result<()> {
    let mut arena = Arena::new();
    let tree = own.parse(input.text(), &mut arena)?.first_tree()?;
    let derivation = (tree.nodes().len() <= LARGEST_TREE).then(|| tree.leftmost());
    let derivation =
        derivation.map(|it| inline("\n", |out| render::derivation(out, it, format))).transpose()?;
    if format == Format::Json {
        let (keys, derivation) = (input_keys(input), derivation.unwrap_or("null".into()));
        return Ok(writeln!(
            out,
            "{{\"differ\":true,{keys},\"only_in\":{only_in},\"derivation\":{derivation}}}"
        )?);
    }
    let [own_name, other_name] = if only_in == 1 { ["first", "second"] } else { ["second", "first"] };
    writeln!(
        out,
        "different: only the {own_name} grammar accepts {input}, and they agree on all shorter inputs\n"
    )?;
    writeln!(out, "{}", derivation.unwrap_or("The derivation is long; cyk derive shows it.".into()))?;
    if let Err(Error::Rejected(rejection)) = other.check(input.text(), &mut Arena::new()) {
        writeln!(out, "\nBy the {other_name} grammar it is {rejection}")?;
    }
    Ok(())
}

impl Compare {
    pub(crate) fn run(&self) -> Result<Status, Failure> {
        let format = format::choose(&self.common, &[Format::Text, Format::Json], "")?;
        if self.common.grammar == "-" && self.other == "-" {
            return Err(Failure::usage("the two grammars cannot both be standard input; put one in a file"));
        }
        let sessions = Session::open_two(&self.common, &self.other)?;
        let mut out = Output::open(self.common.output.as_deref())?;
        sessions[0].show_progress();
        let parsers = [&sessions[0].parser()?, &sessions[1].parser()?];
        let comparison = parsers[0].compare(parsers[1], self.max_length)?;
        match comparison {
            Comparison::Differ { ref input, only_in, .. } => {
                write_difference(
                    &mut out,
                    [parsers[only_in - 1], parsers[2 - only_in]],
                    (input, only_in),
                    format,
                )?;
                return out.finish().map(|()| Status::No);
            }
            Comparison::Same { max_length, is_complete, .. } if format == Format::Json => {
                writeln!(out, "{{\"differ\":false,\"max_length\":{max_length},\"complete\":{is_complete}}}")?;
            }
            Comparison::Same { max_length, is_complete, .. } => {
                let rest = match is_complete {
                    true => "Neither grammar has a longer sentence.",
                    false => "That proves nothing about longer ones; --max-length looks further.",
                };
                writeln!(
                    out,
                    "no difference in inputs of up to {}\n{rest}",
                    render::length(parsers[0].grammar(), max_length)
                )?;
                if parsers.iter().any(|parser| parser.grammar().has_lexer()) {
                    writeln!(
                        out,
                        "One text stood for each token of a lexer, so the patterns themselves may differ."
                    )?;
                }
            }
            _ => unreachable!("the command is built with its library"),
        }
        out.finish().map(|()| Status::Done)
    }
}
