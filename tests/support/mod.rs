//! What the test files share.
#![allow(dead_code, unreachable_pub)]

#[cfg(feature = "cli")]
pub mod command;
pub mod lalr;
pub mod oracle;
pub mod reading;

use cyk_forest::{Arena, Engine, Error, Grammar, Parser};
use oracle::Rules;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub fn seeded(cases: u32) -> ProptestConfig {
    let more = std::env::var("CYK_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    ProptestConfig {
        cases: cases * more,
        rng_seed: RngSeed::Fixed(2009),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Small grammars thick with ε-rules, unit rules and cycles. Some have few, so that many forests are finite.
pub fn grammars() -> impl Strategy<Value = Rules> {
    let head = || prop::sample::select(vec!['S', 'S', 'A', 'A', 'B', 'C']);
    let thick = prop_oneof![2 => "", 3 => "[SABC]", 3 => "[ab]", 5 => "[SABab]{2}", 3 => "[SABCab]{3,4}"];
    let thin = prop_oneof![1 => "", 1 => "[ABC]", 6 => "[ab]", 6 => "[SAab]{2}", 5 => "[SSABab]{3,4}"];
    prop_oneof![prop::collection::vec((head(), thick), 2..9), prop::collection::vec((head(), thin), 3..10)]
        .prop_map(Rules::new)
}

pub fn parser(grammar: &str) -> Parser {
    Parser::new(&grammar.parse::<Grammar>().unwrap_or_else(|error| panic!("{error:#}\nin {grammar}")))
}

/// A parser for each engine. The last two have so little room that the plain sweep takes over, in a short input or after some.
pub fn parsers(grammar: &str) -> Vec<Parser> {
    let engines = [
        Engine::Plain,
        Engine::Dense,
        Engine::Remembered(usize::MAX),
        Engine::Remembered(1500),
        Engine::Remembered(11_000),
    ];
    engines.map(|engine| parser(grammar).with_engine(engine)).into()
}

/// The count as `cyk count` prints it.
pub fn count_with(parser: &Parser, input: &str) -> String {
    match parser.parse(input, &mut Arena::new()) {
        Ok(forest) => forest.count().unwrap().to_string(),
        Err(Error::Rejected(_)) => "0".into(),
        Err(error) => panic!("{error}"),
    }
}

pub fn count(grammar: &str, input: &str) -> String {
    count_with(&parser(grammar), input)
}

pub fn sample(name: &str) -> String {
    std::fs::read_to_string(format!("{}/samples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}
