//! Probabilities, unknown words and tags at the command line.

use pretty_assertions::assert_eq;
use serde_json::json;

use crate::support::command::{cyk, cyk_with};

const ENGLISH: &str = "samples/english.pcfg";
const TREEBANK: &str = "samples/treebank.pcfg";
const SENTENCE: &str = "I saw a fox with a lens";
const HALVES: &str = "S -> SS [0.5] | a [0.5]";

#[test]
fn a_probability_is_a_natural_logarithm_and_null_when_rejected() {
    let lines = cyk_with(&["probability", HALVES, "--lines", "-", "--format", "json", "--spans"], "aaa\nb\n");
    let [accepted, rejected] = &lines.json_lines()[..] else { panic!("{lines:?}") };
    assert!((accepted["logprob"].as_f64().unwrap() - (2.0f64 / 32.0).ln()).abs() < 1e-14);
    let spans = accepted["spans"].as_array().unwrap();
    assert!(spans.len() == 6 && spans.contains(&json!({"symbol": "S", "span": [0, 2], "expected": 0.5})));
    assert_eq!(
        (&rejected["accepted"], rejected.get("logprob"), lines.code),
        (&json!(false), Some(&json!(null)), 1)
    );
}

#[test]
fn a_question_without_an_answer_says_what_to_do() {
    cyk(&["probability", "S -> a", "a"]).assert_fails(2, "cyk count");
    cyk(&["trees", "S -> a", "a", "--sample", "1", "--weighted"]).assert_fails(2, "no weights");
    cyk(&["probability", "S -> S [1.0] | a [1.0]", "a"]).assert_fails(2, "S ⇒ S");
    cyk(&["check", ENGLISH, "I saw a yak"]).assert_fails(1, "--unknown");
    cyk(&["check", ENGLISH, "I", "--unknown", "UNK"]).assert_fails(2, "not a terminal");
    cyk(&["check", TREEBANK, "the/DT yak", "--tagged"]).assert_fails(1, "word/TAG");
    cyk(&["check", TREEBANK, "the/DT yak/XX", "--tagged"]).assert_fails(1, "yak/XX");
    assert!(cyk(&["cnf", "S -> S [1.0] | a [1.0]"]).err.contains("no weights"));
}

#[test]
fn pictures_of_a_weighted_forest_show_each_readings_share() {
    for format in ["dot", "svg"] {
        let picture = cyk(&["forest", ENGLISH, SENTENCE, "--format", format]).out;
        assert!(picture.contains("60%") && picture.contains("40%"), "{picture}");
        assert!(!cyk(&["forest", "samples/english.cfg", SENTENCE, "--format", format]).out.contains("60%"));
    }
    assert_eq!(cyk(&["forest", "S -> S [1.0] | a [1.0]", "a"]).code, 0, "a forest needs no sum");
}

#[test]
fn a_line_is_as_wide_as_its_reading_is_likely() {
    // Of five equal trees, the root's readings are in 2, 1 and 2. Three tokens are one node in 2, and each reading in 1.
    let picture = cyk(&["forest", HALVES, "aaaa", "--format", "dot"]).out;
    let lines = |trees: f64| picture.matches(&format!("penwidth={:.1}", 0.4 + 2.6 * trees / 5.0)).count();
    // Each reading has two children, and the three nodes over two tokens are in 2 trees each.
    assert_eq!([1.0, 2.0].map(lines), [2 * (1 + 4), 2 * (2 + 3)]);
}

