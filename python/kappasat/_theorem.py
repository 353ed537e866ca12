"""The largest κ of a problem as a formula, with its proofs."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any, Literal

from . import _display, _native
from ._checked import Proof, UpperProof
from ._errors import UnsupportedError
from ._options import Limits, call

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Theorem:
    """The answer of `theorem`. It is true if both bounds are proved, and a notebook shows it as its page.

    status: "conjectured" if the formula fits the small sizes and a proof is missing.
    start: the size from which the formula fits, and each proof holds.
    reason: what is missing, or where the formula fails.
    """

    def __init__(self, checked: _native.Theorem) -> None:
        fields, upper, lower = json.loads(checked.to_json()), checked.upper_proof(), checked.lower_proof()
        self._inner = checked
        self.status: Literal["proved", "conjectured", "refuted", "unknown"] = fields["status"]
        self.formula: str | None = fields["formula"]
        self.start: int | None = fields["from"]
        self.reason: str | None = fields["reason"]
        self.upper_proof = None if upper is None else UpperProof(upper)
        self.lower_proof = None if lower is None else Proof(lower)

    @staticmethod
    def from_json(text: str, **limits: Unpack[Limits]) -> Theorem:
        """Read the text of a saved theorem, and raise `InvalidError` if the checker rejects it."""
        return Theorem(_native.Theorem.from_json(text, call(limits)))

    def to_json(self) -> str:
        """The text of its file, which has the maxima and the fewest letters at small sizes too."""
        return self._inner.to_json()

    def export(self, format: str, **limits: Unpack[Limits]) -> str:
        """Write its page as "text" or "latex", or the figure of its family as "tikz" or "svg"."""
        return self._inner.export(format, call(limits))

    def __bool__(self) -> bool:
        return self.status == "proved"

    def __str__(self) -> str:
        return str(self._inner)

    def __repr__(self) -> str:
        return f"<Theorem: {self}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Theorem.from_json, (self.to_json(),)

    def _repr_html_(self) -> str:
        try:
            figure = self.export("svg") if self.lower_proof else ""
        except UnsupportedError:
            figure = ""
        return _display.text(self) + figure + _display.text(self.export("text"))
