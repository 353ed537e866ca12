"""Every answer gives the command's JSON and can be pickled, and maxima are certified and resumed."""

import copy
import pickle
import subprocess

import kappasat
import pytest

LEFT = ("reverse", "left-ideal")
SIZED = "--op reverse --class left -n 3 --threads 1"
PATTERN = "a: (2->n-1); b: (0,...,n-2); final: n-1"
FAMILY = {"operation": "reverse", "cls": "right", "target": "2^(n-1)", "pattern": PATTERN, "threads": 1}
SIZELESS = f"--op reverse --class right --target 2^(n-1) --pattern '{PATTERN}' --threads 1"


@pytest.mark.parametrize(
    ("ask", "line", "status"),
    [
        (lambda: kappasat.search(*LEFT, n=3, k=3, target=5, threads=1), f"search {SIZED} -k 3 --target 5", 0),
        (lambda: kappasat.maximum(*LEFT, n=3, k=2, threads=1), f"max {SIZED} -k 2", 0),
        (lambda: kappasat.maxima(*LEFT, n=3, k=[2, "any"], threads=1), f"max {SIZED} -k 2,any", 0),
        (lambda: kappasat.least_alphabet(*LEFT, n=3, target=5, threads=1), f"alphabet {SIZED} --target 5", 0),
        (lambda: kappasat.values(*LEFT, n=3, k=2, threads=1), f"range {SIZED} -k 2", 0),
        (lambda: kappasat.family(**FAMILY, up_to=7), f"family {SIZELESS} --up-to 7", 0),
        (lambda: kappasat.prove(**FAMILY), f"prove {SIZELESS}", 0),
        (lambda: kappasat.confirm("thm13", threads=1), "confirm thm13 --threads 1", 1),
        (lambda: kappasat.verify("nowhere"), "verify nowhere", 2),
    ],
)
def test_an_answer_has_the_json_of_the_command_and_survives_pickling(command, ask, line, status):
    answer = ask()
    assert answer.to_json() == command(f"{line} --json", status).stdout
    for again in (pickle.loads(pickle.dumps(answer)), copy.deepcopy(answer)):
        assert again == answer and str(again) == str(answer) and again.to_json() == answer.to_json()


def test_a_pickled_table_still_prints_its_grids():
    table = pickle.loads(pickle.dumps(kappasat.maxima(*LEFT, n=[3, 4], k=1)))
    assert table.grid("csv") == "n ∖ k,1\n3,3\n4,4\n" and "tabular" in table.grid("latex")
    with pytest.raises(kappasat.InputError):
        table.grid("pdf")


@pytest.mark.filterwarnings("ignore:the input names no letter")
@pytest.mark.parametrize("expression", ["∅", "ε", "a*b"])
def test_a_language_survives_pickling(expression):
    language = kappasat.Language.from_regex(expression)
    assert pickle.loads(pickle.dumps(language)) == language


def test_a_maximum_and_a_least_alphabet_are_certified(tmp_path):
    most = kappasat.maximum(*LEFT, n=4, k=2, proof=tmp_path / "p")
    assert (most.evidence, most.certificate) == ("proof", tmp_path / "p")
    with pytest.warns(UserWarning, match="another certificate"):
        fewest = kappasat.least_alphabet(*LEFT, n=4, target=9, proof=tmp_path / "p")
    assert fewest.certificate == tmp_path / "p-2"
    table = kappasat.maxima(*LEFT, n=[2, 3], k=2, proof=tmp_path / "cells")
    for name, answer in {"most": most, "fewest": fewest, "table": table}.items():
        (tmp_path / f"{name}.json").write_text(answer.to_json(), encoding="utf-8")
    audit = kappasat.verify(tmp_path)
    assert audit and len(audit.findings) == 7 and not any(finding.unchecked for finding in audit.findings)


def test_a_settled_search_is_resumed(tmp_path):
    first = kappasat.maximum(*LEFT, n=4, k=2, resume=tmp_path)
    again = kappasat.maximum(*LEFT, n=4, k=2, resume=tmp_path, timeout=0)
    assert first and again == first and "only read" in again.notes[0]


def test_a_file_size_limit_does_not_cost_the_hosted_command_its_answer(program, tmp_path):
    script = f'ulimit -f 0; exec "$0" search {SIZED} -k 3 --target 5 --out w.json'
    done = subprocess.run(["sh", "-c", script, program], cwd=tmp_path, capture_output=True, check=False)
    assert done.returncode == 2 and done.stdout.startswith(b"found")
