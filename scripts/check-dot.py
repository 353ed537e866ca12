"""Compares kappasat's reading of random DOT files with Graphviz's own.

Usage: python3 scripts/check-dot.py KAPPASAT [GRAPHS [SEED]]

The graphs mix defaults, nested and reopened subgraphs, subgraphs as ends of edges, keys, `strict`
and arrowheads. `dot -Tdot_json` says which nodes and edges each one has, and `dot -Tjson` says at
which ends of an edge it draws an arrowhead. The NFA of that picture must accept the same words as
the DFA that kappasat exports.
"""

import functools
import json
import random
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

LETTERS = ["a", "b", "c"]
NODES = ["p", "q", "r", "s", "t", "7"]
OPENING = "entry [shape=point]; entry -> p; edge [label=a];"


class Generator:
    """Writes one random graph."""

    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        self.strict = rng.random() < 0.3

    def graph(self) -> str:
        return f"{'strict ' * self.strict}digraph {{\n{OPENING}\n{self.statements(0)}\n}}\n"

    def statements(self, depth: int) -> str:
        count = self.rng.randint(0, 3) if depth else self.rng.randint(5, 10)
        return self.rng.choice(["; ", "\n"]).join(self.statement(depth) for _ in range(count))

    def statement(self, depth: int) -> str:
        kind = self.rng.choices(["edges", "node", "subgraph", "defaults"], [5, 2, 2 * (depth < 3), 2])[0]
        if kind == "edges":
            ends = [self.end(depth) for _ in range(self.rng.choice([2, 2, 3]))]
            return f"{' -> '.join(ends)} {self.edge_attributes(depth)}"
        if kind == "node":
            return f"{self.node()} {self.node_attributes()}"
        if kind == "subgraph":
            return self.subgraph(depth)
        return self.rng.choice([f"node {self.node_attributes()}", f"edge {self.edge_attributes(depth)}"])

    def node(self) -> str:
        return self.rng.choice(["{}", "{}", '"{}"', "{}:n", '"" + "{}"']).format(self.rng.choice(NODES))

    def end(self, depth: int) -> str:
        if depth < 2 and self.rng.random() < 0.2:
            return self.subgraph(depth)
        return ", ".join(self.node() for _ in range(self.rng.choice([1, 1, 1, 1, 2])))

    def subgraph(self, depth: int) -> str:
        name = self.rng.choice(["", "subgraph ", "subgraph A ", "subgraph A ", "subgraph B "])
        return f"{name}{{ {self.statements(depth + 1)} }}"

    def attributes(self, choices: list[tuple[float, str, list[str]]]) -> str:
        chosen = [(name, values) for chance, name, values in choices if self.rng.random() < chance]
        return f"[{', '.join(f'{name}={self.rng.choice(values)}' for name, values in chosen)}]"

    def node_attributes(self) -> str:
        shapes = ["circle", "doublecircle", "doublecircle", '""']
        return self.attributes([(0.8, "shape", shapes), (0.2, "peripheries", ["1", "2"])])

    def edge_attributes(self, depth: int) -> str:
        # Within a subgraph of a strict graph, a new key makes Graphviz add a parallel edge.
        keys = 0.0 if self.strict and depth else 0.4
        return self.attributes(
            [
                (0.7, "label", [*LETTERS, '"b,c"']),
                (keys, "key", ["k", "k", "j"]),
                (0.25, "dir", ["back", "both", "both", "forward"]),
                (0.06, "arrowhead", ["none", "vee"]),
                (0.1, "arrowtail", ["none", "dot"]),
                (0.05, "style", ["invis", "bold"]),
            ]
        )


def graphviz(text: str, output: str) -> Any:
    done = subprocess.run(["dot", f"-T{output}"], input=text, capture_output=True, text=True, check=True)
    return json.loads(done.stdout)


@functools.cache
def arrowheads(direction: str, head: str, tail: str) -> tuple[bool, bool]:
    """Whether Graphviz draws an arrowhead at the head of such an edge, and whether at its tail."""
    text = f'digraph {{ p -> q [dir="{direction}", arrowhead="{head}", arrowtail="{tail}"] }}'
    (edge,) = graphviz(text, "json")["edges"]
    return "_hdraw_" in edge, "_tdraw_" in edge


@dataclass
class Nfa:
    """The automaton in Graphviz's picture. Its initial state is p."""

    finals: set[str] = field(default_factory=set)
    moves: set[tuple[str, str, str]] = field(default_factory=set)


def pictured(text: str) -> Nfa | None:
    """None if a labelled line between two states has no arrowhead, which must be refused."""
    graph = graphviz(text, "dot_json")
    nodes = {node["_gvid"]: node for node in graph["objects"][graph["_subgraph_cnt"] :]}
    nfa = Nfa()
    for node in nodes.values():
        rims = node.get("peripheries") or ("2" if node.get("shape") == "doublecircle" else "1")
        if rims == "2":
            nfa.finals.add(node["name"])
    for edge in graph["edges"]:
        tail, head = nodes[edge["tail"]]["name"], nodes[edge["head"]]["name"]
        if tail == "entry" or edge.get("style") == "invis":
            continue
        forward, back = arrowheads(*(edge.get(name, "") for name in ("dir", "arrowhead", "arrowtail")))
        if not (forward or back or tail == head):
            return None
        for letter in edge["label"].split(","):
            if forward or tail == head:
                nfa.moves.add((tail, letter, head))
            if back:
                nfa.moves.add((head, letter, tail))
    return nfa


def difference(nfa: Nfa, dfa: Any) -> str | None:
    """A shortest word that only one of the two accepts."""
    queue = [(frozenset({"p"}), dfa["initial"], "")]
    seen = set()
    for subset, state, word in queue:
        if (subset, state) in seen:
            continue
        seen.add((subset, state))
        if bool(subset & nfa.finals) != (state in dfa["final"]):
            return word
        for letter in LETTERS:
            image = frozenset(q for p, x, q in nfa.moves if p in subset and x == letter)
            queue.append((image, dfa["transitions"][letter][state], word + letter))
    return None


def compare(kappasat: str, text: str) -> str:
    """The kind of case that the graph is. Exits if the two readings differ."""
    nfa = pictured(text)
    command = [kappasat, "export", "-", "--to", "json", "--alphabet", ",".join(LETTERS)]
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    if nfa is None:
        if done.returncode != 2 or "no arrowhead" not in done.stderr:
            sys.exit(f"a labelled edge has no arrowhead, but that is not refused:\n{text}{done.stderr}")
        return "refused"
    if done.returncode != 0:
        sys.exit(f"kappasat refuses this graph:\n{text}{done.stderr}")
    (dfa,) = json.loads(done.stdout)["automata"]
    word = difference(nfa, dfa)
    if word is not None:
        sys.exit(f"kappasat and Graphviz differ on the word {word!r}:\n{text}")
    return "trivial" if dfa["states"] == 1 else "nontrivial"


def main() -> None:
    if not 2 <= len(sys.argv) <= 4:
        sys.exit(__doc__)
    count = int(sys.argv[2]) if len(sys.argv) > 2 else 500
    rng = random.Random(int(sys.argv[3]) if len(sys.argv) > 3 else 1)
    cases = Counter(compare(sys.argv[1], Generator(rng).graph()) for _ in range(count))
    print(f"{count} graphs are read as Graphviz reads them: {dict(sorted(cases.items()))}")
    if 3 * cases["nontrivial"] <= count:
        sys.exit("too few of them have a language that could show a difference")


if __name__ == "__main__":
    main()
