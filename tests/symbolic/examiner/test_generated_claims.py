"""The first few hundred generated claims. `python -m scripts.generated_claims` runs 20,000."""

from collections import Counter
from importlib import import_module
from pathlib import Path

import pytest

from actuproof.symbolic.catalogue.laws import LAWS
from actuproof.symbolic.prover import attempt, settle
from actuproof.symbolic.prover.logic.work import Step
from actuproof.symbolic.terms.term import BINDERS, OVER_LAWS

COUNT, SHARE = 300, 100


@pytest.fixture
def judging(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[3])
    return import_module("scripts.generated_claims.judge")


@pytest.mark.parametrize("first", range(0, COUNT, SHARE))
def test_no_verdict_is_wrong(judging, first):
    found = {seed: judging.judge(seed) for seed in range(first, first + SHARE)}
    assert not {judging.source(seed): j.fault for seed, j in found.items() if j.fault}
    tally = Counter(judgement.outcome for judgement in found.values())
    assert tally["proved"] > SHARE / 5 and tally["refuted"] > SHARE / 10, tally


def test_a_prover_that_proves_everything_is_found_out(judging, monkeypatch):
    monkeypatch.setattr(settle, "_proved", {})
    monkeypatch.setattr(attempt.Attempt, "proof_of", lambda *_: (Step("wishing", "It is so."),))
    try:
        assert any("wishing" in judging.judge(seed).fault for seed in range(0, 60, 3))
    finally:
        settle.is_proved.cache_clear()


def test_the_claims_use_every_law_and_operator(judging):
    text = "\n".join(map(judging.source, range(2_000))).lower()
    spelt = {"maximiser": "maximises", "recur": "recursion"}
    wanted = (spelt.get(name, name) for name in (*LAWS, *BINDERS, *OVER_LAWS))
    assert not [name for name in wanted if f"{name.lower()}(" not in text]
