"""Languages of the user's own."""

from __future__ import annotations

import functools
import warnings
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from typing import TYPE_CHECKING, Any, cast

from . import _native
from ._errors import InputError, LimitError
from ._options import FilePath, Limits, Names, admit, call, optional, separated, several, whole

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Reading(Limits, total=False):
    """Keywords for reading a language: those of `Limits`, and these.

    alphabet: letters to have besides those of the input, as "a,b" or a list. Σ stands for all.
    m, n: their values in input that is written for every size; m is n unless it is given.
    epsilon: labels, such as "λ", to read as the empty word.
    split_commas: reads the label "a,b" as "a or b" in JFLAP, Grail, FAdo and Mata.
    pick: the automaton to take, counted from 0, from input that has several.
    """

    alphabet: Names
    m: int | None
    n: int | None
    epsilon: Names
    split_commas: bool
    pick: int | None


def _reader(reading: Reading) -> _native.Reader:
    admit(reading, Reading.__annotations__)
    m, n = optional("m", reading.get("m")), optional("n", reading.get("n"))
    if m and not n:
        raise InputError("m needs n")
    alphabet = reading.get("alphabet", ())
    letters = separated(alphabet) if isinstance(alphabet, str) else list(alphabet)
    if isinstance(alphabet, str) and len(letters) == 1 and len(letters[0]) > 1:
        warnings.warn(f"alphabet={alphabet!r} is one letter; put commas between letters", stacklevel=3)
    return _native.Reader(
        letters,
        (m or n, n) if n else None,
        several(reading.get("epsilon", ())),
        reading.get("split_commas", False),
        optional("pick", reading.get("pick"), least=0),
    )


def exported(source: _native.Language | _native.Witness, format: str) -> str:
    text, cautions = source.export(format)
    for caution in cautions:
        warnings.warn(caution, stacklevel=3)
    return text


def picture(source: _native.Language | _native.Witness) -> str | None:
    """None if it is too large to draw; a notebook then shows text."""
    try:
        return source.export("svg")[0]
    except LimitError:
        return None


