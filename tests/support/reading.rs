//! Comparing what a text is read as with what its author meant.

use cyk_forest::{Grammar, Reading};
use pretty_assertions::assert_eq;

pub fn read(text: &str) -> Reading {
    Grammar::read(text.as_bytes(), None).unwrap_or_else(|error| panic!("{error:#}\nin {text}"))
}

/// The rules, with terminals in quotes: `S = 'a' S; S =`.
pub fn rules(grammar: &Grammar) -> String {
    let symbol = |&it| {
        if grammar.is_terminal(it) {
            format!(" '{}'", grammar.name(it))
        } else {
            format!(" {}", grammar.name(it))
        }
    };
    let rule = |it| {
        format!(
            "{} ={}",
            grammar.name(grammar.head(it)),
            grammar.body(it).iter().map(symbol).collect::<String>()
        )
    };
    grammar.rules().map(rule).collect::<Vec<_>>().join("; ")
}

#[track_caller]
pub fn assert_all_mean(texts: &[&str], expected: &str) {
    let wrong: Vec<_> =
        texts.iter().map(|text| (text, rules(&read(text).grammar))).filter(|it| it.1 != expected).collect();
    assert_eq!(wrong, []);
}

#[track_caller]
pub fn assert_means(cases: &[(&str, &str)]) {
    let wrong: Vec<_> = cases
        .iter()
        .map(|(text, meant)| (text, meant, rules(&read(text).grammar)))
        .filter(|it| *it.1 != it.2)
        .collect();
    assert_eq!(wrong, []);
}

/// Each text, the line and column of its error, and a part of the message.
#[track_caller]
pub fn assert_refused(cases: &[(&str, &str, &str)]) {
    let outcome = |text: &str| {
        Grammar::read(text.as_bytes(), None).map(|it| rules(&it.grammar)).map_err(|it| it.to_string())
    };
    let fits = |outcome: &Result<String, String>, place: &str, cause: &str| {
        outcome.as_ref().is_err_and(|it| it.starts_with(&format!("{place}: ")) && it.contains(cause))
    };
    let wrong: Vec<_> = cases
        .iter()
        .map(|case| (case, outcome(case.0)))
        .filter(|(case, outcome)| !fits(outcome, case.1, case.2))
        .collect();
    assert_eq!(wrong, []);
}
