import pickle

import kappasat
import pytest


def test_a_theorem_has_both_proofs_a_page_and_a_figure():
    theorem = kappasat.theorem("reverse", "left-ideal", threads=1)
    assert theorem
    assert theorem.formula == "2^(n-1)+1"
    assert theorem.start == max(theorem.upper_proof.start, theorem.lower_proof.start)
    assert theorem.export("latex").startswith("\\documentclass")
    assert theorem.export("svg") in theorem._repr_html_()
    assert pickle.loads(pickle.dumps(theorem)).to_json() == theorem.to_json()


def test_a_wrong_target_is_false_and_a_changed_file_is_rejected():
    refuted = kappasat.theorem("star", "right-ideal", target="n", threads=1)
    assert not refuted
    assert refuted.status == "refuted"
    with pytest.raises(kappasat.InvalidError):
        kappasat.Theorem.from_json(refuted.to_json().replace('"refuted"', '"proved"'))
