//! Tables from textbooks and exercises, a grammar's properties, and answers on-line.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Write};

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::LADDER;
use crate::support::command::{command, cyk, cyk_with, finish};

/// Each cell's symbols in a row, by 0-based span.
fn cells(grammar: &str, input: &str, layout: &str) -> BTreeMap<(u64, u64), String> {
    let table = cyk(&["table", grammar, input, "--layout", layout, "--format", "json"]).json();
    let symbols =
        |cell: &Value| cell["symbols"].as_array().unwrap().iter().map(|it| it.as_str().unwrap()).collect();
    let span = |cell: &Value| (cell["start"].as_u64().unwrap(), cell["end"].as_u64().unwrap());
    table["cells"].as_array().unwrap().iter().map(|cell| (span(cell), symbols(cell))).collect()
}

#[track_caller]
fn assert_cells(grammar: &str, input: &str, expected: &[(u64, u64, &str)]) {
    let cells = cells(grammar, input, "pyramid");
    assert_eq!(
        expected.iter().map(|&(i, j, _)| (i, j, cells[&(i - 1, j)].as_str())).collect::<Vec<_>>(),
        expected
    );
}

#[test]
fn the_exercises_have_their_books_cells() {
    let expected =
        [(3, 4, "SU"), (2, 4, "S"), (3, 5, "TU"), (2, 5, "SU"), (2, 6, "STU"), (1, 5, "S"), (1, 6, "SU")];
    assert_cells("S → AT | AU | ε, T → UB | b, U → AT | UT, A → a, B → b", "aaabbb", &expected);
    assert_cells(
        "S → AB, A → BB | a, B → AB | b",
        "aabbb",
        &[(1, 2, ""), (2, 3, "SB"), (3, 4, "A"), (1, 4, "A"), (1, 5, "SB")],
    );
    assert_cells("S → AB | BC, A → BA | a, B → CC | b, C → AB | a", "baaba", &[(1, 5, "SAC")]);
}

#[test]
fn the_matrix_has_the_nullable_symbols_on_its_diagonal() {
    let filled =
        cells("σ → (σ)σ | () | □", "(()())()", "matrix").into_iter().filter(|(_, symbols)| symbols == "σ");
    let (diagonal, others): (Vec<_>, Vec<_>) = filled.map(|(span, _)| span).partition(|(i, j)| i == j);
    assert_eq!((diagonal.len(), others), (9, vec![(0, 6), (0, 8), (1, 3), (1, 5), (3, 5), (6, 8)]));
    let cells = cells("σ → ξσξ | c | □, ξ → aξb | □", "aabbcab", "matrix");
    assert_eq!([&cells[&(1, 3)], &cells[&(0, 4)], &cells[&(0, 2)]], ["σξ", "σξ", ""]);
}

#[test]
fn text_tables_align_by_display_width() {
    let expected = "    1        2\n    猫       a\n  ┌────────┐\n1 │ {名} ✓ │\n  ├────────┼───┐\n2 │ {S} ✓  │ ∅ │\n  └────────┴───┘\n✓ takes part in a parse\n";
    assert_eq!(cyk(&["table", "S → 名a, 名 → 猫", "猫a", "--layout", "triangle"]).out, expected);
}

#[test]
fn a_rejected_input_gets_its_whole_table_in_markdown_too() {
    let outcome = cyk(&["table", "S → AA, A → a", "aa|", "--format", "markdown", "--backpointers"]);
    let rows = [
        "|  | 1 | 2 | 3 |",
        "| --- | --- | --- | --- |",
        "| 3 | ∅ |  |  |",
        "| 2 | {S}<br>(S → AA, 1) | ∅ |  |",
        "| 1 | {A}<br>(A → a) | {A}<br>(A → a) | ∅ |",
        "|  | a | a | \\| |",
    ];
    assert_eq!((outcome.code, outcome.out.lines().collect::<Vec<_>>()), (1, rows.to_vec()));
}

#[test]
fn steps_show_each_product_and_the_rules_outside_normal_form() {
    let product = "k = 1: (1,1)(2,2) = {A, X}{A, X} = {AA, AX, XA, XX}, so A → XA, U → XX";
    assert!(cyk(&["table", LADDER, "aabbcc", "--steps"]).out.contains(product));
    assert!(
        cyk(&["table", "S → aSb | ε", "aabb", "--steps"])
            .out
            .contains("S → aSb, with a (1,1), S (2,3), b (4,4)")
    );
}

