//! Grammars at which general parsers are known to go wrong, and sizes at which they fall over.

mod support;

use std::collections::BTreeMap;

use cyk_forest::{Arena, Count, Error};
use num_bigint::BigUint;
use pretty_assertions::assert_eq;
use support::{count, parser};

/// (2n)! / (n! (n + 1)!)
fn catalan(n: u32) -> BigUint {
    (n + 2..=2 * n).map(BigUint::from).product::<BigUint>() / (1..=n).map(BigUint::from).product::<BigUint>()
}

fn brackets(grammar: &str, input: &str, most: usize) -> Vec<String> {
    let (parser, mut arena) = (parser(grammar), Arena::new());
    parser
        .parse(input, &mut arena)
        .unwrap()
        .trees()
        .take(most)
        .map(|tree| tree.unwrap().to_string())
        .collect()
}

fn best(grammar: &str, input: &str, most: usize) -> Result<Vec<(String, f64)>, Error> {
    let (parser, mut arena) = (parser(grammar), Arena::new());
    let forest = parser.parse(input, &mut arena)?;
    forest
        .best_trees()?
        .take(most)
        .map(|tree| tree.map(|it| (it.to_string(), it.logprob().unwrap())))
        .collect()
}

#[test]
fn catalan_numbers_come_out_across_the_word_and_vector_boundaries() {
    for tokens in [1, 2, 7, 8, 37, 38, 63, 64, 65, 71, 129, 255, 256, 257, 300] {
        assert_eq!(
            count("S → SS | a", &"a".repeat(tokens)),
            catalan(tokens as u32 - 1).to_string(),
            "{tokens}"
        );
    }
}

#[test]
fn a_count_of_a_million_bits_is_exact() {
    let squares: String = (0..20).map(|level| format!("A{level} → A{0} A{0}\n", level + 1)).collect();
    let expected = BigUint::from(3u8).pow(1 << 20);
    assert!(count(&format!("{squares}A20 → B | C | ε\nB → ε\nC → ε"), "") == expected.to_string());
}

#[test]
fn a_unit_cycle_off_the_parse_keeps_the_count_finite() {
    let grammar = "S → xy | Pz\nP → Q | x\nQ → P";
    assert_eq!([count(grammar, "xy"), count(grammar, "xz")], ["1", "infinite"]);
}

#[test]
fn a_long_rule_counts_the_ways_to_choose_its_tokens() {
    // Three of forty places take a token.
    assert_eq!(count(&format!("S → {}\nA → a | ε", "A".repeat(40)), "aaa"), (40 * 39 * 38 / 6).to_string());
}

#[test]
fn right_recursion_behind_a_wide_prefix_is_counted_at_length() {
    assert_eq!(count("L → I,LE | I\nI → x | Ix\nE → ε", &("xx,".repeat(30_000) + "x")), "1");
}

#[test]
fn an_infinite_forest_is_listed_by_the_cycles_closed() {
    assert_eq!(brackets("S → S | a", "a", 3), ["(S a)", "(S (S a))", "(S (S (S a)))"]);
    assert_eq!(brackets("S → A | a\nA → S | a", "a", 2), ["(S (A a))", "(S a)"]);
}

#[test]
fn every_tree_of_two_independent_cycles_comes_up() {
    let trees = brackets("S → AB\nA → A | a\nB → B | b", "ab", 15);
    let mut depths: Vec<_> =
        trees.iter().map(|tree| (tree.matches('A').count(), tree.matches('B').count())).collect();
    depths.sort_unstable();
    assert_eq!(depths, (1..=5).flat_map(|a| (1..=6 - a).map(move |b| (a, b))).collect::<Vec<_>>());
}

