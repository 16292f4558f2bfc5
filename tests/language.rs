//! The questions without an input: sentences, comparison, ambiguity and determinism.

mod support;

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use cyk_forest::{Arena, Comparison, Draw, Error, Limit, Limits, Parser, Proof, SymbolId, Verdict};
use pretty_assertions::assert_eq;
use proptest::prelude::*;
use support::lalr::{Declarations, Lalr, first, reached};
use support::oracle::{Oracle, Rules, words};
use support::{count_with, grammars, parser, sample, seeded};

const LONG: Duration = Duration::from_secs(60);

fn language(rules: &Rules, longest: usize) -> Vec<String> {
    let mut sentences: Vec<String> =
        words(longest).filter(|word| Oracle::new(rules, word).accepts()).collect();
    sentences.sort_by_key(|word| (word.len(), word.clone()));
    sentences
}

fn listed(parser: &Parser, longest: Option<usize>, most: usize) -> Vec<String> {
    parser.sentences(longest).unwrap().take(most).map(|it| it.unwrap().text().into()).collect()
}

fn drawn(parser: &Parser, draw: Draw, size: usize) -> Vec<String> {
    parser.random_sentences(draw, 7).unwrap().take(size).map(|it| it.unwrap().text().into()).collect()
}

/// An ambiguous input that has been checked, the name of a proof, or `?`.
fn answer(grammar: &str, max_length: Option<usize>) -> String {
    let (parser, mut arena) = (parser(grammar), Arena::new());
    match parser.ambiguity(max_length, LONG, &mut arena).unwrap() {
        Verdict::Ambiguous(example) => {
            assert!(!["0", "1"].contains(&&*count_with(&parser, example.input.text())));
            example.input.text().into()
        }
        Verdict::Unambiguous { proof, .. } => proof.to_string(),
        _ => "?".into(),
    }
}

