"""The four derivations against simulation and brute force, which share nothing with the prover."""

import numpy as np
import pytest

import actuproof as ap

HAZARD = {"L": 10, "a": 0.2, "k": 1, "p0": 0.4, "p1": 0.1}
CARES = np.linspace(0, 12, 4001)


def computed(model, name, **values):
    return ap.compile(ap.load(model)[name])(**values)


@pytest.mark.parametrize("k", [8, 18])
def test_the_james_stein_risk_is_that_of_simulated_portfolios(k):
    random = np.random.default_rng(k)
    true = random.normal(3, 1, (100_000, k))
    seen = random.normal(true, 2)
    centre = seen.mean(axis=1, keepdims=True)
    factor = 1 - (k - 3) * 4 / ((seen - centre) ** 2).sum(axis=1, keepdims=True)
    errors = ((centre + factor * (seen - centre) - true) ** 2).mean(axis=1)
    risk = computed("credibility", "stein_risk", k=k, sigma=2, tau=1)
    assert errors.mean() == pytest.approx(risk, abs=4 * errors.std() / len(errors) ** 0.5)


@pytest.mark.parametrize("rho", [-0.5, -0.2, 0, 0.3, 1])
def test_a_pool_has_the_variance_of_its_covariance_matrix(rho):
    covariances = 4 * (rho + (1 - rho) * np.eye(3))
    found = computed("pooling", "var_correlated", N=3, sigma=2, rho=rho)
    assert found == pytest.approx(covariances.sum())


def test_three_risks_cannot_each_be_correlated_at_minus_point_six():
    with pytest.raises(ap.DomainError, match=r"rho = -0\.6"):
        computed("pooling", "sd_average_correlated", N=3, sigma=1, rho=-0.6)


def chance(care):
    return 0.1 + 0.3 * np.exp(-care)


def disutility(cover, care, price, premium):
    uninsured = 1 + chance(care) * np.expm1(0.2 * (10 - cover))
    return np.exp(0.2 * (premium + price * care)) * uninsured


def best_care(cover, price):
    return CARES[disutility(cover, CARES, price, 0).argmin()]


@pytest.mark.parametrize("price", [0.01, 0.2, 1, 1.6, 10])
def test_care_and_cover_are_those_that_a_grid_search_finds(price):
    covers = np.linspace(0, 10, 201)
    cares = np.array([best_care(cover, price) for cover in covers])
    assert computed("moral_hazard", "care", q=covers, r=price, **HAZARD) == pytest.approx(
        cares, abs=0.003
    )
    best = covers[disutility(covers, cares, price, chance(cares) * covers).argmin()]
    assert computed("moral_hazard", "cover", r=price, **HAZARD) == pytest.approx(best, abs=0.15)


def test_free_care_brings_full_cover_only_above_a_floor():
    floors = HAZARD | {"p1": [0.1, 0]}
    with_floor, without = computed("moral_hazard", "cover", r=1e-12, **floors)
    assert 9.99 < with_floor < 10 and without < 6


@pytest.mark.parametrize("cover", [2, 6, 10])
def test_rated_care_is_that_of_a_grid_search(cover):
    later_care = best_care(cover, 0.2)
    premium = chance(later_care) * cover
    surcharge = 1 + chance(CARES) * np.expm1(0.2 * 0.3 * cover)
    later = disutility(cover, later_care, 0.2, 0.7 * premium) * surcharge
    best = CARES[(disutility(cover, CARES, 0.2, premium) + later).argmin()]
    found = computed("moral_hazard", "care_rated", q=cover, r=0.2, Z=0.3, **HAZARD)
    assert found == pytest.approx(best, abs=0.005) and found > later_care