#[test]
fn the_last_of_very_many_trees_leans_all_the_way_left() {
    let (parser, mut arena) = (parser("S → SS | a"), Arena::new());
    let forest = parser.parse(&"a".repeat(90), &mut arena).unwrap();
    let last: Count = (catalan(89) - 1u8).to_string().parse().unwrap();
    assert_eq!(
        forest.tree(&last).unwrap().to_string(),
        format!("{}(S a){}", "(S ".repeat(89), " (S a))".repeat(89))
    );
}

#[test]
fn samples_are_uniform() {
    let (parser, mut arena) = (parser("S → SS | a"), Arena::new());
    let (forest, mut seen) = (parser.parse("aaaaa", &mut arena).unwrap(), BTreeMap::<String, f64>::new());
    forest
        .samples(7)
        .unwrap()
        .take(14_000)
        .for_each(|tree| *seen.entry(tree.unwrap().to_string()).or_default() += 1.0);
    // χ² with 13 degrees of freedom passes 34.5 once in a thousand times.
    let chi_squared: f64 = seen.values().map(|times| (times - 1000.0).powi(2) / 1000.0).sum();
    assert!(seen.len() == 14 && chi_squared < 34.5, "{seen:?}");
}

#[test]
fn a_seed_draws_from_chacha8_so_that_every_machine_agrees() {
    use rand_chacha::rand_core::{Rng, SeedableRng};
    let (parser, mut arena, mut random) =
        (parser("S → SS | a"), Arena::new(), rand_chacha::ChaCha8Rng::seed_from_u64(42));
    let (forest, all) = (parser.parse("aaaaa", &mut arena).unwrap(), brackets("S → SS | a", "aaaaa", 14));
    let expected: Vec<_> = std::iter::repeat_with(|| random.next_u32() >> 28)
        .filter_map(|it| all.get(it as usize).cloned())
        .take(20)
        .collect();
    assert_eq!(
        forest.samples(42).unwrap().take(20).map(|tree| tree.unwrap().to_string()).collect::<Vec<_>>(),
        expected
    );
}

#[test]
fn the_best_trees_go_round_a_unit_cycle_one_more_time_each() {
    let trees = best("S → S [0.25] | a [0.75]", "a", 3).unwrap();
    for (times, (tree, logprob)) in trees.iter().enumerate() {
        assert_eq!(tree.matches('S').count(), times + 1);
        assert!((logprob - (0.75 * 0.25f64.powi(times as i32)).ln()).abs() < 1e-12);
    }
}

#[test]
fn a_long_input_does_not_underflow() {
    let trees = best("S → aS [0.001] | a [0.999]", &"a".repeat(5000), 2).unwrap();
    assert!(trees.len() == 1 && (trees[0].1 - (4999.0 * 0.001f64.ln() + 0.999f64.ln())).abs() < 1e-6);
}

#[test]
fn products_that_are_equal_but_for_rounding_tie_in_file_order() {
    for order in ["A [0.1] | B [0.2]", "B [0.2] | A [0.1]", "C [0.06] | A [0.1]", "A [0.1] | C [0.06]"] {
        let trees = best(&format!("S → {order}\nA → a [0.6]\nB → a [0.3]\nC → a [1.0]"), "a", 1).unwrap();
        assert_eq!(trees[0].0, format!("(S ({} a))", &order[..1]));
    }
}

#[test]
fn log_weights_tie_if_they_agree_to_13_digits_and_not_if_to_12() {
    for cost in [1.0f64, 10.0, 600.0] {
        for (gain, winner) in [(1e-14, "A"), (1e-12, "B"), (1e-10, "B"), (1e-7, "B")] {
            let [first, second] = [-cost, -cost * (1.0 - gain)].map(f64::exp);
            let grammar = format!("S → A [{first:e}] | B [{second:e}]\nA → a [1.0]\nB → a [1.0]");
            for parser in support::parsers(&grammar) {
                let mut arena = Arena::new();
                let tree = parser.parse("a", &mut arena).unwrap().best_trees().unwrap().next().unwrap();
                assert_eq!(tree.unwrap().to_string(), format!("(S ({winner} a))"), "{grammar}");
            }
        }
    }
}

