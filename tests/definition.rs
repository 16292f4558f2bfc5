//! Random grammars against the oracle, on every short input.

mod support;

use std::collections::BTreeSet;

use cyk_forest::{Arena, Count, Derivation, Error, Forest, Grammar, Limits, Parser, Search, Tree};
use pretty_assertions::assert_eq;
use proptest::prelude::*;
use support::oracle::{Cell, Oracle, Rules, words};
use support::{count_with, grammars, parser, parsers, seeded};

/// Calls `check` for every word of up to `longest` letters that the grammar accepts.
fn each_forest(rules: &Rules, grammar: &str, longest: usize, check: impl Fn(&Oracle<'_>, &Forest<'_>, &str)) {
    let mut engines = engines(grammar);
    for word in words(longest) {
        let oracle = Oracle::new(rules, &word);
        for (parser, arena) in engines.iter_mut().filter(|_| oracle.accepts()) {
            check(&oracle, &parser.parse(&word, arena).unwrap(), &word);
        }
    }
}

/// Each engine has an arena of its own, so that it remembers the steps of earlier inputs.
fn engines(grammar: &str) -> Vec<(Parser, Arena)> {
    parsers(grammar).into_iter().map(|parser| (parser, Arena::new())).collect()
}

fn count_text(oracle: &Oracle<'_>) -> String {
    oracle.count().map_or("infinite".into(), |count| count.to_string())
}

fn texts<'a>(trees: impl Iterator<Item = cyk_forest::Result<Tree<'a>>>) -> Vec<String> {
    trees.map(|tree| tree.unwrap().to_string()).collect()
}

fn cell(node: cyk_forest::Subtree<'_>) -> Cell {
    (node.label().parse().unwrap(), node.span().start, node.span().end)
}

fn assert_valid(oracle: &Oracle<'_>, tree: &Tree<'_>) {
    assert_eq!(cell(tree.root()), oracle.root());
    for node in tree.nodes() {
        let Some(rule) = node.rule() else { continue };
        assert!(
            oracle.ways(cell(node)).contains(&(rule.index(), node.children().map(cell).collect())),
            "{tree}"
        );
    }
}

/// Rewrites `S` by the derivation's rules, each at the place that `find` picks.
fn assert_rewrites(rules: &Rules, derivation: Derivation<'_>, find: fn(&str) -> Option<usize>, word: &str) {
    let mut forms = vec!["S".to_owned()];
    for (head, body) in derivation.rules().map(|rule| &rules.0[rule.index()]) {
        let form = forms.last().unwrap();
        let place = find(form).unwrap();
        assert!(form[place..].starts_with(*head));
        forms.push(format!("{}{body}{}", &form[..place], &form[place + 1..]));
    }
    assert_eq!(forms.last().unwrap(), word);
    assert_eq!(
        derivation
            .forms()
            .map(|form| form.symbols.iter().map(|it| it.label()).collect())
            .collect::<Vec<String>>(),
        forms
    );
}

