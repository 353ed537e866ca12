"""What the questions answer. An answer is true where the command would exit with 0."""

from __future__ import annotations

import csv
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeAlias

from . import _display, _native
from ._checked import Proof, UpperProof, Witness
from ._errors import InputError, UnsupportedError

Evidence: TypeAlias = Literal["counting", "exhaustion", "solver", "proof"]
Place: TypeAlias = tuple[int | str, ...]
Validity: TypeAlias = Literal["valid", "unknown", "invalid", "malformed"]


def wrapped(fields: dict[str, Any]) -> dict[str, Any]:
    """The fields of a native answer, with its witnesses and proofs in their Python classes."""

    def wrap(value: object) -> object:
        if isinstance(value, list):
            return [wrap(item) for item in value]
        if isinstance(value, _native.Witness):
            return Witness._of(value)
        if isinstance(value, _native.UpperProof):
            return UpperProof(value)
        return Proof(value) if isinstance(value, _native.Proof) else value

    return {name: wrap(value) for name, value in fields.items()}


def reported(report: dict[str, Any]) -> dict[str, Any]:
    """The fields of `Reported` from a native report, whose warnings go to the caller of the question."""
    for warning in report["warnings"]:
        warnings.warn(warning, stacklevel=3)
    return {"certificate": report["certificate"], "notes": report["notes"], "_json": report["json"]}


@dataclass(frozen=True, kw_only=True, eq=False)
class Reported:
    """What the answer of every question has.

    certificate: the folder of the certificate, if one was written.
    notes: what the command would note, such as a bound that was only read from the `resume` folder.
    """

    certificate: Path | None = field(default=None, compare=False, repr=False)
    notes: Sequence[str] = field(default=(), compare=False, repr=False)
    _json: str | None = field(default=None, compare=False, repr=False)

    def to_json(self) -> str:
        """What the command prints with --json, and `verify` reads."""
        if self._json is None:
            raise UnsupportedError("only a whole answer has JSON; for a cell, take that of its table")
        return self._json


def _summary(status: str, **parts: object) -> str:
    return "; ".join([status, *(f"{name}: {part}" for name, part in parts.items() if part not in (None, []))])


def _illustrated(answer: object, witness: Witness | None) -> str:
    return _display.text(answer) + (witness and (witness._repr_svg_() or _display.text(witness)) or "")


@dataclass(frozen=True)
class Answer(Reported):
    """The answer of `search`: a witness, the evidence that there is none, or the reason for giving up."""

    status: Literal["found", "impossible", "unknown"]
    witness: Witness | None
    evidence: Evidence | None
    reason: str | None

    def __bool__(self) -> bool:
        return self.status == "found"

    def __str__(self) -> str:
        value = self.witness and self.witness.value
        return _summary(self.status, value=value, evidence=self.evidence, reason=self.reason)

    def _repr_html_(self) -> str:
        return _illustrated(self, self.witness)


@dataclass(frozen=True)
class Bounds(Reported):
    """What is known of a largest value, a least alphabet or a least number of moves.

    The witness gives one bound and the evidence the other. The status is "exact" when they meet,
    and "impossible" when no operand exists or none reaches the target.
    """

    status: Literal["exact", "impossible", "unknown"]
    lower: int | None
    upper: int | None
    witness: Witness | None
    evidence: Evidence | None
    reason: str | None

    def __bool__(self) -> bool:
        return self.status == "exact"

    def __str__(self) -> str:
        return _summary(
            self.status, lower=self.lower, upper=self.upper, evidence=self.evidence, reason=self.reason
        )

    def _repr_html_(self) -> str:
        return _illustrated(self, self.witness)


@dataclass(frozen=True)
class Values(Reported):
    """The values that occur, each with a witness.

    `missing` has those below the largest that do not occur. `open` has those that are not decided,
    and neither are those above `open_above`.
    """

    status: Literal["exact", "unknown"]
    witnesses: list[Witness]
    missing: list[int]
    open: list[int]
    open_above: int | None
    evidence: Evidence | None
    reason: str | None

    @property
    def values(self) -> list[int]:
        """The values that were found, rising."""
        return [witness.value for witness in self.witnesses]

    def __bool__(self) -> bool:
        return self.status == "exact"

    def __str__(self) -> str:
        gaps = {"missing": self.missing, "open": self.open, "open above": self.open_above}
        return _summary(self.status, values=self.values, **gaps, evidence=self.evidence, reason=self.reason)

    def _repr_html_(self) -> str:
        return _display.text(self)


