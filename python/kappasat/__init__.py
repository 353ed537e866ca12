"""Finds and refutes witnesses for bounds on the quotient (state) complexity of regular operations.

κ(L) is the number of states of the minimal complete DFA of L. Classes, operations, side conditions
and formats have the names that `kappasat search --help` lists. A search that meets a limit answers
"unknown", and Ctrl-C stops it.

>>> import kappasat
>>> kappasat.search("reverse", "left-ideal", n=5, k=2, target="2^(n-1)+1").status
'impossible'
"""

from . import _native
from ._answers import (
    Answer,
    Attempt,
    Audit,
    Bounds,
    Confirmation,
    Family,
    Finding,
    Review,
    Table,
    UpperAttempt,
    Values,
)
from ._checked import Proof, UpperProof, Witness
from ._errors import CancelledError, Error, FileError, InputError, InvalidError, LimitError, UnsupportedError
from ._language import Language, Reading, apply
from ._options import Limits, Options
from ._questions import (
    confirm,
    family,
    least_alphabet,
    maxima,
    maximum,
    prove,
    prove_upper,
    search,
    simplest,
    theorem,
    values,
    verify,
)
from ._theorem import Theorem

__version__ = _native.VERSION

__all__ = [
    "Answer",
    "Attempt",
    "Audit",
    "Bounds",
    "CancelledError",
    "Confirmation",
    "Error",
    "Family",
    "FileError",
    "Finding",
    "InputError",
    "InvalidError",
    "Language",
    "LimitError",
    "Limits",
    "Options",
    "Proof",
    "Reading",
    "Review",
    "Table",
    "Theorem",
    "UnsupportedError",
    "UpperAttempt",
    "UpperProof",
    "Values",
    "Witness",
    "apply",
    "confirm",
    "family",
    "least_alphabet",
    "maxima",
    "maximum",
    "prove",
    "prove_upper",
    "search",
    "simplest",
    "theorem",
    "values",
    "verify",
]
