//! Each command's output, JSON keys and exit codes.

use std::io::Read;

use pretty_assertions::assert_eq;
use serde_json::json;

use crate::support::command::{command, cyk, cyk_with};
use crate::{CATALAN, LADDER};

#[test]
fn the_ladder_has_the_textbooks_derivation_count_and_top_cell() {
    let derivation = "S ⇒ AB ⇒ XAB ⇒ aAB ⇒ aaB ⇒ aaVW ⇒ aaZZW ⇒ aabZW ⇒ aabbW ⇒ aabbYY ⇒ aabbcY ⇒ aabbcc\n";
    assert_eq!(cyk(&["derive", LADDER, "aabbcc"]).out, derivation);
    assert_eq!(cyk(&["count", LADDER, "aabbcc"]).out, "2\n");
    let table = cyk(&["table", LADDER, "aabbcc", "--format", "json"]).json();
    let top = json!({"start": 0, "end": 6, "symbols": ["S", "B", "W"], "in_parse": ["S"]});
    assert_eq!(table["cells"].as_array().unwrap().last(), Some(&top));
}

#[test]
fn json_has_the_documented_shapes() {
    let json = |command: &str| cyk(&[command, "S → aB, B → ε", "a", "--format", "json"]).json();
    let tree = json!({"symbol": "S", "span": [0, 1], "children": [{"token": "a"}, {"symbol": "B", "span": [1, 1], "children": []}]});
    let derivation = json!({"forms": [["S"], ["a", "B"], ["a"]], "rules": ["S → aB", "B → ε"]});
    assert_eq!((json("trees"), json("derive")), (tree.clone(), derivation.clone()));
    assert_eq!(
        json("parse"),
        json!({"accepted": true, "count": "1", "derivation": derivation, "trees": [tree]})
    );
    assert_eq!(
        (json("check"), json("count")),
        (json!({"accepted": true}), json!({"accepted": true, "count": "1"}))
    );
    assert_eq!(
        (json("ambiguity"), json("pump")),
        (json!({"ambiguous": false, "places": []}), json!({"pumpable": false}))
    );
    let nodes = json!([
        {"id": 0, "symbol": "S", "span": [0, 1], "alternatives": [{"rule": "S → aB", "children": [1, 2]}]},
        {"id": 1, "token": "a", "span": [0, 1]},
        {"id": 2, "symbol": "B", "span": [1, 1], "alternatives": [{"rule": "B → ε", "children": []}]},
    ]);
    assert_eq!(json("forest"), json!({"tokens": ["a"], "root": 0, "nodes": nodes}));
}

#[test]
fn a_rejection_names_the_token_and_what_could_have_come() {
    let outcome = cyk(&["check", "samples/english.cfg", "the saw a fox"]);
    let reason = "rejected: \"saw\" cannot follow \"the\" (token 2)\n  the saw a fox\n      ^^^\n  expected one of: café, fox, hill, lens\n";
    assert_eq!((outcome.code, outcome.out.as_str(), outcome.err.as_str()), (1, "rejected\n", reason));
    cyk(&["derive", CATALAN, "aab"]).assert_fails(1, "\"b\" is not a terminal of the grammar (token 3)");
    cyk(&["trees", "S → aSb | ab", "aab"]).assert_fails(1, "ends too early");
    cyk(&["count", "S → aS", "a"]).assert_fails(1, "no sentence at all");
}

#[test]
fn a_start_that_was_only_guessed_is_questioned() {
    cyk(&["check", "A → a, S → AA", "aa"]).assert_fails(1, "try --start S");
    assert_eq!(cyk(&["check", "A → a, S → AA", "aa", "--start", "S"]).code, 0);
    assert!(!cyk(&["check", "A → a, S → AA", "aa", "--start", "A"]).err.contains("--start"));
}

#[test]
fn bad_usage_exits_with_2_and_says_what_would_work() {
    let cases: [(&[&str], &str); 15] = [
        (&["count", "missing.cfg", "a"], "missing.cfg: no such file"),
        (&["count", "S → a\nA b", "a"], "<argument>:2:1: "),
        (&["count", CATALAN], "--file or --lines"),
        (&["count", CATALAN, "--fiel"], "no option --fiel"),
        (&["count", CATALAN, "a", "--start", "T"], "choose one of: S"),
        (&["count", CATALAN, "a", "--format", "dot"], "text, json"),
        (&["count", CATALAN, "a", "--max-memory", "lots"], "200M"),
        (&["count", "-", "-"], "both be standard input"),
        (&["trees", CATALAN, "a", "--index", "0"], "from 1"),
        (&["trees", CATALAN, "aaaa", "--index", "6"], "has 5 trees"),
        (&["trees", CATALAN, "a", "--all", "--best"], "cannot be used with"),
        (&["trees", CATALAN, "a", "--seed", "1"], "--sample"),
        (&["trees", "S → S | a", "a", "--sample", "1", "--seed", "1"], "infinitely many"),
        (&["ambiguity", CATALAN, "a", "--max-length", "3"], "cannot be used with"),
        (
            &["forest", CATALAN, "a", "-o", "f.png"],
            "cyk forest 'S → SS | a' a --format dot | dot -Tpng -o f.png",
        ),
    ];
    cases.iter().for_each(|(arguments, message)| cyk(arguments).assert_fails(2, message));
}

#[test]
fn an_input_may_start_with_a_hyphen_or_come_from_standard_input() {
    assert_eq!(cyk(&["count", "E → -E | i", "--i"]).out, "1\n");
    assert_eq!(cyk_with(&["count", CATALAN, "-"], "aaaa\n").out, "5\n");
    assert_eq!(cyk_with(&["count", "-", "aaaa"], CATALAN).out, "5\n");
}