#[test]
fn cycles_of_weight_one_and_rules_of_weight_zero_still_have_an_order() {
    let names = |trees: Vec<(String, f64)>| trees.into_iter().map(|tree| tree.0).collect::<Vec<_>>();
    assert_eq!(names(best("S → S [1.0] | a [1.0]", "a", 2).unwrap()), ["(S a)", "(S (S a))"]);
    assert_eq!(
        best("S → A [0.0] | a [1.0]\nA → a [1.0]", "a", 3).unwrap()[1],
        ("(S (A a))".into(), f64::NEG_INFINITY)
    );
}

#[test]
fn a_cycle_that_gains_weight_has_no_best_tree() {
    assert!(matches!(best("S → A [2.0] | a [1.0]\nA → S [1.0]", "a", 1), Err(Error::NoSuchTree(_))));
}

#[test]
fn a_tree_300_000_deep_is_counted_printed_and_dropped_on_a_test_threads_stack() {
    let depth = 300_000;
    let input = format!("{}x{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(count("S → (S) | x", &input), "1");
    assert!(
        brackets("S → (S) | x", &input, 2)
            == [format!("{}(S x){}", "(S \"(\" ".repeat(depth), " \")\")".repeat(depth))]
    );
}

#[test]
fn a_chain_of_100_000_unit_rules_is_answered_and_so_is_the_ring() {
    let chain: String = (0..100_000).map(|level| format!("A{level} → A{}\n", level + 1)).collect();
    assert_eq!(count(&format!("{chain}A100000 → a"), "a"), "1");
    let ring = format!("{chain}A100000 → A0 | a");
    assert_eq!(count(&ring, "a"), "infinite");
    assert_eq!(
        brackets(&ring, "a", 2).iter().map(|tree| tree.matches('(').count()).collect::<Vec<_>>(),
        [100_001, 200_002]
    );
}

#[test]
fn a_rule_of_50_000_symbols_is_answered() {
    assert_eq!(count(&format!("S → {}\nA → a", "Ab".repeat(25_000)), &"ab".repeat(25_000)), "1");
    assert_eq!(count(&format!("S → {}\nA → a | ε", "A".repeat(50_000)), "a"), "50000");
}

#[test]
fn a_grammar_so_large_that_letters_share_lookahead_bits_is_still_exact() {
    let rules: String = (0..20_000).map(|n| format!("A{n} -> 'w{n}' A{} | 'end{n}'\n", n + 1)).collect();
    let parser = parser(&(rules + "A20000 -> 'last'"));
    let words: String = (0..19_000).map(|n| format!("w{n} ")).collect();
    assert_eq!(
        ["end19000", "end12345", "last"].map(|end| support::count_with(&parser, &format!("{words}{end}"))),
        ["1", "0", "0"]
    );
}

#[test]
fn letters_whose_lookahead_bits_lie_a_word_apart_do_not_cancel() {
    // With 128 words, each place in a 64-bit word is taken twice.
    let words: Vec<String> = (0..128).map(|n| format!("'w{n}'")).collect();
    for parser in support::parsers(&format!("S -> A W\nA -> 'a'\nW -> {}", words.join(" | "))) {
        for n in 0..128 {
            assert_eq!(support::count_with(&parser, &format!("a w{n}")), "1", "w{n}");
        }
    }
}

#[test]
fn one_arena_serves_parsers_of_different_sizes() {
    let (small, large, mut arena) =
        (parser("S → SS | a"), parser(&support::sample("ladder.cfg")), Arena::new());
    for _ in 0..2 {
        assert_eq!(large.parse("aabbcc", &mut arena).unwrap().count().unwrap(), Count::from(2));
        assert!(large.parse("aabca", &mut arena).is_err());
        assert_eq!(small.parse("aaaa", &mut arena).unwrap().count().unwrap(), Count::from(5));
    }
}
