"""NLTK's own parsers are the oracle."""

import itertools
import math
import random

import cyk_forest
import nltk
import pytest
from nltk.parse.generate import generate

WORDS = ["a", "New York"]
SENTENCES = [list(it) for size in range(1, 6) for it in itertools.product(WORDS, repeat=size)]


def random_grammar(seed):
    """It has no ε-rules and no unit cycles, on which NLTK's parsers leave trees out."""
    dice, heads, rules = random.Random(seed), nltk.nonterminals("S, A, B"), []
    for index, head in enumerate(heads):
        bodies = {(dice.choice(WORDS),), (dice.choice([*heads[index + 1 :], *WORDS]),), (*WORDS,)}
        bodies |= {tuple(dice.choices([*heads, *heads, *WORDS], k=dice.choice([2, 2, 3]))) for _ in range(2)}
        shares = [dice.random() + 0.1 for _ in bodies]
        for body, share in zip(sorted(bodies, key=str), shares, strict=True):
            rules.append(nltk.ProbabilisticProduction(head, body, prob=share / sum(shares)))
    return nltk.PCFG(heads[0], rules)


@pytest.mark.parametrize("seed", range(12))
def test_trees_and_probabilities_are_nltks(seed):
    grammar, accepted = random_grammar(seed), 0
    parser, weights = cyk_forest.Parser(grammar), {(it.lhs(), it.rhs()): it.prob() for it in grammar.productions()}
    for words, forest in zip(SENTENCES, parser.parse_many(SENTENCES), strict=True):
        expected = list(nltk.EarleyChartParser(grammar).parse(words))
        if not expected:
            assert isinstance(forest, cyk_forest.Rejected)
            continue
        accepted += 1
        assert forest.count() == len(expected)
        assert sorted(repr(tree.to_nltk()) for tree in forest.trees()) == sorted(map(repr, expected))
        chances = sorted(math.prod(weights[it.lhs(), it.rhs()] for it in tree.productions()) for tree in expected)
        assert forest.logprob() == pytest.approx(math.log(sum(chances)))
        assert [math.exp(tree.logprob) for tree in forest.best(3)] == pytest.approx(chances[::-1][:3])
        assert math.exp(forest.best()[0].logprob) == pytest.approx(
            next(nltk.ViterbiParser(grammar).parse(words)).prob()
        )
    assert accepted >= 2


def test_a_treebanks_labels_and_empty_rules_come_through():
    trees = ["(S (NP-SBJ (PRP$ her) (NN ``)) (VP (VBZ '') (-NONE- )) (. .))", "(S (NP-SBJ (NN NN)) (. #))"]
    trees = [nltk.Tree.fromstring(it) for it in trees]
    parser = cyk_forest.Parser(
        nltk.induce_pcfg(nltk.Nonterminal("S"), [it for tree in trees for it in tree.productions()])
    )
    assert [parser.parse(tree.leaves()).best()[0].to_nltk() for tree in trees] == trees


def test_generate_and_the_normal_form_agree_with_nltk():
    grammar = nltk.CFG.fromstring("S -> NP V NP | NP V\nNP -> 'the' N | 'I'\nN -> 'fox' | 'elk'\nV -> 'saw'")
    parser = cyk_forest.Parser(grammar)
    assert sorted(parser.generate()) == sorted(map(" ".join, generate(grammar)))
    normal = nltk.CFG.fromstring(parser.cnf(for_nltk=True))
    assert normal.is_chomsky_normal_form() and not parser.compare(normal).differ


def test_a_feature_grammar_is_refused():
    with pytest.raises(cyk_forest.GrammarError, match="feature"):
        cyk_forest.Parser(nltk.grammar.FeatureGrammar.fromstring("S -> N[NUM=sg]\nN[NUM=sg] -> 'fox'"))
