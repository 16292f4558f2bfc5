//! JFLAP's `.jff` files. Every character is a symbol, and the capital letters are the nonterminals.

use std::ops::Range;

use quick_xml::Reader;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::Event;

use crate::notation::draft::{Draft, is_epsilon};
use crate::notation::source::Fault;
use crate::text::quoted;

#[derive(Default)]
struct Production {
    at: Range<usize>,
    left: String,
    right: String,
}

/// The file's type with its place, and its productions.
fn parse(text: &str) -> Result<(String, Range<usize>, Vec<Production>), Fault> {
    let mut reader = Reader::from_str(text);
    let (mut kind, mut productions, mut open) = ((String::new(), 0..1), Vec::<Production>::new(), Vec::new());
    loop {
        let from = reader.buffer_position() as usize;
        let broken = |cause: &dyn std::fmt::Display| {
            Fault::new(from..from + 1, format!("the XML is broken: {cause}; save the file again from JFLAP"))
        };
        let event = reader.read_event().map_err(|error| broken(&error))?;
        let at = from..reader.buffer_position() as usize;
        let content = match &event {
            Event::Start(element) => {
                open.push(element.name().as_ref().to_vec());
                match element.name().as_ref() {
                    b"production" => productions.push(Production { at, ..Production::default() }),
                    b"type" => kind.1 = at,
                    _ => {}
                }
                continue;
            }
            Event::End(_) => {
                open.pop();
                continue;
            }
            Event::Text(content) => String::from_utf8_lossy(content).into_owned(),
            Event::CData(content) => String::from_utf8_lossy(content).into_owned(),
            Event::GeneralRef(entity) => {
                let name = String::from_utf8_lossy(entity);
                let character = entity.resolve_char_ref().map_err(|error| broken(&error))?.map(String::from);
                let unknown =
                    || Fault::new(at, format!("the entity &{name}; is not expanded; write its text out"));
                character.or(resolve_predefined_entity(&name).map(String::from)).ok_or_else(unknown)?
            }
            Event::Eof if open.is_empty() => return Ok((kind.0, kind.1, productions)),
            Event::Eof => return Err(broken(&"it ends inside an element")),
            _ => continue,
        };
        match (open.last().map(Vec::as_slice), productions.last_mut()) {
            (Some(b"type"), _) => kind.0.push_str(content.trim()),
            (Some(b"left"), Some(production)) => production.left.push_str(content.trim()),
            (Some(b"right"), Some(production)) => production.right.push_str(&content),
            _ => {}
        }
    }
}

pub(crate) fn read(draft: &mut Draft, text: &str) -> Result<(), Fault> {
    let (kind, at, productions) = parse(text)?;
    let other = match kind.as_str() {
        "grammar" => "",
        "fa" => "a finite automaton",
        "pda" => "a pushdown automaton",
        "turing" | "turingbb" => "a Turing machine",
        "mealy" | "moore" => "an automaton with output",
        "re" => "a regular expression",
        "lsystem" => "an L-system",
        _ => "something else",
    };
    if !other.is_empty() {
        return Err(Fault::new(
            at,
            format!(
                "this file holds {other}, not a JFLAP grammar; convert it to a grammar in JFLAP and save that"
            ),
        ));
    }
    let mut heads = Vec::new();
    for Production { at, left, .. } in &productions {
        if !left.parse().is_ok_and(char::is_uppercase) {
            let cause =
                format!("the left side {} is not one variable, so the grammar is unrestricted", quoted(left));
            return Err(Fault::new(at.clone(), format!("{cause}; only context-free grammars can be read")));
        }
        heads.push(draft.head(left, at.clone()));
    }
    for (Production { at, right, .. }, head) in productions.iter().zip(heads) {
        let characters = right.chars().filter(|&it| !is_epsilon(right.trim()) && it != '\n' && it != '\r');
        let body: Vec<_> =
            characters.map(|it| draft.bare(it.encode_utf8(&mut [0; 4]), at.clone(), false)).collect();
        draft.rule(head, &body, None, at.clone());
    }
    Ok(())
}
