"""The keyword arguments that many calls share."""

from __future__ import annotations

import operator
import os
import threading
from collections.abc import Callable, Iterable, Mapping
from typing import Literal, TypeAlias, TypedDict

from . import _native
from ._errors import InputError

Names: TypeAlias = str | Iterable[str]
Letters: TypeAlias = int | Literal["any"] | None
Measure: TypeAlias = Literal["kappa", "semigroup"]
FilePath: TypeAlias = str | os.PathLike[str]


class Limits(TypedDict, total=False):
    """Keywords of every call that can take long. None of them changes what is true.

    timeout: seconds after which a search answers "unknown", and other calls raise `LimitError`.
    threads: how many to use; by default all cores. On one, a search repeats exactly.
    seed: of the random choices; by default 0.
    engine: "auto", "sat", "local" or "enumerate".
    memory: bytes; work that is estimated to need more is refused. By default 4 GiB.
    max_states: the most states that determinising a `Language` may make.
    progress: is called on the calling thread with each line of news, up to ten times a second.
    cancel: an event that ends the call. A search then answers "unknown" with what it has found.
    """

    timeout: float | None
    threads: int | None
    seed: int
    engine: Literal["auto", "sat", "local", "enumerate"]
    memory: int | None
    max_states: int | None
    progress: Callable[[str], object] | None
    cancel: threading.Event | None


class Options(Limits, total=False):
    """Keywords of every question about a class: those of `Limits`, and these.

    conditions: side conditions such as "finals=2" on every operand, or "K:finals=2" on one.
    unrestricted: lets K and L have different alphabets, whose union `k` then counts.
    measure: "kappa", or "semigroup" for the maps by which non-empty words act on the result.
    also: further bounds that the same operands must reach, such as "star>=n+1".
    """

    conditions: Names
    unrestricted: bool
    measure: Measure
    also: Names


def whole(name: str, number: int, least: int = 1) -> int:
    """`number` as an `int`, which those of Sage and NumPy are not."""
    try:
        value = operator.index(number)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, not {number!r}") from None
    if not least <= value < 2**64:
        raise InputError(f"{name} must be from {least} to 2^64-1, not {value}")
    return value


def optional(name: str, number: int | None, least: int = 1) -> int | None:
    return None if number is None else whole(name, number, least)


def letters(k: Letters) -> int | None:
    return None if k == "any" else optional("k", k)


def is_semigroup(measure: Measure) -> bool:
    if measure not in ("kappa", "semigroup"):
        raise InputError(f"measure must be 'kappa' or 'semigroup', not {measure!r}")
    return measure == "semigroup"


def several(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def separated(names: Names) -> list[str]:
    """Names in a list, or between commas as on the command line."""
    return [name.strip() for part in several(names) for name in part.split(",")]


def admit(given: Mapping[str, object], known: Iterable[str]) -> None:
    """A misspelt keyword must not silently change the question."""
    for name in given.keys() - known:
        raise TypeError(f"unexpected keyword argument {name!r}; the options are {', '.join(known)}")


def _cores() -> int:
    # A cluster job is allowed fewer cores than the machine has.
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def call(limits: Limits, known: type = Limits) -> _native.Call:
    admit(limits, known.__annotations__)
    progress, cancel, told = limits.get("progress"), limits.get("cancel"), ""

    def poll(news: str) -> bool:
        nonlocal told
        if progress is not None and news not in ("", told):
            told = news
            progress(news)
        return cancel is not None and cancel.is_set()

    return _native.Call(
        limits.get("timeout"),
        optional("threads", limits.get("threads")) or _cores(),
        whole("seed", limits.get("seed", 0), least=0),
        limits.get("engine", "auto"),
        optional("memory", limits.get("memory")),
        optional("max_states", limits.get("max_states")),
        poll,
    )


def problem(operation: str, cls: Names, m: int | None, n: int, options: Options) -> _native.Problem:
    return _native.Problem(
        operation,
        separated(cls),
        (optional("m", m), whole("n", n)),
        separated(options.get("conditions", ())),
        options.get("unrestricted", False),
        is_semigroup(options.get("measure", "kappa")),
        several(options.get("also", ())),
    )