class Language:
    """A regular language over named letters, as its minimal complete DFA with states from 0.

    `transitions[a][q]` is where the letter a takes the state q, or None if it rejects. The DFA is
    completed and minimised. A notebook shows its picture, and `print` its transformations.

    >>> Language({"a": [1, 2, 2], "b": [0, 0, 2]}, final=[2]).kappa
    3
    """

    _inner: _native.Language

    def __init__(
        self, transitions: Mapping[str, Sequence[int | None]], final: Iterable[int], initial: int = 0
    ) -> None:
        if not isinstance(transitions, Mapping):
            raise TypeError("transitions must map each letter to a list of targets; from_nfa takes triples")
        for row in transitions.values():
            if isinstance(row, (Mapping, AbstractSet, str, bytes)):
                raise TypeError(f"the targets of a letter must be a list, not {type(row).__name__}")
        if isinstance(final, Mapping):
            raise TypeError("final must list the final states, not map states to values")
        sizes = {len(row) for row in transitions.values()} or {1}
        if len(sizes) > 1:
            raise InputError("every letter needs one entry for each state")

        def state(number: int) -> int:
            if type(number).__name__ in ("bool", "bool_"):
                raise TypeError(f"a state is a number, not {number!r}; final lists the final states")
            if whole("a state", number, least=0) >= max(sizes):
                raise InputError(f"there is no state {number} among {max(sizes)}, counted from 0")
            return number

        moves = [
            (p, a, state(q)) for a, row in transitions.items() for p, q in enumerate(row) if q is not None
        ]
        reader = _reader({"alphabet": list(transitions)})
        self._inner = reader.transitions(moves, [state(initial)], [state(q) for q in final], call({}))

    @staticmethod
    def _of(inner: _native.Language) -> Language:
        language = object.__new__(Language)
        language._inner = inner
        for caution in inner.warnings():
            warnings.warn(caution, stacklevel=3)
        return language

    @staticmethod
    def from_regex(expression: str, **reading: Unpack[Reading]) -> Language:
        """The language of an expression such as "(a|b)*ab" or "Σ*a(ε ∪ b)". See `Reading`."""
        return Language._of(_reader(reading).regex(expression, call(reading, Reading)))

    @staticmethod
    def from_file(path: FilePath, **reading: Unpack[Reading]) -> Language:
        """Read a file in any format that the command reads; the content tells which. See `Reading`."""
        return Language._of(_reader(reading).file(path, call(reading, Reading)))

    @staticmethod
    def from_text(text: str, **reading: Unpack[Reading]) -> Language:
        """Read what a file would hold, such as "a: (0,...,n-1); final: 0" with n=5. See `Reading`."""
        return Language._of(_reader(reading).text(text, call(reading, Reading)))

    @staticmethod
    def from_nfa(
        transitions: Iterable[tuple[Hashable, str | None, Hashable]],
        initial: Iterable[Hashable],
        final: Iterable[Hashable],
        **reading: Unpack[Reading],
    ) -> Language:
        """The language of transitions (source, letter, target), where None is ε. See `Reading`.

        `initial` and `final` each list states, or are one state of the transitions.
        """
        if isinstance(transitions, (Mapping, str)):
            raise TypeError(f"transitions must be triples, not a {type(transitions).__name__}")
        moves = [(p, letter, q) for p, letter, q in transitions]
        states = {state for p, _, q in moves for state in (p, q)}
        starts, ends = _states("initial", initial, states), _states("final", final, states)
        if not starts:
            warnings.warn("no state is initial, so the language is empty", stacklevel=2)
        return Language._of(_built(moves, starts, ends, reading))

    @staticmethod
    def from_fado(automaton: Any, **limits: Unpack[Limits]) -> Language:
        """The language of a DFA or an NFA of FAdo."""
        from FAdo import common, fa

        # Transducers and automata whose labels are sets derive from FAdo's NFA.
        if any(cls.__module__ in ("FAdo.transducers", "FAdo.sst") for cls in type(automaton).__mro__):
            raise TypeError(f"expected a DFA or an NFA of FAdo, not {type(automaton).__name__}")
        if isinstance(automaton, fa.DFA):
            initial = [] if automaton.Initial is None else [automaton.Initial]
            moves = [(p, a, q) for p, row in automaton.delta.items() for a, q in row.items()]
        elif isinstance(automaton, fa.NFA):
            initial = automaton.Initial
            moves = [(p, a, q) for p, row in automaton.delta.items() for a in row for q in row[a]]
        else:
            raise TypeError(f"expected a DFA or an NFA of FAdo, not {type(automaton).__name__}")
        return _converted(moves, automaton.Sigma, common.Epsilon, initial, automaton.Final, limits)

    @staticmethod
    def from_automata_lib(automaton: Any, **limits: Unpack[Limits]) -> Language:
        """The language of a DFA or an NFA of automata-lib."""
        from automata.fa.dfa import DFA
        from automata.fa.nfa import NFA

        if not isinstance(automaton, (DFA, NFA)):
            raise TypeError(f"expected a DFA or an NFA of automata-lib, not {type(automaton).__name__}")
        moves = [(p, a, q) for p, row in automaton.transitions.items() for a, q in row.items()]
        if isinstance(automaton, NFA):
            moves = [(p, a, q) for p, a, targets in moves for q in targets]
        initial = [automaton.initial_state]
        return _converted(moves, automaton.input_symbols, "", initial, automaton.final_states, limits)

    @property
    def kappa(self) -> int:
        """The number of its quotients, the empty one included."""
        return self._inner.kappa()

    @property
    def alphabet(self) -> list[str]:
        """The names of the letters."""
        return self._inner.alphabet()

    @property
    def initial(self) -> int:
        """The initial state."""
        return self._inner.initial()

    @functools.cached_property
    def final(self) -> frozenset[int]:
        """The final states."""
        return frozenset(self._inner.finals())

    @property
    def transitions(self) -> dict[str, tuple[int, ...]]:
        """`transitions[a][q]` is where the letter a takes the state q."""
        return dict(self._rows)

    @functools.cached_property
    def _rows(self) -> dict[str, tuple[int, ...]]:
        return {letter: tuple(self._inner.row(index)) for index, letter in enumerate(self.alphabet)}

    def accepts(self, word: Iterable[str]) -> bool:
        """Whether it has this word: a string, or a list of letters with longer names.

        A letter that is no string, such as another library's 1, stands for the letter of that name.
        """
        state = self.initial
        for given in word:
            letter = str(given)
            if letter not in self._rows:
                if not isinstance(given, str):
                    raise TypeError(f"a letter must be a string or print as one of the alphabet: {given!r}")
                if isinstance(word, str) and any(letter in name for name in self._rows):
                    warnings.warn("a string is read character by character; pass a list", stacklevel=2)
                return False
            state = self._rows[letter][state]
        return state in self.final

    def classes(self, **limits: Unpack[Limits]) -> list[str]:
        """The classes that hold it. A warning names any whose test was too large."""
        holding, undecided = self._inner.classes(call(limits))
        if undecided:
            warnings.warn(f"too large to test unless violation() asks: {', '.join(undecided)}", stacklevel=2)
        return holding

    def violation(self, cls: str, **limits: Unpack[Limits]) -> str | None:
        """Why it is outside a class, with the shortest words that show it; None if it is inside."""
        return self._inner.violation(cls, call(limits))

    def semigroup(self, **limits: Unpack[Limits]) -> int:
        """The number of maps by which non-empty words act on its minimal DFA."""
        return self._inner.semigroup(call(limits))

    def export(self, format: str) -> str:
        """Its DFA as json, dot, tikz, svg, fado, grail, gap, jflap, mata or automata-lib."""
        return exported(self._inner, format)

    def to_fado(self) -> Any:
        """Its minimal complete DFA as a `FAdo.fa.DFA`."""
        from FAdo import common, fa

        if common.Epsilon in self.alphabet:
            raise InputError(f"FAdo would read the letter {common.Epsilon} as the empty word")
        dfa = fa.DFA()
        dfa.States = list(range(self.kappa))
        dfa.setSigma(self.alphabet)
        dfa.setInitial(self.initial)
        dfa.setFinal(self.final)
        for letter, row in self._rows.items():
            for source, target in enumerate(row):
                dfa.addTransition(source, letter, target)
        return dfa

    def to_automata_lib(self) -> Any:
        """Its minimal complete DFA as an `automata.fa.dfa.DFA`."""
        from automata.fa.dfa import DFA

        return DFA(
            states=set(range(self.kappa)),
            input_symbols=set(self.alphabet),
            transitions={q: {a: row[q] for a, row in self._rows.items()} for q in range(self.kappa)},
            initial_state=self.initial,
            final_states=self.final,
        )

    def _canonical(self) -> Hashable:
        """The DFA with its letters sorted and its states in breadth-first order."""
        rows, order, number = sorted(self._rows.items()), [self.initial], {self.initial: 0}
        for state in order:
            for _, row in rows:
                if number.setdefault(row[state], len(order)) == len(order):
                    order.append(row[state])
        table = tuple((letter, tuple(number[row[q]] for q in order)) for letter, row in rows)
        return table, frozenset(number[q] for q in self.final)

    def __eq__(self, other: object) -> bool:
        """Whether the two have the same letters and the same words."""
        return isinstance(other, Language) and self._canonical() == other._canonical()

    def __hash__(self) -> int:
        return hash(self._canonical())

    def __reduce__(self) -> tuple[Any, ...]:
        return Language, (self._rows, self.final, self.initial)

    def __str__(self) -> str:
        return str(self._inner)

    def __repr__(self) -> str:
        return f"<Language with κ = {self.kappa} over {{{', '.join(self.alphabet)}}}>"

    def _repr_svg_(self) -> str | None:
        return picture(self._inner)


