"""Writes the tables of docs/results.md from the answers of `confirm` and `theorem`.

Usage: python3 scripts/results.py KAPPASAT FOLDER

Each answer is saved in FOLDER, and one that is there already is used again. From nothing, it takes
about a quarter of an hour.
"""

import csv
import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "results.md"
UP_TO = 6

Answer = dict[str, Any]


def answer(name: str, *arguments: str) -> Answer:
    """The JSON answer of one command. The proofs in a theorem are checked, wherever it came from."""
    kappasat, path = sys.argv[1], Path(sys.argv[2]) / f"{name}.json"
    if not path.exists():
        run = subprocess.run([kappasat, *arguments, "--json"], capture_output=True, check=False)
        path.write_bytes(run.stdout)
    saved: Answer = json.loads(path.read_text(encoding="utf-8"))
    if saved.get("status") == "proved":
        subprocess.run([kappasat, "verify", str(path)], stdout=subprocess.DEVNULL, check=True)
    return saved


def theorem(cls: str, operation: str, target: str | None = None) -> Answer:
    question = ["theorem", "--class", cls, "--op", operation, "--threads", "1", "--timeout", "60"]
    if target is None:
        return answer(f"{cls} {operation}", *question)
    return answer(f"{cls} {operation} as in the paper", *question, "--target", target)


def standing(cell: Answer, claims: list[Answer]) -> str:
    """That a cell of the paper's tables is tight for all sizes, or what is missing."""
    problem = cell["problem"]
    if cell["verdict"] == "refuted":
        return "**false**"
    if cell["upper_bound"] is None:
        return "missing: the upper bound"
    if problem["with"]:
        return "missing: a family for every k"
    if cell["only_letters"] is None:
        found = theorem(problem["classes"][0], problem["operation"], cell["bound"])
        return f"tight from {found['from']}" if found["status"] == "proved" else "missing: a family"
    # `theorem` takes every alphabet, so a unary cell needs the family of the same claim in the paper's text.
    keys = ("problem", "bound", "only_letters")
    proofs = [claim["tight"] for claim in claims if all(claim[key] == cell[key] for key in keys)]
    return next((f"tight from {proof['from']}" for proof in proofs if proof), "missing: a family")


def letters(cell: Answer) -> str:
    """The fewest letters at the largest size, and the paper's if they are more."""
    sizes = [own for own in cell["cells"] if own["at"]["n"] == UP_TO and own["letters"] is not None]
    if cell["verdict"] == "refuted" or not sizes:
        return ""
    last = max(sizes, key=lambda own: own["letters"])
    is_least = last["letters"] == 1 or last["too_few"] == last["letters"] - 1
    more = f" (**{last['claimed_letters']}**)" if (last["claimed_letters"] or 0) > last["letters"] else ""
    return f"{last['letters']}{more}" if is_least else "open"


def table(head: list[str], rows: list[list[str]]) -> str:
    return "\n".join("|" + "|".join(row) + "|" for row in [head, ["---"] * len(head), *rows])


def papers_table(prefix: str, claims: list[Answer]) -> str:
    classes: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for cell in (claim for claim in claims if claim["id"].startswith(prefix)):
        key = (cell["problem"]["operation"], f"`{cell['bound']}`", letters(cell), standing(cell, claims))
        cls = cell["problem"]["classes"][0]
        classes[key].append(f"unary-{cls}".replace("all-sided-", "") if cell["only_letters"] else cls)
    rows = [[operation, ", ".join(own), *rest] for (operation, *rest), own in classes.items()]
    return table(["Operation", "Class", "Bound", "Letters", "For all sizes"], sorted(rows))


def other_theorems(claims: list[Answer]) -> str:
    cells = [claim for claim in claims if claim["id"].startswith("table") and not claim["only_letters"]]
    in_paper = {(cell["problem"]["classes"][0], cell["problem"]["operation"]) for cell in cells}
    found: dict[str, dict[str, list[tuple[str, int]]]] = defaultdict(lambda: defaultdict(list))
    with (ROOT / "benches" / "known" / "questions.tsv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            if row["formula"] == "-" or (row["class"], row["operation"]) in in_paper:
                continue
            own = theorem(row["class"], row["operation"])
            # A constant is not worth an entry.
            if own["status"] in ("proved", "conjectured") and not own["formula"].isdigit():
                name = row["class"] + ("" if own["status"] == "proved" else "†")
                found[row["operation"]][own["formula"]].append((name, own["from"]))

    def entry(formula: str, classes: list[tuple[str, int]]) -> str:
        return f"`{formula}`: " + ", ".join(f"{name}<sup>{first}</sup>" for name, first in classes)

    rows = [[operation, "<br>".join(entry(*own) for own in found[operation].items())] for operation in found]
    return table(["Operation", "Largest κ"], sorted(rows))


def main() -> None:
    Path(sys.argv[2]).mkdir(parents=True, exist_ok=True)
    claims = answer("confirm", "confirm", "prop3", "table1", "table2", "--up-to", str(UP_TO))["claims"]
    tables = {name: papers_table(name, claims) for name in ("table1", "table2")}
    tables["others"] = other_theorems(claims)
    marked = re.compile(r"(<!-- (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
    page = marked.sub(lambda part: f"{part[1]}\n{tables[part[2]]}\n\n{part[3]}", PAGE.read_text("utf-8"))
    PAGE.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()
