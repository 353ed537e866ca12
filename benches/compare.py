"""Times kappasat side by side with other tools, in one run.

    python3 benches/compare.py KAPPASAT

KAPPASAT is a release build. It needs OpenFst's command-line tools (Debian: libfst-tools), and
automata-lib in this Python. Every answer is compared as well as timed.
"""

import importlib
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any


def timed(command: list[str]) -> tuple[str, float]:
    """The output of a command and its seconds."""
    start = time.perf_counter()
    out = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    return out, time.perf_counter() - start


def ours(program: str, arguments: str) -> tuple[Any, float]:
    """The answer of kappasat, and the median seconds of three runs."""
    runs = [timed([program, *arguments.split(), "--json"]) for _ in range(3)]
    return json.loads(runs[0][0]), statistics.median(run[1] for run in runs)


def agree(what: str, first: object, second: object) -> None:
    if first != second:
        sys.exit(f"{what}: {first} against {second}")


def row(what: str, theirs: float, own: float) -> None:
    print(f"{what:44} {theirs:8.3f} s {own:8.3f} s {theirs / own:8.0f} times")


def theorem_17(n: int) -> dict[int, dict[str, int]]:
    """The right ideal whose reverse has 2^(n-1) quotients. Its final state is n - 1."""
    table = {q: {"a": q + 1, "b": q + 1} for q in range(n - 2)}
    return table | {n - 2: {"a": n - 1, "b": 0}, n - 1: {"a": n - 1, "b": n - 1}}


def reversal(program: str, n: int, folder: Path) -> tuple[int, float]:
    moves = [f"{q} {x} {r}" for q, to in theorem_17(n).items() for x, r in to.items()]
    (folder / "l.fado").write_text("\n".join([f"@DFA {n - 1}", *moves, ""]))
    answer, seconds = ours(program, f"kappa {folder / 'l.fado'} --op reverse")
    return answer["kappa"], seconds


def openfst(program: str, n: int, folder: Path) -> None:
    table = theorem_17(n)
    moves = [f"{q} {r} {ord(x)}" for q, to in table.items() for x, r in to.items()]
    (folder / "l.txt").write_text("\n".join([*moves, f"{n - 1}", ""]))
    steps = "fstreverse | fstrmepsilon | fstdeterminize | fstminimize | fstinfo"
    out, theirs = timed(["sh", "-c", f"fstcompile --acceptor {folder}/l.txt | {steps}"])
    states = next(line for line in out.splitlines() if line.startswith("# of states"))
    kappa, own = reversal(program, n, folder)
    agree("OpenFst", int(states.split()[-1]), kappa)
    row(f"reversal at n = {n}, OpenFst", theirs, own)


def automata_lib(program: str, n: int, folder: Path) -> None:
    dfa = importlib.import_module("automata.fa.dfa").DFA
    nfa = importlib.import_module("automata.fa.nfa").NFA
    start = time.perf_counter()
    ideal = dfa(
        states=set(range(n)),
        input_symbols={"a", "b"},
        transitions=theorem_17(n),
        initial_state=0,
        final_states={n - 1},
    )
    states = len(dfa.from_nfa(nfa.from_dfa(ideal).reverse(), minify=True).states)
    theirs = time.perf_counter() - start
    kappa, own = reversal(program, n, folder)
    agree("automata-lib", states, kappa)
    row(f"reversal at n = {n}, automata-lib", theirs, own)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    program = sys.argv[1]
    print(f"{'':44} {'the other':>10} {'kappasat':>10}")
    with tempfile.TemporaryDirectory() as folder:
        openfst(program, 20, Path(folder))
        automata_lib(program, 17, Path(folder))


if __name__ == "__main__":
    main()