def _states(name: str, given: Any, known: Collection[Hashable]) -> list[Hashable]:
    """The states that an argument names. A string or a tuple can be one state or list several."""
    if isinstance(given, Mapping):
        raise TypeError(f"{name} must list states, not map them to values")
    is_state = any(given == state for state in known if isinstance(state, type(given)))
    if is_state and not isinstance(given, Iterable):
        return [given]
    listed = list(given)
    strangers = [state for state in listed if state not in known]
    if is_state:
        if not strangers and listed != [given]:
            raise TypeError(f"{name}={given!r} is both a state and a list of states; pass a list")
        return [given]
    if strangers and isinstance(given, (str, bytes)) and len(given) > 1:
        raise TypeError(f"{name} must list states, and {given!r} is not one of the transitions")
    if strangers and known:
        stranger = f"the {name} state {strangers[0]!r} is in no transition; check its spelling"
        warnings.warn(stranger, stacklevel=3)
    return listed


def _built(
    moves: Iterable[tuple[Hashable, str | None, Hashable]],
    initial: Iterable[Hashable],
    final: Iterable[Hashable],
    reading: Reading,
) -> _native.Language:
    number: dict[Hashable, int] = defaultdict(lambda: len(number))
    starts = [number[q] for q in initial]
    numbered = [(number[p], letter, number[q]) for p, letter, q in moves]
    ends = [number[q] for q in final]
    return _reader(reading).transitions(numbered, starts, ends, call(reading, Reading))


def _converted(
    moves: list[tuple[Any, Any, Any]],
    symbols: Iterable[Any],
    epsilon: str,
    initial: Iterable[Hashable],
    final: Iterable[Hashable],
    limits: Limits,
) -> Language:
    """Another library's automaton, whose letters need not be strings."""
    admit(limits, Limits.__annotations__)
    names = {symbol: str(symbol) for symbol in {*symbols, *(a for _, a, _ in moves)} - {epsilon}}
    if len(set(names.values())) < len(names):
        raise InputError("two letters have the same name as strings")
    named = [(p, names.get(a), q) for p, a, q in moves]
    if not initial:
        warnings.warn("no state is initial, so the language is empty", stacklevel=3)
    reading = cast("Reading", {**limits, "alphabet": sorted(names.values())})
    return Language._of(_built(named, initial, final, reading))


def inner(languages: Iterable[Language]) -> list[_native.Language]:
    languages = list(languages)
    for other in (language for language in languages if not isinstance(language, Language)):
        raise TypeError(f"expected a Language, not {type(other).__name__}")
    return [language._inner for language in languages]


def apply(
    operation: str, *operands: Language, cls: Names = (), unrestricted: bool = False, **limits: Unpack[Limits]
) -> Language:
    """The result of an operation or an expression on L, or on K and L, over the union of their alphabets.

    `cls` names a class that the operands must be in, or one for each, and gives "minimal-generator"
    its sense. `unrestricted` takes each language, and the result, over the letters in its words.

    >>> apply("reverse", Language.from_regex("(a|b)(a|b)a(a|b)*")).kappa
    8
    """
    asked = _native.Operation(operation, separated(cls), unrestricted, False)
    return Language._of(asked.apply(inner(operands), call(limits)))