#[test]
fn a_table_too_wide_is_listed_and_names_a_format_that_fits() {
    let mut narrow = command(&["table", LADDER, "aabbcc"]);
    narrow.env("COLUMNS", "40");
    let outcome = finish(narrow, b"");
    assert!(
        outcome.code == 0
            && outcome.out.contains("(1,6) {S, B, W} ✓")
            && outcome.err.contains("--format json"),
        "{outcome:?}"
    );
}

#[test]
fn a_compact_derivation_ends_with_one_leap() {
    assert_eq!(
        cyk(&["derive", LADDER, "aabbcc", "--compact"]).out,
        "S ⇒ AB ⇒ XAB ⇒ XAVW ⇒ XAZZW ⇒ XAZZYY ⇒* aabbcc\n"
    );
}

#[test]
fn analyze_reports_each_property() {
    let cases = [
        (
            "S → aS",
            json!({"empty": true, "finite": true, "unproductive": ["S"], "shortest": null, "time_bound": "O(n)"}),
        ),
        (
            "S → A | a, A → SB, B → ε, C → cC | c",
            json!({"finite": true, "cycles": [["S", "A"]], "nullable": ["B"], "unreachable": ["C"]}),
        ),
        (
            "S → aSb | ab",
            json!({"finite": false, "shortest": ["a", "b"], "linear": true, "right_linear": false, "time_bound": "O(n²)"}),
        ),
        (
            "S → SS | a",
            json!({"chomsky": true, "start_in_body": true, "greibach": false, "most_nonterminals": 2, "time_bound": "O(n³)"}),
        ),
        (
            "S → aBB | ε, B → b",
            json!({"chomsky": false, "greibach": true, "notation": "textbook", "terminals": ["a", "b"]}),
        ),
    ];
    for (grammar, expected) in cases {
        let analysis = cyk(&["analyze", grammar, "--format", "json"]).json();
        expected
            .as_object()
            .unwrap()
            .iter()
            .for_each(|(key, value)| assert_eq!(&analysis[key], value, "{key} of {grammar}"));
    }
}

#[test]
fn analyze_takes_100_000_rules_in_the_worst_order() {
    // Each rule needs the one below it, so passes over the file would settle one rule each.
    let rules: String = (0..100_000).map(|level| format!("A{level} → a A{}\n", level + 1)).collect();
    let analysis = cyk_with(&["analyze", "-", "--format", "json"], rules + "A100000 → a").json();
    assert_eq!((&analysis["empty"], &analysis["shortest_length"]), (&json!(false), &json!("100001")));
}

#[test]
fn the_normal_form_reads_back_also_at_the_edges() {
    let accepts = |grammar: &str, input: &str| {
        cyk_with(&["check", "-", input], cyk(&["cnf", grammar, "--steps"]).out).code == 0
    };
    assert!(accepts("S → AA, A → ε", "") && !accepts("S → AA, A → ε", "a"));
    assert!(
        accepts("S -> S0 S | T_a x, S0 -> a a, T_a -> b", "a a b x")
            && !accepts("S -> S0 S | T_a x, S0 -> a a, T_a -> b", "a x")
    );
    assert!(
        accepts("samples/json.cfg", "{\"a\": [1, null]}") && accepts("s ::= [0-9]+ ('.' [0-9]+)?", "3.14")
    );
    assert!(cyk(&["cnf", "S → aS"]).out.contains("empty"));
}

#[test]
fn the_normal_form_of_many_nullable_symbols_is_quadratic_and_not_exponential() {
    let normal = cyk(&["cnf", &format!("S → {}, A → a | ε", "A".repeat(60))]).out;
    assert!(normal.matches(['→', '|']).count() < 60 * 60);
}

#[test]
fn pump_gives_the_five_parts() {
    let parts = cyk(&["pump", "S → aSb | c", "acb", "--format", "json"]).json();
    assert_eq!(json!(["u", "v", "w", "x", "y"].map(|key| &parts[key])), json!([[], ["a"], ["c"], ["b"], []]));
}

#[test]
fn each_prefix_is_answered_before_the_next_token_is_sent() {
    let mut child = command(&["check", "S -> go S stop | x", "--prefixes"]).spawn().unwrap();
    let (mut input, mut answers) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (sent, answer) in [
        ("go ", "1\tgo\tviable\tnext: go x"),
        ("x st", "2\tx\tviable\tnext: stop"),
        ("op\n", "3\tstop\taccepted"),
        ("x\n", "4\tx\trejected"),
    ] {
        input.write_all(sent.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    drop(input);
    assert_eq!(child.wait().unwrap().code(), Some(1));
}