/// A grammar of all prefixes of the sentences. `A`'s prefixes are those of its twin, further up the alphabet.
fn prefix_rules(rules: &Rules) -> Rules {
    let twin = |symbol: char| if symbol == 'S' { 'S' } else { (symbol as u8 + 10) as char };
    let whole = |text: &str| text.replace('S', "Z");
    let mut productive = BTreeSet::from(['a', 'b']);
    for _ in 0..4 {
        let found: Vec<char> = rules
            .0
            .iter()
            .filter(|rule| rule.1.chars().all(|it| productive.contains(&it)))
            .map(|rule| rule.0)
            .collect();
        productive.extend(found);
    }
    let mut all = Vec::new();
    for (head, body) in rules.0.iter().filter(|rule| rule.1.chars().all(|it| productive.contains(&it))) {
        all.push((whole(&head.to_string()).parse().unwrap(), whole(body)));
        all.extend((0..=body.len()).map(|end| (twin(*head), whole(&body[..end]))));
        all.extend(body.match_indices(char::is_uppercase).map(|(at, last)| {
            (twin(*head), format!("{}{}", whole(&body[..at]), twin(last.parse().unwrap())))
        }));
    }
    Rules(all)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn verdicts_counts_and_every_table_cell_agree(rules in grammars()) {
        let mut engines = engines(&rules.text());
        for word in words(5) {
            let oracle = Oracle::new(&rules, &word);
            for (parser, arena) in &mut engines {
                assert_eq!(count_with(parser, &word), count_text(&oracle), "{word}");
                assert_eq!(parser.check(&word, arena).is_ok(), oracle.accepts(), "{word}");
                let (table, mut cells, mut marked) = (parser.table(&word, arena).unwrap(), BTreeSet::new(), BTreeSet::new());
                for (start, end) in (0..=word.len()).flat_map(|end| (0..=end).map(move |start| (start, end))) {
                    for symbol in table.symbols(start..end) {
                        let cell = (parser.grammar().name(symbol).parse().unwrap(), start, end);
                        cells.insert(cell);
                        marked.extend(table.is_in_parse(symbol, start..end).then_some(cell));
                    }
                }
                assert_eq!((table.rejection().is_none(), &cells, marked), (oracle.accepts(), &oracle.cells, oracle.forest()), "{word}");
            }
        }
    }

    #[test]
    fn finite_forests_list_and_index_their_trees_in_the_documented_order(rules in grammars()) {
        each_forest(&rules, &rules.text(), 5, |oracle, forest, word| {
            let Some(count @ ..300) = oracle.count() else { return };
            let expected: Vec<String> = oracle.trees(usize::MAX).into_iter().map(|tree| tree.text).collect();
            assert_eq!(texts(forest.trees()), expected, "{word}");
            assert_eq!(texts((0..count as u64).map(|index| forest.tree(&index.into()))), expected, "{word}");
            assert!(matches!(forest.tree(&Count::from(count as u64)), Err(Error::NoSuchTree(_))));
        });
    }

    #[test]
    fn infinite_forests_list_distinct_valid_trees_and_the_first_has_no_cycle(rules in grammars()) {
        each_forest(&rules, &rules.text(), 3, |oracle, forest, word| {
            if oracle.count().is_some() {
                return;
            }
            let trees: Vec<Tree<'_>> = forest.trees().take(40).map(Result::unwrap).collect();
            trees.iter().for_each(|tree| assert_valid(oracle, tree));
            assert_eq!(trees.iter().map(ToString::to_string).collect::<BTreeSet<_>>().len(), 40, "{word}");
            assert!([0, 1, 7, 39].iter().all(|&index| forest.tree(&Count::from(index as u64)).unwrap() == trees[index]));
            let mut paths = vec![(trees[0].root(), Vec::new())];
            while let Some((node, above)) = paths.pop() {
                assert!(!above.contains(&cell(node)), "{}", trees[0]);
                paths.extend(node.children().map(|child| (child, [&above[..], &[cell(node)]].concat())));
            }
        });
    }

    #[test]
    fn each_derivation_step_applies_a_rule_at_the_outermost_place(rules in grammars()) {
        each_forest(&rules, &rules.text(), 4, |_, forest, word| {
            for tree in forest.trees().take(3).map(Result::unwrap) {
                assert_rewrites(&rules, tree.leftmost(), |form| form.find(char::is_uppercase), word);
                assert_rewrites(&rules, tree.rightmost(), |form| form.rfind(char::is_uppercase), word);
                let (inner, last): (Vec<_>, Vec<_>) =
                    tree.leftmost().rules().partition(|rule| rules.0[rule.index()].1.contains(char::is_uppercase));
                assert_eq!(tree.compact().rules().collect::<Vec<_>>(), [inner, last].concat());
            }
        });
    }

    #[test]
    fn the_best_trees_of_a_finite_forest_are_its_trees_sorted_stably(rules in grammars(), halvings in prop::collection::vec(0..3u32, 10)) {
        let weighted = rules.0.iter().zip(&halvings).map(|((head, body), &it)| format!("{head} → {body} [{:?}]\n", 0.5f64.powi(it as i32)));
        each_forest(&rules, &weighted.collect::<String>(), 4, |oracle, forest, word| {
            let Some(..300) = oracle.count() else { return };
            let cost = |tree: &support::oracle::Tree| tree.rules.iter().map(|&rule| halvings[rule]).sum::<u32>();
            let mut expected = oracle.trees(usize::MAX);
            expected.sort_by_key(cost);
            let best = forest.best_trees().unwrap().map(Result::unwrap);
            let found: Vec<_> = best.map(|tree| (tree.to_string(), (tree.logprob().unwrap() / 0.5f64.ln()).round() as u32)).collect();
            assert_eq!(found, expected.iter().map(|tree| (tree.text.clone(), cost(tree))).collect::<Vec<_>>(), "{word}");
        });
    }

    #[test]
    fn without_weights_the_best_trees_are_the_smallest_even_with_cycles(rules in grammars()) {
        each_forest(&rules, &rules.text(), 2, |oracle, forest, word| {
            let mut expected: Vec<_> = oracle.trees(10).into_iter().map(|tree| (tree.nodes, tree.text)).collect();
            let best = forest.best_trees().unwrap().map(|tree| tree.map(|tree| (tree.nodes().len(), tree.to_string())).unwrap());
            let mut found: Vec<_> = best.take_while(|tree| tree.0 <= 10).collect();
            assert!(found.is_sorted_by_key(|tree| tree.0));
            // Trees of one size come in the order of the listing.
            let listing = texts(forest.trees().take(60));
            let places = found.iter().map(|(size, text)| (*size, listing.iter().position(|it| it == text).unwrap_or(usize::MAX)));
            assert!(places.is_sorted(), "{word}");
            found.sort();
            expected.sort();
            assert_eq!(found, expected, "{word}");
        });
    }

    #[test]
    fn the_graph_has_each_cell_once_and_its_grammar_the_same_count(rules in grammars()) {
        each_forest(&rules, &rules.text(), 4, |oracle, forest, word| {
            let graph = forest.graph().unwrap();
            let nodes = graph.nodes().filter(|node| node.symbol().is_some() && !node.is_token());
            let mut cells: Vec<Cell> = nodes.map(|node| (node.label().parse().unwrap(), node.span().start, node.span().end)).collect();
            cells.sort_unstable();
            assert_eq!(cells, Vec::from_iter(oracle.forest()), "{word}");
            assert_eq!(support::count(&forest.to_grammar().unwrap().to_string(), word), count_text(oracle), "{word}");
        });
    }

    #[test]
    fn places_are_reported_exactly_where_a_cell_has_several_ways(rules in grammars()) {
        each_forest(&rules, &rules.text(), 4, |oracle, forest, word| {
            let ambiguities = forest.ambiguities().unwrap();
            assert_eq!(ambiguities.is_empty(), oracle.count() == Some(1), "{word}");
            assert_eq!(ambiguities.iter().any(|it| !it.cycle().is_empty()), oracle.count().is_none(), "{word}");
            for ambiguity in ambiguities.iter().filter(|it| it.cycle().is_empty()) {
                let symbol = forest.grammar().name(ambiguity.symbol()).parse().unwrap();
                assert!(ambiguity.spans().iter().all(|span| oracle.ways((symbol, span.start, span.end)).len() > 1), "{word}");
            }
        });
    }

    #[test]
    fn the_search_finds_a_shortest_ambiguous_input(rules in grammars()) {
        let is_ambiguous = |word: &str| !matches!(Oracle::new(&rules, word).count(), Some(0 | 1));
        let (parser, mut arena) = (parser(&rules.text()), Arena::new());
        let found = match parser.find_ambiguous(Some(6), &mut arena).unwrap() {
            Search::Found(forest) => Some(forest.tokens().collect::<String>()),
            Search::NoneUpTo(length) => None.or_else(|| (length != 6).then(|| "stopped early".into())),
        };
        assert!(found.as_deref().is_none_or(is_ambiguous));
        assert_eq!(found.map(|word| word.len()), words(6).find(|word| is_ambiguous(word)).map(|word| word.len()));
    }

    #[test]
    fn pumping_finds_a_repeat_if_any_tree_has_one(rules in grammars()) {
        each_forest(&rules, &rules.text(), 4, |oracle, forest, word| {
            let pumping = forest.pump().unwrap();
            if let Some(..300) = oracle.count() {
                assert_eq!(pumping.is_some(), oracle.trees(usize::MAX).iter().any(|tree| tree.cells.iter().any(|it| it.1)), "{word}");
            }
            let Some(pumping) = pumping else { return };
            assert_valid(oracle, pumping.tree());
            let [u, v, w, x, y] = pumping.spans().map(|span| &word[span]);
            assert!(v.len() + x.len() > 0 && [u, v, w, x, y].concat() == word);
            assert!([0, 2].iter().all(|&i| Oracle::new(&rules, &[u, &v.repeat(i), w, &x.repeat(i), y].concat()).accepts()), "{word}");
        });
    }

    #[test]
    fn the_normal_form_has_the_same_language_and_nothing_useless(rules in grammars()) {
        let normal = rules.text().parse::<Grammar>().unwrap().to_cnf(&Limits::new()).unwrap();
        let normal: Grammar = normal.to_string().parse().unwrap();
        let (analysis, parser) = (normal.analyze(), Parser::new(&normal));
        assert!(analysis.forms.chomsky && !analysis.forms.start_in_body && analysis.unreachable.is_empty(), "{normal}");
        assert!(analysis.unproductive.is_empty() || normal.rules().len() == 0, "{normal}");
        for word in words(5) {
            assert_eq!(count_with(&parser, &word) != "0", Oracle::new(&rules, &word).accepts(), "{word} in {normal}");
        }
    }

    #[test]
    fn prefixes_and_rejections_know_what_can_still_become_a_sentence(rules in grammars()) {
        let (parser, mut engines, prefixes) = (parser(&rules.text()), engines(&rules.text()), prefix_rules(&rules));
        let viable: BTreeSet<String> = words(5).filter(|word| Oracle::new(&prefixes, word).accepts()).collect();
        let next = |word: &str| ["a", "b"].into_iter().filter(|it| viable.contains(&format!("{word}{it}"))).collect::<Vec<_>>();
        for word in words(4) {
            let mut recognizer = parser.recognizer();
            recognizer.push(&word).unwrap();
            let prefix = recognizer.prefix();
            assert_eq!((prefix.is_sentence, prefix.is_viable), (Oracle::new(&rules, &word).accepts(), viable.contains(&word)), "{word}");
            assert_eq!(prefix.expected, next(&word), "{word}");
            let outcomes = engines.iter_mut().flat_map(|(parser, arena)| [parser.parse(&word, arena).err(), parser.check(&word, arena).err()]);
            for error in outcomes.flatten() {
                let Error::Rejected(rejection) = error else { panic!("{error}") };
                let good = (0..=word.len()).rfind(|&end| viable.contains(&word[..end])).unwrap_or(0);
                assert_eq!((rejection.position(), rejection.expected().join("")), (good, next(&word[..good]).concat()), "{word}");
            }
        }
    }

    #[test]
    fn the_analysis_agrees_with_the_short_sentences(rules in grammars()) {
        let grammar: Grammar = rules.text().parse().unwrap();
        let (analysis, shortest) = (grammar.analyze(), words(6).find(|word| Oracle::new(&rules, word).accepts()));
        assert_eq!(analysis.shortest_length.filter(|&length| length <= 6), shortest.map(|word| word.len() as u64));
        let nullable: BTreeSet<Cell> = analysis.nullable.iter().map(|&it| (grammar.name(it).parse().unwrap(), 0, 0)).collect();
        assert_eq!(nullable, Oracle::new(&rules, "").cells);
        // In a normal form without useless rules, any recursion makes the language infinite.
        let normal = grammar.to_cnf(&Limits::new()).unwrap();
        let mut reached = BTreeSet::from([normal.start()]);
        for _ in 0..normal.nonterminals().count() + 1 {
            reached = normal.rules().filter(|&rule| reached.contains(&normal.head(rule))).flat_map(|rule| normal.body(rule).to_vec()).collect();
        }
        assert_eq!(analysis.finite, reached.is_empty());
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    /// Long enough for bitsets, a word boundary, and the index of ends.
    #[test]
    fn long_inputs_have_the_oracles_table_and_count(rules in grammars(), word in "[ab]{66,72}") {
        let rules = rules.0.into_iter().map(|(head, body)| (head, body.chars().take(2).collect()));
        let rules = Rules::new([('S', "Sa".into()), ('S', "Sb".into()), ('S', "A".into()), ('A', "".into())].into_iter().chain(rules).collect());
        let (oracle, parser, mut arena) = (Oracle::new(&rules, &word), parser(&rules.text()), Arena::new());
        let (table, mut cells) = (parser.table(&word, &mut arena).unwrap(), BTreeSet::new());
        for (start, end) in (0..=word.len()).flat_map(|end| (0..=end).map(move |start| (start, end))) {
            cells.extend(table.symbols(start..end).iter().map(|&it| (parser.grammar().name(it).parse().unwrap(), start, end)));
        }
        assert!(cells == oracle.cells);
        for parser in parsers(&rules.text()) {
            let count = count_with(&parser, &word);
            assert_eq!((count != "infinite").then(|| count.parse().unwrap_or(u128::MAX)), oracle.count());
        }
    }
}
