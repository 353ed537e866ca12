"""Languages of one's own, and those of other libraries."""

import itertools
import pickle
from xml.etree import ElementTree

import kappasat
import pytest
from automata.fa.dfa import DFA
from automata.fa.nfa import NFA
from FAdo import reex
from kappasat import Language

WORDS = ["".join(word) for length in range(7) for word in itertools.product("ab", repeat=length)]
THIRD_LAST = "(a|b)*a(a|b)(a|b)"


def test_a_table_is_completed_and_minimised():
    language = Language({"a": [1, None, 1], "b": [None, 2, None]}, final=[0, 2])
    assert language.kappa == 3 and language == Language.from_regex("(ab)*", alphabet="b,a")
    assert language != Language.from_regex("(ba)*")
    assert [word for word in WORDS if language.accepts(word)] == ["", "ab", "abab", "ababab"]
    assert pickle.loads(pickle.dumps(language)).transitions == language.transitions


@pytest.mark.parametrize(
    "arguments", [({"a": [0, 2]}, [0]), ({"a": [0], "b": [0, 0]}, [0]), ({"a": [0]}, [1]), ({"": [0]}, [0])]
)
def test_a_bad_table_is_refused(arguments):
    with pytest.raises(kappasat.InputError):
        Language(*arguments)


def test_classes_and_operations():
    language = Language.from_regex(THIRD_LAST)
    assert "left-ideal" in language.classes() and language.violation("left-ideal") is None
    assert language.violation("right-ideal")
    assert kappasat.apply("reverse", language) == Language.from_regex("(a|b)(a|b)a(a|b)*")
    assert kappasat.apply("K∪L", language, Language.from_regex("c")).alphabet == ["a", "b", "c"]
    assert kappasat.Witness("reverse", language, cls="left").operands == [language]
    assert kappasat.Witness("L", language, measure="semigroup").value == language.semigroup() == 14
    a_star = Language.from_regex("a*", alphabet="a,b")
    assert (a_star.kappa, kappasat.apply("L", a_star, unrestricted=True).kappa) == (2, 1)
    with pytest.raises(kappasat.InvalidError, match="not right-ideal"):
        kappasat.Witness("reverse", language, cls="right")


def test_files_are_read_and_doubts_are_warnings(tmp_path):
    witness = kappasat.search("union", "regular", m=2, n=3, k=2, target=6).witness
    (tmp_path / "w.json").write_text(witness.to_json(), encoding="utf-8")
    assert [Language.from_file(tmp_path / "w.json", pick=i) for i in (0, 1)] == witness.operands
    with pytest.warns(UserWarning, match="one after the other"):
        witness.export("grail")
    with pytest.warns(UserWarning, match="does not depend on n"):
        Language.from_regex("ab", n=3)
    with pytest.raises(OSError, match="nothing"):
        Language.from_file(tmp_path / "nothing")


def test_a_witness_shows_as_its_picture_and_a_large_automaton_as_text():
    answer = kappasat.search("reverse", "left-ideal", n=4, k=3, target=9)
    assert ElementTree.fromstring(answer.witness._repr_svg_()).tag.endswith("svg")
    assert answer.witness._repr_svg_() in answer._repr_html_()
    assert Language.from_text("a: (0,...,n-1); final: 0", n=400)._repr_svg_() is None


def test_fado():
    nfa = reex.str2regexp("(a+b)*a(a+b)(a+b)").nfaThompson()
    language = Language.from_regex(THIRD_LAST)
    assert Language.from_fado(nfa) == Language.from_fado(nfa.toDFA()) == language
    dfa = language.to_fado()
    assert [dfa.evalWordP(word) for word in WORDS] == [word[-3:-2] == "a" for word in WORDS]
    assert len(dfa.minimal()) == 8 and Language.from_fado(dfa) == language
    with pytest.raises(TypeError):
        Language.from_fado(language)


def test_automata_lib():
    nfa = NFA.from_regex(THIRD_LAST, input_symbols={"a", "b"})
    language = Language.from_regex(THIRD_LAST)
    assert Language.from_automata_lib(nfa) == language
    assert Language.from_automata_lib(DFA.from_nfa(nfa, retain_names=True)) == language
    assert language.to_automata_lib() == DFA.from_nfa(nfa)
    partial = DFA.from_finite_language({"a", "b", "c"}, {"ab"})
    assert Language.from_automata_lib(partial) == Language.from_regex("ab", alphabet="c")


@pytest.mark.parametrize("final", [[], [0]])
def test_the_trivial_languages_convert(final):
    language = Language({"x1": [0], "x2": [0]}, final)
    assert Language.from_fado(language.to_fado()) == language
    assert Language.from_automata_lib(language.to_automata_lib()) == language
