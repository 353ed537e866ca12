"""Arguments that describe a language are checked as strictly as files are."""

import warnings

import pytest
from automata.fa.dfa import DFA
from FAdo import fa, transducers
from kappasat import Language


def test_one_state_may_stand_for_a_list_of_states():
    word = Language.from_regex("x")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert Language.from_nfa([("s0", "x", "s1")], "s0", "s1") == word
        assert Language.from_nfa([((0, 0), "x", (0, 1))], (0, 0), [(0, 1)]) == word
        assert Language.from_nfa([(0, "x", 1)], 0, {1}) == word
        assert Language.from_nfa([("p", "x", "q")], "p", "pq") == Language.from_regex("x?")


@pytest.mark.parametrize(
    "arguments",
    [
        ([("s0", "x", "s1")], "s2", ["s1"]),
        ([("p", "x", "q"), ("q", "x", "pq")], "pq", ["q"]),
        ([("p", "x", "q")], ["p"], {"p": False, "q": True}),
        ({"s10": {"x": "s11"}}, ["s10"], ["s11"]),
        ([("p", 1, "q")], ["p"], ["q"]),
    ],
)
def test_an_nfa_with_two_readings_is_refused(arguments):
    with pytest.raises(TypeError):
        Language.from_nfa(*arguments)


@pytest.mark.parametrize(
    "arguments",
    [({"a": {0: 1, 1: 0}}, [0]), ({"a": {1, 0}}, [0]), ({"a": [1, 0]}, [False, True]), ([[1, 0]], [0])],
)
def test_a_table_of_another_shape_is_refused(arguments):
    with pytest.raises(TypeError):
        Language(*arguments)


@pytest.mark.parametrize(
    ("build", "said"),
    [
        (lambda: Language.from_nfa([(0, "a", 1)], [0], ["1"]), "final state '1' is in no transition"),
        (lambda: Language.from_nfa([(0, "a", 1)], [], [1]), "no state is initial"),
        (lambda: Language.from_fado(fa.DFA()), "no state is initial"),
        (lambda: Language.from_nfa([(0, "a,b", 1)], [0], [1]), "pass split_commas"),
        (lambda: Language.from_regex("Σ*", alphabet="ab"), "is one letter"),
        (lambda: Language({"x1": [0]}, [0]).accepts("x1"), "character by character"),
    ],
)
def test_a_likely_slip_gets_one_warning(build, said):
    with pytest.warns(UserWarning, match=said) as caught:
        build()
    assert len(caught) == 1


def test_a_transducer_is_no_nfa():
    with pytest.raises(TypeError, match="SFT"):
        Language.from_fado(transducers.SFT())


def test_letters_that_are_numbers_are_accepted_as_their_library_does():
    rows = {"even": {5: "odd"}, "odd": {5: "even"}}
    odd = DFA(
        states=set(rows), input_symbols={5}, transitions=rows, initial_state="even", final_states={"odd"}
    )
    language = Language.from_automata_lib(odd)
    assert [language.accepts([5] * length) for length in range(3)] == [False, True, False]
    with pytest.raises(TypeError):
        language.accepts(b"5")