@dataclass(frozen=True)
class Table(Reported, Mapping[Place, Bounds]):
    """The answer of `maxima`. `table[n, k]`, or `table[m, n, k]` if m was given, is one cell's `Bounds`."""

    cells: dict[Place, Bounds]
    _grids: dict[str, str] = field(compare=False)

    def grid(self, format: Literal["text", "csv", "markdown", "latex"] = "text") -> str:
        """The values, m against n or n against k. An open cell shows its bounds."""
        grid = self._grids.get(format.strip().lower())
        if grid is None:
            raise InputError(f"unknown format {format!r}; the choices are {', '.join(self._grids)}")
        return grid

    def __getitem__(self, place: Place) -> Bounds:
        return self.cells[place]

    def __iter__(self) -> Iterator[Place]:
        return iter(self.cells)

    def __len__(self) -> int:
        return len(self.cells)

    def __bool__(self) -> bool:
        return any(self.cells.values()) and all(cell.status != "unknown" for cell in self.cells.values())

    def __repr__(self) -> str:
        return self.grid().rstrip()

    def _repr_html_(self) -> str:
        grids = self.grid("csv").split("\n\n")
        return "".join(_display.table(list(csv.reader(grid.splitlines())), "right") for grid in grids)


@dataclass(frozen=True)
class Family(Reported):
    """A pattern, with a witness for each size that passed. It says nothing of larger sizes."""

    status: Literal["found", "refuted", "unknown"]
    pattern: str | None
    latex: str | None
    witnesses: list[Witness]
    checked: str | None
    reason: str | None

    def __bool__(self) -> bool:
        return self.status == "found"

    def __str__(self) -> str:
        head = _summary(self.status, checked=self.checked, reason=self.reason)
        return head if self.pattern is None else f"{head}\n{self.pattern}"

    def _repr_html_(self) -> str:
        return _display.text(self)


@dataclass(frozen=True)
class Attempt(Reported):
    """The answer of `prove`: a proof, or where the pattern fails, or the step that could not be done."""

    status: Literal["proved", "refuted", "unknown"]
    proof: Proof | None
    reason: str | None

    def __bool__(self) -> bool:
        return self.status == "proved"

    def __str__(self) -> str:
        return f"{self.status}: {self.proof or self.reason}"

    def _repr_html_(self) -> str:
        return _display.text(self) + (self.proof._repr_html_() if self.proof else "")


@dataclass(frozen=True)
class UpperAttempt(Reported):
    """The answer of `prove_upper`: a proof, a witness above the target, or the step that was not done."""

    status: Literal["proved", "refuted", "unknown"]
    proof: UpperProof | None
    reason: str | None
    witness: Witness | None

    def __bool__(self) -> bool:
        return self.status == "proved"

    def __str__(self) -> str:
        return f"{self.status}: {self.proof or self.reason}"

    def _repr_html_(self) -> str:
        return _display.text(self) + (self.proof._repr_html_() if self.proof else "")


@dataclass(frozen=True)
class Review:
    """What became of one claim at the sizes searched.

    `failures` says where the witnesses that the claim spells out fail, and `witnesses_checked`
    whether their check ran to its end. Neither bears on the verdict. `proof` shows that they reach
    the bound at all large sizes, and `upper_proof` that nothing exceeds it. With a `reading`,
    the claim is second-hand and may be misread.
    """

    id: str
    bound: str
    reading: str | None
    verdict: Literal["confirmed", "refuted", "not-tight", "unknown"]
    reason: str | None
    counterexample: Witness | None
    failures: list[str]
    witnesses_checked: bool
    proof: Proof | None
    # A factory keeps the default out of the class, where it would be an undocumented public attribute.
    upper_proof: UpperProof | None = field(default_factory=lambda: None)

    def __bool__(self) -> bool:
        return self.verdict == "confirmed" and self.witnesses_checked and not self.failures

    def _remarks(self) -> str:
        failures = [f"the stated witness fails at {failure}" for failure in self.failures]
        return "; ".join(
            filter(None, [self.reason, *failures, self.reading and f"our reading: {self.reading}"])
        )


@dataclass(frozen=True)
class Confirmation(Reported, Mapping[str, Review]):
    """The answer of `confirm`: a `Review` for the id of each claim."""

    claims: dict[str, Review]

    def __getitem__(self, id: str) -> Review:
        return self.claims[id]

    def __iter__(self) -> Iterator[str]:
        return iter(self.claims)

    def __len__(self) -> int:
        return len(self.claims)

    def __bool__(self) -> bool:
        return bool(self.claims) and all(self.claims.values())

    def _repr_html_(self) -> str:
        rows = [(claim.id, claim.bound, claim.verdict, claim._remarks()) for claim in self.claims.values()]
        return _display.table([("claim", "bound", "verdict", "remarks"), *rows])


@dataclass(frozen=True)
class Finding:
    """The verdict on one file or folder. `unchecked` is what it states and nothing that was given shows."""

    path: Path
    status: Validity
    message: str
    unchecked: list[str]

    def __bool__(self) -> bool:
        return self.status == "valid"


@dataclass(frozen=True)
class Audit(Reported):
    """The answer of `verify`, whose status is that of the worst finding."""

    status: Validity
    findings: list[Finding]
    passed_over: list[Path]

    @property
    def valid(self) -> bool:
        """Whether every finding is."""
        return self.status == "valid"

    def __bool__(self) -> bool:
        return self.valid

    def _repr_html_(self) -> str:
        rows = [
            (found.path, found.status, found.message, "; ".join(found.unchecked)) for found in self.findings
        ]
        others = [(path, "passed over", "", "") for path in self.passed_over]
        return _display.table([("path", "status", "finding", "unchecked"), *rows, *others])