#[test]
fn trees_stop_at_100_and_say_how_many_are_left() {
    let outcome = cyk(&["trees", CATALAN, "aaaaaaa", "--format", "bracket"]);
    assert!(outcome.out.lines().count() == 100 && outcome.err.starts_with("32 more trees"), "{outcome:?}");
    assert_eq!(cyk(&["trees", CATALAN, "aaaaaaa", "--format", "bracket", "--all"]).out.lines().count(), 132);
    assert!(cyk(&["trees", "S → S | a", "a", "--limit", "2"]).err.starts_with("infinitely many more trees"));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let input = "a".repeat(60);
    for arguments in
        [&["trees", "--all"][..], &["trees", "--all", "--format", "dot"], &["forest"], &["table", "--steps"]]
    {
        let mut child = command(&[arguments, &[CATALAN, &input]].concat()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()), "{arguments:?}");
    }
}

#[test]
fn parse_shows_the_most_probable_tree_of_a_weighted_grammar() {
    let outcome = cyk(&["parse", "S → A [0.2] | B [0.8], A → a [1.0], B → a [0.5] | b [0.5]", "a"]);
    assert_eq!(
        outcome.out,
        "accepted: 2 trees\n\nS ⇒ B ⇒ a\n\nprobability 0.4 (log -0.916291)\nS\n└─ B ─ a\n"
    );
}

#[test]
fn the_search_finds_the_dangling_else_or_says_how_far_it_looked() {
    let found = cyk(&["ambiguity", "samples/statements.y", "--format", "json"]);
    assert_eq!(
        (found.code, &found.json()["input"]),
        (1, &json!(["IF", "ID", "THEN", "IF", "ID", "THEN", "ID", "ELSE", "ID"]))
    );
    assert_ne!(found.json()["trees"][0], found.json()["trees"][1]);
    let none = cyk(&["ambiguity", "E → E+T | T, T → (E) | i", "--max-length", "11", "--format", "json"]);
    assert_eq!(
        (none.code, &none.json()["ambiguous"], &none.json()["max_length"]),
        (0, &json!(false), &json!(11))
    );
}

#[test]
fn places_with_the_same_competing_rules_are_grouped_and_cycles_named() {
    let places = cyk(&["ambiguity", "samples/expression.cfg", "(i+i*i)+(i+i*i)", "--format", "json"]).json();
    assert_eq!(places["places"].as_array().unwrap().len(), 1);
    assert_eq!(
        (&places["places"][0]["rules"], &places["places"][0]["spans"]),
        (&json!(["E → E+E", "E → E*E"]), &json!([[1, 6], [9, 14]]))
    );
    assert!(
        cyk(&["ambiguity", "S → xA, A → BC | a, B → A, C → ε", "xa"]).out.contains("the cycle A ⇒⁺ B ⇒⁺ A")
    );
}

#[test]
fn a_forest_as_a_grammar_has_the_same_count() {
    let cases = [
        ("s ::= 'a'* 'a'*", "aaa", "4"),
        ("S → AAAAAA, A → a | aa", "aaaaaaaaa", "20"),
        ("samples/json.cfg", "[1, \"a\"]", "1"),
        ("%split chars\nS → SS | 'a' | 'aa'", "aaa", "4"),
    ];
    for (grammar, input, count) in cases {
        let forest = cyk(&["forest", grammar, input, "--format", "grammar"]).out;
        assert_eq!(cyk_with(&["count", "-", input], &forest).out.trim(), count, "{forest}");
    }
}

#[test]
fn penn_brackets_quote_nothing_and_mark_a_rejected_line() {
    let grammar = r#"S -> '(' A ')' | 'New York' '"' | '\\', A -> ε"#;
    let outcome =
        cyk_with(&["trees", grammar, "--lines", "-", "--format", "penn"], "( )\nx\nNew York \"\n\\\n");
    assert_eq!(outcome.out, "(S -LRB- (A) -RRB-)\n(())\n(S New_York \")\n(S \\ )\n");
}

#[test]
fn the_optional_value_of_best_does_not_swallow_the_input() {
    let trees = |arguments: &[&str]| cyk(&[&["trees", "--format", "bracket"], arguments].concat());
    let grammar = "S -> SS | a | 1";
    for arguments in [&[grammar, "--best", "aaa"], &["--best", grammar, "aaa"], &[grammar, "--best", "111"]] {
        assert_eq!(trees(arguments).out.lines().count(), 1, "{arguments:?}");
    }
    for arguments in [&[grammar, "--best", "3", "1111"], &[grammar, "1111", "--best", "3"]] {
        assert_eq!(trees(arguments).out.lines().count(), 3, "{arguments:?}");
    }
    trees(&[grammar, "aaa", "--best", "many"]).assert_fails(2, "whole number");
}

#[test]
fn cutting_a_word_under_a_weighted_grammar_gets_a_warning() {
    let grammar = "S -> 'no' '.' [0.5] | 'no' '!' [0.5]";
    let (cut, whole) = (cyk(&["count", grammar, "no."]), cyk(&["count", grammar, "no ."]));
    assert!(cut.out == "1\n" && cut.err.contains("\"no.\"") && cut.err.contains("--split spaces"), "{cut:?}");
    assert_eq!((whole.out.as_str(), whole.err.as_str()), ("1\n", ""));
    assert!(cyk_with(&["count", grammar, "--lines", "-"], "no .\nno!\n").err.starts_with("warning: line 2:"));
    cyk(&["count", grammar, "no.", "--split", "spaces"]).assert_fails(1, "not a terminal");
}
