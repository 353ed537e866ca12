"""Families over any alphabet, and their proofs."""

import kappasat
import pytest


def test_a_family_that_was_found_is_proved_without_retyping():
    family = kappasat.family("all-sided-closure", "regular", target="2^(n-2)+1", k="any", up_to=9, threads=1)
    assert " for i = " in family.pattern
    proof = kappasat.prove(family, start=6).proof
    assert str(proof) == "all-sided-closure of regular, κ ≥ 2^(n-2)+1 for all n ≥ 6"
    with pytest.raises(kappasat.InputError, match="its own problem"):
        kappasat.prove(family, target="n")


def test_a_family_that_fails_is_not_taken():
    family = kappasat.family("reverse", "right", target="2^n", pattern="a: (0->...->n-1); final: n-1")
    with pytest.raises(kappasat.InputError, match="no family"):
        kappasat.prove(family)


def test_prove_searches_over_any_alphabet():
    assert kappasat.prove("(K∩L)*", "right-ideal", target="mn+1", k="any", threads=1).status == "proved"
