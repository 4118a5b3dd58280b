import numpy as np
import pytest

import actuproof as ap

EXAMPLE = {"sigma": 2, "sigma0": 1.5, "alpha": 5.5}


def test_the_named_claims_are_there():
    claims = ap.load("reinsurance").claims
    assert {"credibility_recursion", "martingale", "optimal_share"} <= claims.keys()
    assert sum(claim.kind == "erratum" for claim in claims.values()) == 6


def test_the_recursion_matches_a_simulated_filter():
    """Weighted particles know only the likelihood, and nothing of the normal family."""
    model, rng = ap.load("reinsurance"), np.random.default_rng(1)
    belief = ap.compile([model["mean_T"], model["var_T"]])
    particles = rng.normal(5.5, 1.5, 400_000)
    log_weights, losses = np.zeros_like(particles), rng.normal(5, 2, 10)
    for periods, loss in enumerate(losses, 1):
        log_weights -= (loss - particles) ** 2 / 8
        weights = np.exp(log_weights)
        mean = np.average(particles, weights=weights)
        variance = 4 + np.average((particles - mean) ** 2, weights=weights)
        exact = belief(**EXAMPLE, T=periods, S=losses[:periods].sum())
        assert (mean, variance) == pytest.approx(tuple(exact), abs=0.01)
