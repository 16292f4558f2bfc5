//! `--precedence`, `ambiguity` without an input, `generate` and `compare` at the command line.

use pretty_assertions::assert_eq;
use serde_json::json;

use crate::support::command::{cyk, cyk_with};

const OPERATORS: &str = "%nonassoc <\n%left +\n%left *\nE -> E<E [0.1] | E+E [0.2] | E*E [0.2] | i [0.5]";

#[test]
fn every_command_takes_precedence_and_warns_without_it() {
    for command in
        ["parse", "check", "count", "probability", "derive", "trees", "forest", "table", "ambiguity", "pump"]
    {
        let outcome = cyk(&[command, OPERATORS, "i+i*i+i+i", "--precedence"]);
        assert_eq!((outcome.code, outcome.err.as_str()), (0, ""), "{command}");
        cyk(&[command, OPERATORS, "i<i<i", "--precedence"]).assert_fails(1, "%nonassoc < (line 1)");
        assert!(cyk(&[command, OPERATORS, "i"]).err.contains("--precedence"));
    }
    assert_eq!(
        cyk_with(&["count", OPERATORS, "--lines", "-", "--precedence"], "i+i+i\ni<i<i\n").out,
        "1\n0\n"
    );
    let prefixes =
        cyk(&["check", OPERATORS, "i<i", "--prefixes", "--precedence", "--format", "json"]).json_lines();
    assert_eq!(prefixes[2]["expected"], json!(["*", "+"]));
    assert_eq!(cyk(&["ambiguity", OPERATORS, "--precedence", "--format", "json"]).json()["proof"], "LALR(1)");
    assert_eq!(cyk(&["analyze", OPERATORS, "--precedence", "--format", "json"]).json()["lalr1"], true);
    assert!(!cyk(&["generate", OPERATORS, "--precedence", "--max-length", "5"]).out.contains("i<i<i"));
    let normal = cyk(&["cnf", OPERATORS, "--precedence"]).out;
    assert_eq!(cyk(&["count", &normal, "i+i*i+i"]).out, "1\n");
    assert_eq!(cyk(&["compare", OPERATORS, &normal, "--precedence", "--max-length", "7"]).code, 0);
    assert!(cyk(&["count", "S -> a", "a", "--precedence"]).err.contains("no precedence is declared"));
}

#[test]
fn an_ambiguous_input_with_line_ends_is_shown_so_that_it_can_be_pasted() {
    let grammar = "%token WORD /[a-z]+/\n%token NL /\\n/\ntext -> text NL text | WORD";
    let found = cyk(&["ambiguity", grammar, "--format", "json"]).json();
    assert_eq!((&found["shortest"], &found["proof"]), (&json!(true), &json!(null)));
    assert_eq!(cyk(&["count", grammar, found["text"].as_str().unwrap()]).out, "2\n");
    assert!(cyk(&["ambiguity", grammar]).out.starts_with("ambiguous: $'a \\n a \\n a' has 2 trees"));
}

#[test]
fn an_answer_says_what_it_has_not_looked_at() {
    let unreached = cyk(&["ambiguity", "S -> a, E -> E+E | i"]);
    assert!(
        unreached.code == 0 && unreached.out.contains("never leads to them; see --start:\n  E"),
        "{unreached:?}"
    );
    assert!(cyk(&["ambiguity", "S -> SS"]).out.contains("the language is empty"));
    let open = cyk(&["ambiguity", "S -> aSa | bSb | ε", "--search-time", "0.3s", "--format", "json"]).json();
    assert_eq!((&open["ambiguous"], &open["proof"]), (&json!(false), &json!(null)));
    let bounded = cyk(&["ambiguity", "E -> E+E | i", "--max-length", "4"]);
    assert!(
        bounded.code == 0 && bounded.out.contains("up to 4 tokens") && bounded.out.contains("--max-length 5"),
        "{bounded:?}"
    );
    cyk(&["ambiguity", "S -> aSa | bSb | ε", "--timeout", "0.2s"]).assert_fails(3, "--timeout");
}

#[test]
fn generate_picks_its_sentences_by_the_options() {
    let lines =
        |options: &[&str]| cyk(&[&["generate", "S -> aS | bS | ε"], options].concat()).out.lines().count();
    assert_eq!(
        [lines(&[]), lines(&["--limit", "7"]), lines(&["--max-length", "6"]), lines(&["--sample", "3"])],
        [100, 7, 127, 3]
    );
    let all = cyk(&["generate", "S -> ab | ε", "--all", "--format", "json"]);
    assert_eq!(
        (all.json_lines(), all.err),
        (vec![json!({"input": []}), json!({"input": ["a", "b"]})], String::new())
    );
    assert!(
        cyk(&["generate", "S -> aS | a", "--sample", "1", "--length", "3"])
            .err
            .contains("all trees of a length are equally likely")
    );
    cyk(&["generate", "S -> aSb | ε", "--sample", "1", "--length", "3"])
        .assert_fails(2, "no sentence has 3 tokens");
    cyk(&["generate", "S -> a", "--sample", "1", "--weighted"]).assert_fails(2, "no weights");
    cyk(&["generate", "S -> aS"]).assert_fails(0, "no sentence");
    let folder = tempfile::tempdir().unwrap();
    cyk(&["generate", "S -> aS | a", "--all", "-o", folder.path().join("all").to_str().unwrap()])
        .assert_fails(2, "never end");
}

#[test]
fn compare_names_the_grammar_or_the_length() {
    let compare = |other| cyk(&["compare", "S -> aSb | ε", other, "--format", "json", "--max-length", "9"]);
    let (different, same) = (compare("S -> aSb | ab"), compare("S -> aT | ε, T -> Sb"));
    assert_eq!(
        (different.code, &different.json()["input"], &different.json()["only_in"]),
        (1, &json!([]), &json!(1))
    );
    assert_eq!(
        (same.code, &same.json()["differ"], &same.json()["max_length"]),
        (0, &json!(false), &json!(9))
    );
    cyk(&["compare", "S -> a", "S T -> a"]).assert_fails(2, "<second argument>:1:");
}

#[test]
fn a_large_grammar_has_its_lookaheads_behind_an_option() {
    let long: String = (0..200).map(|it| format!("N{it} -> 'x' N{} | 'y'\n", (it + 1) % 200)).collect();
    // Its automaton has 2³⁰ states.
    let wide: String = (1..30).map(|it| format!("N{it} -> 'a' N{0} | 'b' N{0}\n", it + 1)).collect();
    let wide = format!("S -> 'a' S | 'b' S | 'a' N1\n{wide}N30 -> 'c'");
    for grammar in [&long, &wide] {
        assert!(cyk(&["analyze", grammar]).out.ends_with("LL(1) and LALR(1).\n"));
    }
    assert_eq!(cyk(&["analyze", &long, "--full", "--format", "json"]).json()["ll1"], true);
    cyk(&["analyze", &wide, "--full", "--max-memory", "10M"]).assert_fails(3, "--max-memory");
}
