"""The questions, and that they answer as the command does."""

import json
import pickle

import kappasat
import pytest

LEFT = ("reverse", "left-ideal")
PATTERN = "a: (2->n-1); b: (0,...,n-2); final: n-1"


def test_a_search_has_three_outcomes():
    found = kappasat.search(*LEFT, n=5, k=3, target="2^(n-1)+1")
    assert (found.status, found.witness.kappa) == ("found", 17)
    assert json.loads(found.witness.to_json())["kappa"] == 17
    impossible = kappasat.search(*LEFT, n=5, k="any", target=18)
    assert (impossible.status, impossible.witness, impossible.evidence) == ("impossible", None, "counting")
    unknown = kappasat.search(*LEFT, n=14, k=2, target=5000, timeout=0)
    assert (unknown.status, unknown.evidence, unknown.reason) == (
        "unknown",
        None,
        "the time limit was reached",
    )
    assert [bool(answer) for answer in (found, impossible, unknown)] == [True, False, False]


def test_bounds_meet():
    most = kappasat.maximum("minimal-generator", "two-sided", n=5, k="any")
    assert (most.status, most.lower, most.upper, most.witness.kappa) == ("exact", 9, 9, 9)
    fewest = kappasat.least_alphabet("union", "left-ideal", m=3, n=4, target="mn")
    assert (fewest.status, fewest.lower, fewest.upper) == ("exact", 3, 3)
    assert kappasat.least_alphabet(*LEFT, n=4, target=10).status == "impossible"
    assert kappasat.simplest("minimal-generator", "two-sided", n=5, k=2, target=7).upper == 4


@pytest.mark.parametrize(
    ("arguments", "options", "flags"),
    [
        (("union", "right,left"), {"m": 3}, "-m 3"),
        (("product", ["regular", "right"]), {"conditions": "K:finals=2"}, "--with K:finals=2"),
        (("union", "regular"), {"m": 2, "unrestricted": True}, "-m 2 --unrestricted"),
        (("L", "right"), {"measure": "semigroup"}, "--measure semigroup"),
        (("star", "regular"), {"also": "reverse>=2^n"}, "--also reverse>=2^n"),
    ],
)
def test_the_command_finds_the_same_witness(command, arguments, options, flags):
    classes = arguments[1] if isinstance(arguments[1], str) else ",".join(arguments[1])
    asked = f"max --op {arguments[0]} --class {classes} -n 3 -k 2 --threads 1 --seed 5 --json {flags}"
    theirs = json.loads(command(asked).stdout)
    ours = kappasat.maximum(*arguments, n=3, k=2, threads=1, seed=5, **options)
    assert (ours.status, ours.upper, ours.evidence) == ("exact", theirs["upper"], theirs["evidence"])
    assert json.loads(ours.witness.to_json()) == theirs["witness"]


def test_exact_values():
    values = kappasat.values("reverse", "regular", n=4, k=1)
    assert (values.status, values.values, values.missing, values.open) == ("exact", [4], [1, 2, 3], [])
    assert kappasat.search("reverse", "regular", n=4, k=1, target=3, exactly=True).status == "impossible"


def test_a_table_shows_as_a_table(command):
    table = kappasat.maxima("union", "regular", m=[2, 3], n=range(2, 4), k=[2, "any"])
    assert table and table[3, 2, "any"].upper == 6 and len(list(table)) == 8
    assert table._repr_html_().count("<table>") == 2 and ">9</td>" in table._repr_html_()
    printed = command("max --op union --class regular -m 2,3 -n 2,3 -k 2,any --grid --format latex").stdout
    assert table.grid("latex") == printed


def test_a_certificate_is_checked(tmp_path):
    answer = kappasat.search(*LEFT, n=4, k=2, target=9, proof=tmp_path / "two")
    assert (answer.status, answer.evidence) == ("impossible", "proof")
    assert kappasat.verify(tmp_path).valid
    (tmp_path / "two" / "proof.lrat").write_text("")
    audit = kappasat.verify(tmp_path)
    assert not audit and (audit.findings[0].path, audit.status) == (tmp_path / "two", "invalid")
    assert not kappasat.verify()


def test_families_and_proofs():
    asked = ("reverse", "right-ideal")
    family = kappasat.family(*asked, target="2^(n-1)", pattern=PATTERN, start=5, up_to=7)
    assert (family.status, [witness.kappa for witness in family.witnesses]) == ("found", [16, 32, 64])
    assert kappasat.family(*asked, target="2^n", pattern=PATTERN).status == "refuted"

    proof = kappasat.prove(*asked, target="2^(n-1)", pattern=PATTERN, start=5).proof
    assert pickle.loads(pickle.dumps(proof)).start == 5 and "Theorem" in proof._repr_html_()
    with pytest.raises(kappasat.InvalidError):
        kappasat.Proof.from_json(proof.to_json().replace("2^(n-1)", "2^n"))
    refuted = kappasat.prove(*asked, target="2^n", pattern=PATTERN)
    assert not refuted and (refuted.status, refuted.proof) == ("refuted", None)


def test_claims():
    report = kappasat.confirm("thm13-two-sided", "thm17")
    assert not report and report["thm17"].verdict == "confirmed"
    assert report["thm13-two-sided"].counterexample.kappa == 6
    assert ">refuted</td>" in report._repr_html_()
    second_hand = kappasat.confirm(file="literature", timeout=0)
    assert not second_hand and "our reading" in second_hand._repr_html_()


def test_answers_cross_between_processes():
    answer = kappasat.search(*LEFT, n=4, k=3, target=9)
    assert pickle.loads(pickle.dumps(answer)) == answer


def test_the_numbers_of_sage_and_numpy_will_do():
    class Integer:
        def __index__(self):
            return 4

    assert kappasat.maximum(*LEFT, n=Integer(), k=Integer()).upper == 9


@pytest.mark.parametrize(
    ("changes", "ours", "ordinary", "says"),
    [
        ({"cls": "lfet-ideal"}, kappasat.InputError, ValueError, "left-ideal"),
        ({"n": -1}, kappasat.InputError, ValueError, "n must be"),
        ({"k": 0}, kappasat.InputError, ValueError, "k must be"),
        ({"m": 3}, kappasat.InputError, ValueError, "second operand"),
        ({"target": "2^("}, kappasat.InputError, ValueError, "column"),
        ({"timeout": -1}, kappasat.InputError, ValueError, "seconds"),
        ({"measure": "states"}, kappasat.InputError, ValueError, "semigroup"),
        ({"n": 4.0}, TypeError, TypeError, "whole number"),
        ({"condition": "finals=2"}, TypeError, TypeError, "conditions"),
        ({"measure": "semigroup", "engine": "sat"}, kappasat.UnsupportedError, ValueError, "SAT"),
        ({"n": 10**9}, kappasat.LimitError, RuntimeError, "memory"),
        ({"proof": f"{__file__}/below"}, kappasat.FileError, OSError, "below"),
    ],
)
def test_errors_are_ordinary_exceptions(changes, ours, ordinary, says):
    with pytest.raises(ours, match=says) as caught:
        kappasat.search(**{"operation": "reverse", "cls": "left", "n": 4, "k": 3, "target": 9, **changes})
    assert isinstance(caught.value, ordinary)
