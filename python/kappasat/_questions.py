"""The questions, one for each subcommand that searches or checks."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import TYPE_CHECKING, TypeVar

from . import _native
from ._answers import (
    Answer,
    Attempt,
    Audit,
    Bounds,
    Confirmation,
    Family,
    Finding,
    Place,
    Review,
    Table,
    UpperAttempt,
    Values,
    reported,
    wrapped,
)
from ._errors import InputError, UnsupportedError
from ._options import (
    FilePath,
    Letters,
    Limits,
    Names,
    Options,
    call,
    letters,
    optional,
    problem,
    separated,
    whole,
)
from ._theorem import Theorem

if TYPE_CHECKING:
    from typing_extensions import Unpack

_Size = TypeVar("_Size", bound=Letters)


def search(
    operation: str,
    cls: Names,
    *,
    m: int | None = None,
    n: int,
    k: Letters,
    target: int | str,
    exactly: bool = False,
    proof: FilePath | None = None,
    **options: Unpack[Options],
) -> Answer:
    """Is there a witness whose result has κ ≥ `target`, or with `exactly` κ = `target`?

    operation: a name such as "reverse", or an expression such as "star(union(K,L))".
    cls: the class of the operands, or one for K and one for L.
    m, n: the states of K and of L; m is n unless it is given.
    k: the number of letters, or "any".
    target: a number, or a formula in m and n.
    proof: a folder that gets a certificate for `verify` if there is no witness. It is an error if
        that folder holds another certificate, or if none can be made.
    options: see `Options` and `Limits`.

    >>> search("reverse", "left-ideal", n=5, k=3, target="2^(n-1)+1").witness.kappa
    17
    """
    limits, asked = call(options, Options), problem(operation, cls, m, n, options)
    value = asked.target(str(target))
    if proof is None:
        report = asked.search(letters(k), value, exactly, limits)
    elif exactly:
        raise UnsupportedError("a certificate rules out all values from a target up, never one alone")
    else:
        report = asked.certify(letters(k), value, proof, limits)
    return Answer(**wrapped(report["answer"]), **reported(report))


def maximum(
    operation: str,
    cls: Names,
    *,
    m: int | None = None,
    n: int,
    k: Letters,
    proof: FilePath | None = None,
    resume: FilePath | None = None,
    **options: Unpack[Options],
) -> Bounds:
    """The largest κ of the result. The other arguments are those of `search`.

    proof: a folder for a certificate of the upper bound. If none can be made, or it has to go beside
        another one, a warning says so; the answer's `certificate` is the folder that was used.
    resume: a folder that keeps each settled search for a later call, which believes its upper bound.

    >>> maximum("reverse", "left-ideal", n=4, k="any").upper
    9
    """
    limits, asked = call(options, Options), problem(operation, cls, m, n, options)
    report = asked.maximum(letters(k), limits.with_folders(proof, resume))
    return Bounds(**wrapped(report["answer"]), **reported(report))


def least_alphabet(
    operation: str,
    cls: Names,
    *,
    m: int | None = None,
    n: int,
    target: int | str,
    proof: FilePath | None = None,
    resume: FilePath | None = None,
    **options: Unpack[Options],
) -> Bounds:
    """The fewest letters that reach `target`. The arguments are those of `search` and `maximum`.

    The certificate is for the largest alphabet that is too small.

    >>> least_alphabet("reverse", "left-ideal", n=4, target=9).upper
    3
    """
    limits, asked = call(options, Options), problem(operation, cls, m, n, options)
    report = asked.least_alphabet(asked.target(str(target)), limits.with_folders(proof, resume))
    return Bounds(**wrapped(report["answer"]), **reported(report))


def simplest(
    operation: str,
    cls: Names,
    *,
    m: int | None = None,
    n: int,
    k: int,
    target: int | str,
    **options: Unpack[Options],
) -> Bounds:
    """The witness with the fewest transitions that are not loops, which the bounds count.

    The bounds hold for exactly `k` letters: another alphabet may need fewer transitions.
    The arguments are those of `search`. Without a timeout, each attempt at a simpler one gets a minute.
    """
    limits, asked = call(options, Options), problem(operation, cls, m, n, options)
    report = asked.simplest(whole("k", k), asked.target(str(target)), limits)
    return Bounds(**wrapped(report["answer"]), **reported(report))


def values(
    operation: str, cls: Names, *, m: int | None = None, n: int, k: Letters, **options: Unpack[Options]
) -> Values:
    """Every value that occurs, as the command `range` finds them. The arguments are those of `search`."""
    limits, asked = call(options, Options), problem(operation, cls, m, n, options)
    report = asked.values(letters(k), limits)
    return Values(**wrapped(report["answer"]), **reported(report))


def _each(sizes: _Size | Iterable[_Size]) -> list[_Size]:
    if isinstance(sizes, Iterable) and not isinstance(sizes, str):
        return list(dict.fromkeys(sizes))
    return [sizes]  # type: ignore[list-item]  # mypy takes "any" for an iterable of sizes


def maxima(
    operation: str,
    cls: Names,
    *,
    m: int | Iterable[int] | None = None,
    n: int | Iterable[int],
    k: Letters | Iterable[Letters],
    proof: FilePath | None = None,
    resume: FilePath | None = None,
    **options: Unpack[Options],
) -> Table:
    """A table of `maximum` for several m, n and k, in parallel and under one timeout.

    `proof` gets a subfolder for each cell.

    >>> print(maxima("reverse", "left-ideal", n=range(3, 5), k=[1, "any"]))
    n ∖ k  1  any
    3      3  5
    4      4  9
    """
    ms: list[int | None] = [None] if m is None else [*_each(m)]
    places = list(itertools.product(ms, _each(n), [letters(size) for size in _each(k)]))
    if not places:
        raise InputError("a table needs at least one cell")
    cells = [(problem(operation, cls, m, n, options), k) for m, n, k in places]
    report = _native.Table.maxima(cells, call(options, Options).with_folders(proof, resume))
    table = report["answer"]
    keys: list[Place] = [(n, k or "any") if m is None else (m, n, k or "any") for m, n, k in places]
    grids = {format: table.grid(format) for format in ("text", "csv", "markdown", "latex")}
    bounds = {key: Bounds(**wrapped(cell)) for key, cell in zip(keys, table.cells(), strict=True)}
    return Table(bounds, grids, **reported(report))


def _conjecture(
    operation: str,
    cls: Names,
    target: int | str,
    pattern: str | None,
    k: Letters | None,
    start: int | None,
    options: Options,
) -> _native.Conjecture:
    sizeless = problem(operation, cls, None, 1, options)
    count = None if k is None else letters(k)
    return _native.Conjecture(sizeless, str(target), pattern, count, k == "any", optional("start", start))


def family(
    operation: str,
    cls: Names,
    *,
    target: int | str,
    k: Letters | None = None,
    pattern: str | None = None,
    start: int | None = None,
    up_to: int = 12,
    **options: Unpack[Options],
) -> Family:
    """Find one pattern over `k` letters that reaches `target` at each size up to `up_to`, or check yours.

    k: the number of letters, or "any" for a fixed or growing alphabet.
    pattern: as in "a: (0,...,n-1); b: (0->1); final: n-1".
    start: the first size at which it must hold; by default 6 at most, and smaller ones are tried too.
    """
    limits, conjecture = (
        call(options, Options),
        _conjecture(operation, cls, target, pattern, k, start, options),
    )
    report = conjecture.family(whole("up_to", up_to), limits)
    return Family(**wrapped(report["answer"]), **reported(report))


def prove(
    operation: str | Family,
    cls: Names | None = None,
    *,
    target: int | str | None = None,
    k: Letters | None = None,
    pattern: str | None = None,
    start: int | None = None,
    **options: Unpack[Options],
) -> Attempt:
    """Prove that `pattern` reaches `target` at every size, or find one over `k` letters that can be proved.

    operation: or a `Family` that was found, in place of the problem, the target and the pattern.
    k: the number of letters, or "any" for a fixed or growing alphabet.
    start: the first size at which it must hold; by default the least that can be proved.

    >>> pattern = "a: (2->n-1); b: (0,...,n-2); final: n-1"
    >>> print(prove("reverse", "right-ideal", target="2^(n-1)", pattern=pattern, start=5))
    proved: reverse of right-ideal, κ ≥ 2^(n-1) for all n ≥ 5
    """
    limits = call(options, Options)
    if isinstance(operation, Family):
        if (cls, target, k, pattern) != (None,) * 4 or options.keys() & {"conditions", "unrestricted"}:
            raise InputError("a Family states its own problem, target and pattern")
        conjecture = _native.Conjecture.from_json(operation.to_json(), optional("start", start))
    elif cls is None or target is None:
        raise TypeError("prove() needs a class and a target, or a Family")
    else:
        conjecture = _conjecture(operation, cls, target, pattern, k, start, options)
    report = conjecture.prove(limits)
    return Attempt(**wrapped(report["answer"]), **reported(report))


def prove_upper(
    operation: str, cls: Names, *, target: int | str, start: int | None = None, **options: Unpack[Options]
) -> UpperAttempt:
    """Prove that no operands exceed `target`, at any size and over any alphabet.

    start: the first size at which it must hold; by default the answer names one.
    A condition such as "K:finals=k" gives the target a letter for the number of final states.

    >>> print(prove_upper("reverse", "left-ideal", target="2^(n-1)+1"))
    proved: reverse of left-ideal, κ ≤ 2^(n-1)+1 for all n ≥ 2
    """
    limits, conditions = call(options, Options), separated(options.pop("conditions", ()))
    sizeless = problem(operation, cls, None, 1, options)
    report = _native.prove_upper(sizeless, str(target), conditions, optional("start", start), limits)
    return UpperAttempt(**wrapped(report["answer"]), **reported(report))


def theorem(
    operation: str, cls: Names, *, target: int | str | None = None, **options: Unpack[Options]
) -> Theorem:
    """Find the largest κ as a formula, and prove both bounds for every size.

    target: the formula to prove; by default it is guessed from the maxima at small sizes.

    >>> theorem("star", "right-ideal").formula
    'n+1'
    """
    limits, formula = call(options, Options), None if target is None else str(target)
    return Theorem(_native.Theorem.find(problem(operation, cls, None, 1, options), formula, limits))


def confirm(
    *claims: str,
    up_to: int = 4,
    file: FilePath | None = None,
    budget: float = 1,
    resume: FilePath | None = None,
    **limits: Unpack[Limits],
) -> Confirmation:
    """Do the claimed bounds hold at every size up to `up_to`, and are they reached?

    claims: ids, or their beginnings up to a hyphen; by default all.
    file: a claims file, or a built-in set: "ideals" (the default) or "literature".
    budget: the work allowed for each single search, in seconds.
    resume: as for `maximum`.

    >>> confirm("thm13")["thm13-two-sided"].verdict
    'refuted'
    """
    report = _native.confirm(
        file, claims, whole("up_to", up_to), budget, call(limits).with_folders(None, resume)
    )
    reviews = {review["id"]: Review(**wrapped(review)) for review in report["answer"]}
    return Confirmation(reviews, **reported(report))


def verify(*paths: FilePath, **limits: Unpack[Limits]) -> Audit:
    """Check witness files, proofs, JSON answers, certificate folders, job folders, and folders of them."""
    audit = _native.verify(paths, call(limits))
    findings = [Finding(**finding) for finding in audit["findings"]]
    return Audit(audit["status"], findings, audit["passed_over"], _json=audit["json"])