fn difference(first: &str, second: &str) -> Option<(String, usize)> {
    match parser(first).compare(&parser(second), Some(8)).unwrap() {
        Comparison::Differ { input, only_in, .. } => Some((input.text().into(), only_in)),
        _ => None,
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn sentences_come_in_order_and_draws_are_sentences(rules in grammars()) {
        let (parser, expected) = (parser(&rules.text()), language(&rules, 6));
        prop_assert_eq!(&listed(&parser, Some(6), usize::MAX), &expected);
        prop_assert_eq!(&listed(&parser, None, expected.len()), &expected);
        for length in 0..=5 {
            if expected.iter().any(|word| word.len() == length) {
                prop_assert!(drawn(&parser, Draw::Length(length), 10).iter().all(|word| word.len() == length && expected.contains(word)));
            } else {
                prop_assert!(matches!(parser.random_sentences(Draw::Length(length), 0), Err(Error::NoSuchTree(_))));
            }
        }
        if parser.grammar().analyze().finite {
            prop_assert!(parser.sentences(None).unwrap().take(100_000).count() < 100_000);
        }
    }

    #[test]
    fn a_difference_is_a_shortest_one(rules in grammars(), other in grammars(), kept in 0..10usize) {
        // Half of the pairs differ in one rule, or not at all.
        let other = if kept % 2 == 0 { other } else { Rules::new(rules.0.iter().take(kept).chain(&other.0[..kept / 6]).cloned().collect()) };
        let languages = [&rules, &other].map(|it| BTreeSet::from_iter(language(it, 5)));
        let shortest = languages[0].symmetric_difference(&languages[1]).map(String::len).min();
        match parser(&rules.text()).compare(&parser(&other.text()), Some(5)).unwrap() {
            Comparison::Differ { input, only_in, .. } => {
                prop_assert_eq!(Some(input.text().len()), shortest);
                prop_assert!(languages[only_in - 1].contains(input.text()) && !languages[2 - only_in].contains(input.text()));
            }
            Comparison::Same { is_complete, .. } => {
                prop_assert_eq!(shortest, None);
                prop_assert!(!is_complete || language(&rules, 7).len() == languages[0].len());
            }
            _ => unreachable!(),
        }
    }

    #[test]
    fn each_of_the_three_answers_is_true(rules in grammars()) {
        let has_two = |word: &str| Oracle::new(&rules, word).count().is_none_or(|count| count > 1);
        let shortest = words(7).find(|word| has_two(word)).map(|word| word.len());
        let (parser, mut arena) = (parser(&rules.text()), Arena::new());
        match parser.ambiguity(Some(12), LONG, &mut arena).unwrap() {
            Verdict::Ambiguous(example) => {
                prop_assert!(has_two(example.input.text()) && example.is_shortest);
                prop_assert_eq!(Some(example.input.text().len()).filter(|&it| it <= 7), shortest);
            }
            Verdict::Unambiguous { proof, .. } => {
                prop_assert_eq!(shortest, None);
                prop_assert_eq!(proof == Proof::Empty, parser.grammar().analyze().empty);
            }
            Verdict::Unknown(searched) => {
                prop_assert_eq!((shortest, searched.least_length), (None, 13));
                prop_assert_eq!(searched.conflicts.unwrap().count, Lalr::new(&rules, &Declarations::default()).conflicts());
            }
            _ => unreachable!(),
        }
    }

    #[test]
    fn first_follow_and_the_conflicts_are_as_defined(rules in grammars()) {
        let parser = parser(&rules.text());
        let (grammar, found) = (parser.grammar(), parser.determinism().unwrap());
        let live: Vec<_> = reached(&rules, |_| true).into_iter().map(|rule| &rules.0[rule]).collect();
        let mut follow = BTreeSet::from([('S', '$')]);
        let predicts = |head: char, row: &str, follow: &BTreeSet<(char, char)>| {
            let mut set = first(&rules, row);
            if set.remove(&'ε') {
                set.extend(follow.iter().filter(|it| it.0 == head).map(|it| it.1));
            }
            set
        };
        for (head, body) in live.iter().cycle().take(5 * live.len()) {
            for (at, symbol) in body.char_indices() {
                follow.extend(predicts(*head, &body[at + 1..], &follow).into_iter().map(|it| (symbol, it)));
            }
        }
        let letters = |symbols: &[SymbolId], mark: Option<char>| symbols.iter().flat_map(|&it| grammar.name(it).chars()).chain(mark).collect::<BTreeSet<_>>();
        let mut ll1 = 0;
        for sets in &found.lookaheads {
            let (name, head) = (grammar.name(sets.symbol), grammar.name(sets.symbol).parse().unwrap());
            prop_assert_eq!(letters(&sets.first, sets.is_nullable.then_some('ε')), first(&rules, name));
            prop_assert_eq!(letters(&sets.follow, sets.can_end.then_some('$')), predicts(head, "", &follow));
            let ways = |token| live.iter().filter(|it| it.0 == head && predicts(head, &it.1, &follow).contains(&token)).count();
            ll1 += "ab$".chars().filter(|&token| ways(token) > 1).count();
            // It is left-recursive if a new terminal that it derives can start one of its other rules.
            let marked = Rules(rules.0.iter().cloned().chain([(head, "!".into())]).collect());
            let recurs = rules.0.iter().any(|it| it.0 == head && first(&marked, &it.1).contains(&'!'));
            prop_assert_eq!(found.left_recursive.contains(&sets.symbol), recurs);
        }
        prop_assert_eq!((found.ll1.count, found.lalr1.count), (ll1, Lalr::new(&rules, &Declarations::default()).conflicts()));
    }
}

/// Fails unless each sentence comes within four standard deviations of its share.
#[track_caller]
fn assert_shares(sentences: Vec<String>, shares: &[(&str, f64)]) {
    let (size, mut counts) = (sentences.len() as f64, BTreeMap::new());
    sentences.into_iter().for_each(|it| *counts.entry(it).or_insert(0.0) += 1.0);
    for &(sentence, share) in shares {
        let count: f64 = counts.get(sentence).copied().unwrap_or(0.0);
        assert!(
            (count - size * share).abs() <= 4.0 * (size * share * (1.0 - share)).sqrt(),
            "{sentence} in {counts:?}"
        );
    }
}

#[test]
fn draws_are_uniform_over_trees_or_follow_the_weights() {
    let draws = |grammar, draw| drawn(&parser(grammar), draw, 8000);
    assert_shares(
        draws("S -> SS | a | bbb | bAb, A -> c | CC, C -> c | ε", Draw::Length(3)),
        &[("aaa", 2. / 8.), ("bbb", 1. / 8.), ("bcb", 3. / 8.), ("abb", 1. / 8.)],
    );
    assert_shares(draws("s ::= [a-d] | 'x'", Draw::Length(1)), &[("x", 0.5), ("b", 0.125)]);
    // Its finite trees weigh 1/3 in all.
    let growing = "S -> SS [0.75] | a [0.25]";
    assert_shares(draws(growing, Draw::Weighted(None)), &[("a", 0.75), ("aa", 9. / 64.)]);
    assert_shares(draws(growing, Draw::Weighted(Some(2))), &[("a", 16. / 19.), ("aa", 3. / 19.)]);
    assert!(matches!(
        parser("S -> SS [1.0] | a [1.0]").random_sentences(Draw::Weighted(None), 0),
        Err(Error::NoSum(_))
    ));
    assert!(parser("S -> S | a").random_sentences(Draw::Length(1), 0).unwrap().skips_cycles());
}

#[test]
fn a_class_gives_each_of_its_characters_and_an_alias_no_second_sentence() {
    let all = |grammar| listed(&parser(grammar), None, 20).join(",");
    assert_eq!(all("s ::= [a-c] | [b-e] | 'b' 'z'"), "a,b,c,d,e,bz");
    assert_eq!(all("%token PLUS \"+\"\n%%\ns: PLUS | 'x' \"+\";"), "PLUS,x PLUS");
    assert_eq!(all("S -> 'New York' | 'New' 'York'"), "New York");
    assert_eq!(difference("s ::= [a-m] | [n-z]", "s ::= [a-z]"), None);
    assert_eq!(difference("s ::= [a-z]", "s ::= [a-p] | [r-z]"), Some(("q".into(), 1)));
    assert_eq!(
        difference("S -> aSb | ab", "S -> 'a' S 'b' | 'a' 'b' | 'a' 'b' 'ab'"),
        Some(("a b ab".into(), 2))
    );
    assert_eq!(
        difference("S -> N N, N -> 'ox' | 'elk' | 'yak'", "S -> N M, N -> M | 'yak', M -> 'ox' | 'elk'"),
        Some(("elk yak".into(), 1))
    );
}

#[test]
fn under_a_lexer_sentences_are_texts_that_lex_back() {
    let modes = "%lex DEFAULT_MODE /[a-z]+/ ID\n%lex DEFAULT_MODE /</ OPEN push IN\n%lex DEFAULT_MODE /#[^\\n]*\\n/ %skip\n\
        %lex DEFAULT_MODE /\"/ %more push TEXT\n%lex TEXT /\"/ STRING pop\n%lex TEXT /./ %more\n\
        %lex IN /[0-9]+/ NUM\n%lex IN />/ CLOSE pop\nitems -> item | item items\nitem -> ID | STRING | OPEN NUM CLOSE";
    let shadowed = "%token ID /[a-c]+/\nlist -> ID | 'a' | 'b' | 'c' | list ID";
    for grammar in [&sample("json.cfg"), &sample("Call.g4"), modes, shadowed] {
        let parser = parser(grammar);
        let sentences = parser
            .sentences(None)
            .unwrap()
            .take(60)
            .chain(parser.random_sentences(Draw::UpTo(None), 1).unwrap().take(60));
        let check = |sentence: cyk_forest::Sentence| {
            assert_eq!(parser.tokenize(sentence.text()).unwrap(), sentence.tokens().collect::<Vec<_>>());
            parser.check(sentence.text(), &mut Arena::new()).unwrap();
        };
        assert_eq!(sentences.map(Result::unwrap).map(check).count(), 120);
    }
    // `item` has 1, 1 and 1 rows of 1, 1 and 3 tokens: 2, 4 and 9 sentences of the lengths 1 to 3.
    assert_eq!(listed(&parser(modes), Some(3), 100).len(), 15);
}

#[test]
fn each_proof_has_its_name() {
    assert_eq!(answer("E -> E+T | T, T -> (E) | i", None), "LALR(1)");
    assert_eq!(answer("S -> Ab | Bc, A -> Aa | ε, B -> Ba | ε", None), "LALR(1) from the right");
    assert_eq!(
        answer("S -> aaAaa | baBab, A -> x, B -> x, S -> aaBab | baAaa | abAaa, S -> abBba", None),
        "LALR(1) from the right"
    );
    assert_eq!(
        answer(
            "S -> aaAaa | aaBab | baCaa | baDba, A -> x, B -> x, C -> y, D -> z, S -> aaEaa, E -> y",
            None
        ),
        "exhaustion"
    );
    assert_eq!(answer("S -> aS, A -> AA | a", None), "empty language");
    assert_eq!(answer("S -> aSa | bSb | ε", Some(8)), "?");
}

#[test]
fn terminals_that_match_the_same_text_get_no_proof() {
    assert_eq!(answer("s ::= [a-z] | 'k'", None), "k");
    assert_eq!(answer("%split chars\nS -> 'ab' 'c' | 'a' 'bc'", None), "abc");
    assert_eq!(answer("S -> 'ab' 'c' | 'a' 'bc'", None), "abc");
    assert_eq!(answer("S -> 'in' 'New York' | 'in New' 'York'", None), "in New York");
    assert_eq!(answer("%token END 0\n%%\ns: 'a' | 'a' END;", None), "a");
    assert_eq!(answer("s ::= [a-z]+ '=' ([a-f] | [0-9])+", None), "LALR(1)");
    assert_eq!(
        answer(
            "%token ID /[a-z]+/\n%token NAME /[a-z]+/\ns -> ID | one | two\none -> NAME\ntwo -> NAME",
            Some(5)
        ),
        "?"
    );
}

#[test]
fn an_ambiguity_far_past_the_exhaustive_search_is_found() {
    let operators: String = "+-*/%&".chars().map(|it| format!(" | e '{it}' 'f{it}' '(' e ')'")).collect();
    let grammar = |rest: &str| {
        format!("e -> 'x' | '(' e ')' | '[' e e ']' | '<' e e e '>'{operators}\n{rest}")
            .replace("e -> 'x'", "s -> e\ne -> 'x'")
    };
    let padding = "'p' e 'q' ".repeat(8);
    let dangling = grammar(&format!("s -> 'if' {padding} s | 'if' {padding} s 'else' s"));
    assert_eq!(answer(&dangling, None).split(' ').count(), 2 * 25 + 3);
}

#[test]
fn a_repetition_is_no_left_recursion() {
    let found = parser("list ::= '[' (item (',' item)*)? ']'\nitem ::= 'x'+ | list").determinism().unwrap();
    assert_eq!((found.left_recursive.len(), found.ll1.count, found.lalr1.count), (0, 0, 0));
    assert_eq!(
        parser("list ::= 'x'* 'x'").determinism().unwrap().ll1.kinds[0].to_string(),
        "before x:  list → … x …  or  leave 'x'*"
    );
}

#[test]
fn every_question_obeys_the_limits() {
    let limits = Limits::new();
    let parser = parser("%left a\nS -> aSa | bSb | SaS | ε").with_limits(&limits);
    limits.cancel();
    let outcomes = [
        parser.sentences(None).map(drop),
        parser.random_sentences(Draw::Length(500), 0).map(drop),
        parser.compare(&parser, None).map(drop),
        parser.ambiguity(None, LONG, &mut Arena::new()).map(drop),
        parser.determinism().map(drop),
        parser.with_precedence().map(drop),
    ];
    assert!(outcomes.iter().all(|it| matches!(it, Err(Error::Limit(Limit::Cancelled)))), "{outcomes:?}");
    let small = support::parser("S -> aS | bS | ε").with_limits(&Limits::new().max_memory(1 << 20));
    assert!(matches!(small.sentences(None).unwrap().last(), Some(Err(Error::Limit(Limit::Memory(_))))));
}
