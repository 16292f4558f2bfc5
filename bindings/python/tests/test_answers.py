"""Answers that follow from a definition, and errors."""

import doctest
import gc
import itertools
import math
import xml.etree.ElementTree as ET
from pathlib import Path

import cyk_forest
import pytest
from cyk_forest import Parser

CATALAN = "S -> SS | a"
ROOT = Path(__file__).parents[3]


def test_counts_have_any_size_and_trees_are_lazy():
    forest = Parser(CATALAN).parse("a" * 100)
    gc.collect()
    assert forest.count() == math.comb(198, 99) // 100
    trees = list(itertools.islice(forest.trees(), 300))
    assert len(set(trees)) == 300 and trees[299] == forest.tree(299)
    assert str(forest.tree(forest.count() - 1)).startswith("(S " * 100)
    with pytest.raises(cyk_forest.NoAnswer):
        forest.tree(forest.count())
    endless = Parser("S -> S | a").parse("a")
    assert endless.count() == math.inf
    assert [str(it).count("S") for it in itertools.islice(endless.trees(), 40)] == list(range(1, 41))


def test_tokens_are_taken_as_they_are():
    parser = Parser("S -> 'a' 'b' | 'ab' | 'a b'")
    assert [parser.parse(it).tree().leaves() for it in (["a", "b"], ["ab"], ("a b",))] == [["a", "b"], ["ab"], ["a b"]]
    assert not any(map(Parser("S -> ab | ε").accepts, [["ab"], [""], ["ε"], ["a", " ", "b"]]))
    assert Parser("S -> ab | ε").accepts([])
    assert Parser(ROOT / "samples/json.cfg").accepts(["[", '"a b"', ",", "12", "]"])
    tagged = Parser("S -> 'DT' 'NN'", tagged=True).parse(["a/DT", "1/2/NN"]).tree()
    assert str(tagged.to_nltk()) == "(S (DT a) (NN 1/2))"
    with pytest.raises(TypeError, match="list of tokens"):
        parser.parse([("a", "DT")])


def test_a_tree_can_be_walked_and_derived():
    tree = Parser("S -> AB [1.0]\nA -> a [0.25] | ε [0.75]\nB -> bA [1.0]").parse("ab").tree()
    first, second = tree.children
    assert (second.label, second.rule, second.span, second.text, str(second)) == (
        "B",
        "B → bA",
        (1, 2),
        "b",
        "(B b (A))",
    )
    assert (first.children, first.logprob) == (["a"], math.log(0.25))
    assert tree.derivation("rightmost") == "S ⇒ AB ⇒ AbA ⇒ Ab ⇒ ab"
    assert tree.to_dot().startswith("digraph")


def test_a_very_deep_tree_overflows_no_stack():
    depth = 200_000
    tree = Parser("S -> (S) | x").parse("(" * depth + "x" + ")" * depth).tree()
    assert len(tree.leaves()) == 2 * depth + 1 and tree != tree.children[1] and len(repr(tree)) < 300
    converted = tree.to_nltk()
    for _ in range(depth):
        converted = converted[1]
    assert list(converted) == ["x"]
    with pytest.raises(cyk_forest.LimitError, match="512M"):
        tree.derivation()


def test_the_other_questions_about_an_input():
    parser = Parser("E -> E+E [0.5] | i [0.5]")
    forest = parser.parse("i+i+i")
    assert forest.expectations()["E", 0, 3] == pytest.approx(0.5)
    assert [(it.symbol, it.spans) for it in forest.ambiguities()] == [("E", [(0, 5)])]
    assert forest.sample(9, seed=1) == forest.sample(9, seed=1) and len(set(forest.sample(50, weighted=True))) == 2
    u, v, w, x, y = forest.pump()
    assert v + x and parser.accepts(u + 3 * v + w + 3 * x + y)
    table = Parser("S -> AB, A -> BB | a, B -> AB | b").table(list("abb"))
    assert (table.accepted, table[0, 2], table[1, 3], table[0, 3], table[1, 1]) == (False, ["S", "B"], ["A"], ["A"], [])


def test_the_questions_about_a_grammar():
    operators = "%left +\nE -> E+E | i"
    with pytest.warns(cyk_forest.GrammarWarning, match="precedence"):
        plain = Parser(operators)
    verdict = plain.ambiguity()
    assert (verdict.ambiguous, verdict.input, verdict.shortest, len(set(verdict.trees))) == (True, "i+i+i", True, 2)
    assert Parser(operators, precedence=True).ambiguity().proof == "LALR(1)"
    unknown = Parser("S -> aSa | bSb | ε").ambiguity(6)
    assert (unknown.ambiguous, unknown.max_length) == (None, 6)
    assert list(itertools.islice(plain.generate(), 3)) == ["i", "i+i", "i+i+i"]
    assert plain.sample(2, length=3) == ["i+i"] * 2
    different = plain.compare("E -> i+i | i")
    assert (different.differ, different.input, different.only_in) == (True, "i+i+i", 1)


def test_each_failure_has_its_exception():
    with pytest.raises(cyk_forest.Rejected) as rejected:
        Parser("S -> aSb | c").parse("aacbc")
    assert (rejected.value.position, rejected.value.token, rejected.value.expected) == (4, "c", ["b"])
    with pytest.raises(cyk_forest.GrammarError) as bad:
        Parser("S -> a\nS T -> b")
    assert bad.value.line == 2
    with pytest.raises(cyk_forest.GrammarError, match=r"pathlib\.Path"):
        Parser(str(ROOT / "samples/json.cfg"))
    with pytest.raises(cyk_forest.LimitError, match="memory"):
        Parser(CATALAN, max_memory=100_000).parse("a" * 3000)
    with pytest.raises(cyk_forest.LimitError, match="time"):
        Parser(CATALAN, timeout=0.05).parse("a" * 50_000)
    with pytest.raises(cyk_forest.NoAnswer, match="no weights"):
        Parser(CATALAN).parse("a").logprob()
    with pytest.raises(ValueError, match="choose one of"):
        Parser(CATALAN, split="bytes")


def test_pictures_are_svg_keep_text_as_text_and_stay_short():
    parser = Parser("S -> S S | '<b>&'")
    for size in (2, 1200):
        forest = parser.parse(["<b>&"] * size)
        for thing in (forest, forest.tree(), parser.table(["<b>&"] * size)):
            texts = "".join(ET.fromstring(thing._repr_svg_()).itertext())
            assert ("<b>&" if size == 2 else "too large to draw") in texts and len(repr(thing)) < 300


@pytest.mark.parametrize("page", ["README.md", "bindings/python/README.md"])
def test_the_docs_show_real_output(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    outcome = doctest.testfile(str(ROOT / page), module_relative=False, encoding="utf-8")
    assert outcome.attempted > 3 and outcome.failed == 0
    assert doctest.testmod(cyk_forest) == (0, 3)
