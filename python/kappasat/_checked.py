"""Witnesses and proofs. One exists only once it is checked."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Generic, TypeVar

from . import _display, _native
from ._language import Language, exported, inner, picture
from ._options import Limits, Measure, Names, call, is_semigroup, separated

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Witness:
    """Minimal operands in their classes, with the exact κ of their result.

    Searches find one, and the constructor makes one of your own languages, with the arguments of
    `apply` and a `measure`. A notebook shows its picture, and `print` its transformations.

    >>> Witness("reverse", Language.from_regex("(a|b)*ab"), cls="left-ideal").kappa
    4
    """

    _inner: _native.Witness

    def __init__(
        self,
        operation: str,
        *operands: Language,
        cls: Names = (),
        unrestricted: bool = False,
        measure: Measure = "kappa",
        **limits: Unpack[Limits],
    ) -> None:
        asked = _native.Operation(operation, separated(cls), unrestricted, is_semigroup(measure))
        self._inner = asked.witness(inner(operands), call(limits))

    @staticmethod
    def _of(checked: _native.Witness) -> Witness:
        witness = object.__new__(Witness)
        witness._inner = checked
        return witness

    @staticmethod
    def from_json(text: str, **limits: Unpack[Limits]) -> Witness:
        """Read the text of a witness file, and raise `InvalidError` unless all that it states is true."""
        return Witness._of(_native.Witness.from_json(text, call(limits)))

    def to_json(self) -> str:
        """The text of a witness file."""
        return self._inner.to_json()

    @property
    def kappa(self) -> int:
        """The exact κ of the result."""
        return self._inner.kappa()

    @property
    def value(self) -> int:
        """The result in the problem's measure: its κ, or the size of its semigroup."""
        return self._inner.value()

    @property
    def alphabet(self) -> list[str]:
        """The names of the letters."""
        return self._inner.alphabet()

    @property
    def operands(self) -> list[Language]:
        """[L] or [K, L]. In an unrestricted problem each has only its own letters."""
        return [Language._of(language) for language in self._inner.languages()]

    def export(self, format: str) -> str:
        """The operands as json, dot, tikz, svg, fado, grail, gap, jflap, mata or automata-lib."""
        return exported(self._inner, format)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Witness) and self._inner == other._inner

    def __hash__(self) -> int:
        return hash(self.to_json())

    def __reduce__(self) -> tuple[Any, ...]:
        return Witness.from_json, (self.to_json(),)

    def __str__(self) -> str:
        return str(self._inner)

    def __repr__(self) -> str:
        return f"<Witness: {self._inner.problem()}, k = {len(self.alphabet)}, κ = {self.kappa}>"

    def _repr_svg_(self) -> str | None:
        return picture(self._inner)


_Inner = TypeVar("_Inner", _native.Proof, _native.UpperProof)


class _Proved(Generic[_Inner]):
    """What the proofs of lower and of upper bounds share."""

    def __init__(self, checked: _Inner) -> None:
        self._inner: _Inner = checked

    def to_json(self) -> str:
        """The text of a proof file."""
        return self._inner.to_json()

    @property
    def start(self) -> int:
        """The least size that it covers."""
        return self._inner.first_size()

    def export(self, format: str, **limits: Unpack[Limits]) -> str:
        """Write it out as "text" or "latex" for a reader, or for an outside checker.

        That is "mona" for a `Proof`, and "smtlib" for an `UpperProof`. As "tikz" or "svg", a `Proof` is
        the figure of its family.
        """
        return self._inner.export(format, call(limits))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Proved) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(self.to_json())

    def __str__(self) -> str:
        return str(self._inner)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self}>"

    def _repr_html_(self) -> str:
        return _display.text(self.export("text"))


class Proof(_Proved[_native.Proof]):
    """A proof that a pattern reaches a target at every size from `start` on.

    `prove` and `from_json` give one. A notebook shows it written out, and `print` what it shows.
    """

    @staticmethod
    def from_json(text: str, **limits: Unpack[Limits]) -> Proof:
        """Read the text of a proof file, and raise `InvalidError` if the checker rejects it."""
        return Proof(_native.Proof.from_json(text, call(limits)))

    @property
    def pattern(self) -> str:
        """The family, in the transformation notation."""
        return self._inner.pattern()

    def __reduce__(self) -> tuple[Any, ...]:
        return Proof.from_json, (self.to_json(),)


class UpperProof(_Proved[_native.UpperProof]):
    """A proof that nothing exceeds a target, over any alphabet, at any size from `start` on.

    `prove_upper` and `from_json` give one.
    """

    @staticmethod
    def from_json(text: str, **limits: Unpack[Limits]) -> UpperProof:
        """Read the text of a proof file, and raise `InvalidError` if the checker rejects it."""
        return UpperProof(_native.UpperProof.from_json(text, call(limits)))

    def __reduce__(self) -> tuple[Any, ...]:
        return UpperProof.from_json, (self.to_json(),)