#[test]
fn under_precedence_the_shares_are_those_of_the_trees_that_are_left() {
    let shares = |grammar, input| {
        let picture = cyk(&["forest", grammar, input, "--precedence", "--format", "dot"]).out;
        let mut shares: Vec<&str> = picture.split('"').filter_map(|it| it.strip_prefix("E ")).collect();
        shares.sort_unstable();
        shares.join(", ")
    };
    // Of the five equal trees, `%left +` takes i+((i*i)+i) away.
    assert_eq!(
        shares("%left +\nE -> E+E [0.25] | E*E [0.25] | i [0.5]", "i+i*i+i"),
        "(1,1) 100%, (1,3) 50%, (1,5) 50%, (1,7) 100%, (3,3) 100%, (3,5) 25%, (3,7) 25%, (5,5) 100%, (5,7) 50%, (7,7) 100%"
    );
    // Both bracketings stay. They reach the same `E` in different states of the tables, and it is one node.
    assert_eq!(
        shares("%right a b\nE -> b [0.25] | aE [0.25] | EE [0.25] | EA [0.25]\nA -> Eba [1.0]", "bbb"),
        "(1,1) 100%, (1,2) 50%, (1,3) 100%, (2,2) 100%, (2,3) 50%, (3,3) 100%"
    );
}

#[test]
fn every_command_with_an_input_takes_unknown_and_tagged_words() {
    let commands =
        ["parse", "check", "count", "probability", "derive", "trees", "forest", "table", "ambiguity", "pump"];
    for (input, option) in
        [("the yak sleeps .", "--unknown=UNK"), ("the/DT yak/NN sleeps/VBZ ./.", "--tagged")]
    {
        for command in commands {
            let outcome = cyk(&[command, TREEBANK, input, option]);
            assert_eq!((outcome.code, outcome.err.as_str()), (0, ""), "{command} {option}");
            let shows_words = ["parse", "derive", "trees", "forest", "table"].contains(&command);
            assert!(!shows_words || outcome.out.contains("yak"), "{outcome:?}");
            assert_eq!(cyk_with(&[command, TREEBANK, "--lines", "-", option], input).code, 0, "{command}");
        }
        let prefixes =
            cyk(&["check", TREEBANK, input, option, "--prefixes", "--format", "json"]).json_lines();
        assert_eq!(prefixes.last().unwrap()["accepted"], true);
    }
}

#[test]
fn a_tag_is_a_terminal_or_a_preterminal_and_is_cut_at_the_last_separator() {
    let tree = |grammar, input, option| cyk(&["trees", grammar, input, option, "--format", "penn"]).out;
    assert_eq!(tree("S -> 'CD' 'NN'", "1/2/CD cup/NN", "--tagged"), "(S (CD 1/2) (NN cup))\n");
    assert_eq!(
        tree("S -> CD NN\nCD -> 'one'\nNN -> 'x'", "a_b_CD cup_NN", "--tagged=_"),
        "(S (CD a_b) (NN cup))\n"
    );
    assert_eq!(tree("S -> NP\nNP -> 'NN'", "cup/NN", "--tagged"), "(S (NP (NN cup)))\n");
    // The word IN is a name, and does not make every preposition one.
    let grammar = "S -> NNP | IN IN\nNNP -> 'IN'\nIN -> 'on'";
    assert_eq!(cyk(&["count", grammar, "at/IN", "--tagged"]).out, "0\n");
    let ended = "%token END 0\n%%\ns: 'n' END | 'u' END;";
    assert_eq!(cyk(&["count", ended, "q", "--unknown", "u"]).out, "1\n");
}

#[test]
fn the_normal_form_of_an_nltk_grammar_is_in_nltks_notation() {
    let normal = |grammar| cyk(&["cnf", grammar]).out;
    assert_eq!(normal("S -> \"it's\" | \n"), "S -> \"it's\"\nS ->\n");
    assert_eq!(
        normal("S -> A [0.99999] | 'b' [0.00001]\nA -> 'a' [1.0]"),
        "S -> 'a' [0.99999]\nS -> 'b' [0.00001]\n"
    );
    assert!(normal("S -> 'a' [0.75] | X X [0.25]").contains("S -> NOTHING NOTHING [0.250000]"));
    assert_eq!(normal("S -> a | b"), "S → 'a' | 'b'\n");
}
