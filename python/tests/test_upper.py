"""Upper bounds for every size."""

import pickle

import kappasat
import pytest


def test_a_bound_is_proved_and_its_proof_is_checked_again():
    attempt = kappasat.prove_upper("product", "regular", target="m2^n-k2^(n-1)", conditions="K:finals=k")
    assert attempt and attempt.proof.start == 2
    assert pickle.loads(pickle.dumps(attempt.proof)) == attempt.proof
    assert "(check-sat)" in attempt.proof.export("smtlib")
    with pytest.raises(kappasat.InvalidError):
        kappasat.UpperProof.from_json(attempt.proof.to_json().replace("k2^(n-1)", "k2^n"))


def test_a_false_bound_comes_with_a_witness():
    attempt = kappasat.prove_upper("reverse", "left-ideal", target="2^(n-1)", start=3)
    assert (attempt.status, attempt.witness.kappa) == ("refuted", 5)


def test_confirm_has_the_upper_bound():
    assert kappasat.confirm("thm17", up_to=2)["thm17"].upper_proof.start == 1
