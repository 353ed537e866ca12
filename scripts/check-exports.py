"""Gives kappasat's exports to the real tools. Run it through scripts/check-exports.

FAdo and automata-lib must find the same kappa for each operand and for its reversal, dot must
render the right numbers of states, and pdflatex must compile the figure alone and in a paper.
"""

import importlib
import json
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

# Neither library is typed throughout, and only the script's own environment has them.
FADO_FILES = importlib.import_module("FAdo.fio")
AUTOMATA_DFA = importlib.import_module("automata.fa.dfa")
AUTOMATA_NFA = importlib.import_module("automata.fa.nfa")

PAPER = r"""\documentclass{article}
\usepackage{tikz}\usetikzlibrary{automata}
\begin{document}\begin{figure}\input{figure.tex}\end{figure}\typeout{reached the end}\end{document}
"""


def named(states: list[str], letters: list[str]) -> str:
    """A DFA with these names, in which the i-th letter moves i + 1 states along a cycle."""
    n = len(states)
    automaton = {
        "states": n,
        "initial": 1,
        "final": [0],
        "names": states,
        "transitions": {x: [(q + i + 1) % n for q in range(n)] for i, x in enumerate(letters)},
    }
    head = {"format": "kappasat-automaton", "version": 1, "alphabet": letters}
    return json.dumps({**head, "automata": [automaton]})


CASES = {
    "right ideal": "n = 7\nL = (Σ^{n-2}b)*Σ^{n-2}aΣ*",
    "left ideal": "a: (1,2,3,4); b: (1,2)(4→3); c: ({0,2,3,4}→1); final: 4",
    "ten states": "L = Σ*a(ab*)^7aΣ*",
    "indexed letters": "L = ⋃_{i=1}^{3} Σ*a_iΣ*a_iΣ*",
    "two operands": "K = (b*a)^3Σ*\nL = (a*b)^2Σ*",
    "named quotients": "L = bL ∪ aL_1\nL_1 = aL_2\nL_2 = bL ∪ ε",
    "one long letter": 'L = ("go" "go")*',
    "empty language": "Σ = {a}\nL = ∅",
    "empty alphabet": "L = ε",
    "quoted names": named(["q_0", "{0,1}", "é"], ["+", "a_1"]),
    "markup in names": named(["\\end{x}%", '"<b>&amp;', "$ #1~^", "中\n"], ["\\", '"', "λ", "_"]),
}


class CheckError(Exception):
    """A tool refused an export, or disagreed with kappasat."""


def run(folder: Path, *command: str) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    out, err = (stream.decode(errors="replace") for stream in (done.stdout, done.stderr))
    if done.returncode != 0:
        raise CheckError(f"{' '.join(command)} failed:\n{out[-1500:]}{err[-1500:]}")
    return out


def expect(what: str, found: object, wanted: object) -> None:
    if found != wanted:
        raise CheckError(f"{what}: {found}, but {wanted} is right")


def fado_kappas(automaton: Any) -> tuple[int, int]:
    dfa = automaton.toDFA()
    return len(dfa.minimal()), len(dfa.reversal().toDFA().minimal())


def automata_lib_kappas(dfa: Any) -> tuple[int, int]:
    reverse = AUTOMATA_DFA.DFA.from_nfa(AUTOMATA_NFA.NFA.from_dfa(dfa).reverse(), minify=False)
    first, second = (len(each.to_complete().minify().to_complete().states) for each in (dfa, reverse))
    return first, second


def check(kappasat: str, text: str, folder: Path) -> None:
    (folder / "input").write_text(text, encoding="utf-8")

    def ask(*arguments: str) -> Any:
        return json.loads(run(folder, kappasat, "kappa", "input", "--json", *arguments))

    def export(to: str, name: str) -> str:
        written = run(folder, kappasat, "export", "input", "--to", to)
        (folder / name).write_text(written, encoding="utf-8")
        return str(folder / name)

    names = ["K", "L"][-len(ask()["operands"]) :]
    answers = [ask("--operand", name, "--op", "reverse") for name in names]
    wanted = [(answer["operands"][0]["kappa"], answer["kappa"]) for answer in answers]
    states = sum(kappa for kappa, _ in wanted)

    read = FADO_FILES.readFromFile(export("fado", "export.fado"))
    automata = read if isinstance(read, list) else [read]
    expect("FAdo", [fado_kappas(automaton) for automaton in automata], wanted)
    expect("FAdo's letters", len(automata[0].Sigma), len(answers[0]["alphabet"]))

    module = runpy.run_path(export("automata-lib", "export.py"))
    expect("automata-lib", [automata_lib_kappas(module[name]) for name in names], wanted)

    drawn = ElementTree.fromstring(run(folder, "dot", "-Tsvg", export("dot", "export.dot")))
    nodes = drawn.findall(".//{*}g[@class='node']")
    expect("dot's states", len(nodes) - len(names), states)

    picture = ElementTree.parse(export("svg", "export.svg"))
    centres = {(circle.get("cx"), circle.get("cy")) for circle in picture.findall(".//{*}circle")}
    expect("the states in the SVG", len(centres), states)

    export("tikz", "figure.tex")
    (folder / "paper.tex").write_text(PAPER, encoding="utf-8")
    latex = ("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape")
    expect("the figure alone gives a PDF", "Output written" in run(folder, *latex, "figure"), True)
    expect("the paper goes on after it", "reached the end" in run(folder, *latex, "paper"), True)


def main() -> int:
    kappasat = str(Path(sys.argv[1]).resolve())
    failures = 0
    for name, text in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            try:
                check(kappasat, text, Path(folder))
                print(f"ok      {name}")
            except CheckError as error:
                failures += 1
                print(f"FAILED  {name}: {error}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
