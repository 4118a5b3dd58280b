"""The four principles, for any loss with two moments, and for normal and lognormal ones."""

from typing import Any

from sympy import oo

from actuproof.symbolic.language import (
    AnyLaw,
    Derivation,
    E,
    Eq,
    LogNormal,
    Normal,
    Source,
    Sum,
    Var,
    exp,
    ind,
    limit,
    log,
    sqrt,
)

d = Derivation(
    "premium_principles",
    title="Premium principles",
    source=Source(
        "Stein's Paradox and Pure Premiums",
        "Pardo-Vivero",
        1985,
        "Bulletin of the Swiss Association of Actuaries",
    ),
    description="The four principles that the paper names, which of four properties each has, and "
    "the value at risk and the tail mean. A property that a principle lacks is shown to fail.",
)

mu = d.parameter("mu", r"\mu", "mean of the loss", example=100)
sigma = d.parameter("sigma", r"\sigma", "standard deviation of the loss", at_least=0, example=30)
m = d.parameter("m", "m", "mean of a lognormal loss's logarithm", example=4.56)
s = d.parameter("s", "s", "standard deviation of that logarithm", above=0, example=0.3)
lam = d.parameter("lam", r"\lambda", "loading on the mean", at_least=0, example=0.1)
alpha = d.parameter(
    "alpha", r"\alpha", "loading on the standard deviation", at_least=0, example=0.3
)
beta = d.parameter("beta", r"\beta", "loading on the variance", at_least=0, example=0.01)
a = d.parameter("a", "a", "risk aversion", above=0, example=0.02)

X = d.random("X", "X", "any loss with a mean and a variance", AnyLaw(mu, sigma))
X_normal = d.random("X_normal", "X_N", "a normal loss", Normal(mu, sigma))
X_lognormal = d.random("X_lognormal", "X_L", "a lognormal loss", LogNormal(m, s))


def by_expected_value(loss: Any) -> Any:
    return (1 + lam) * E(loss)


def by_standard_deviation(loss: Any) -> Any:
    return E(loss) + alpha * sqrt(Var(loss))


def by_variance(loss: Any) -> Any:
    return E(loss) + beta * Var(loss)


def by_zero_utility(loss: Any) -> Any:
    """For exponential utility, at any wealth: see the claim `indifference`."""
    return log(E(exp(a * loss))) / a


mean_lognormal = exp(m + s**2 / 2)
sd_lognormal = mean_lognormal * sqrt(exp(s**2) - 1)


def define_both(name: str, mark: str, principle: Any, closed_form: Any) -> None:
    words = f"{name.replace('_', ' ')} premium"
    d.define(
        name,
        f"H_{mark}",
        f"{words} of any loss, a normal one or a sample",
        principle(X),
        closed_form=closed_form(mu, sigma),
    )
    d.define(
        f"{name}_lognormal",
        f"H_{mark}^L",
        f"{words} of the lognormal loss",
        principle(X_lognormal),
        closed_form=closed_form(mean_lognormal, sd_lognormal),
    )


define_both("expected_value", "E", by_expected_value, lambda mean, _: (1 + lam) * mean)
define_both("standard_deviation", "S", by_standard_deviation, lambda mean, sd: mean + alpha * sd)
define_both("variance", "V", by_variance, lambda mean, sd: mean + beta * sd**2)

# Zero utility: the premium at which the insurer is indifferent to taking the loss.
wealth = d.variable("wealth", "y", "the insurer's wealth", example=1000)
zero_utility_normal = d.define(
    "zero_utility_normal",
    "H_U^N",
    "zero utility premium of the normal loss, with exponential utility",
    by_zero_utility(X_normal),
    closed_form=mu + a * sigma**2 / 2,
)
d.claim(
    "indifference",
    Eq(E(-exp(-a * (wealth + zero_utility_normal - X_normal))), -exp(-a * wealth)),
    "At this premium the insurer expects the utility it had, whatever its wealth.",
)

# A lognormal loss has every moment, but its tail is too heavy for exp(a X) to have a mean.
t = d.variable("t", "t", "a threshold", above=0, example=200)
beyond = exp(a * t) * ind(X_lognormal > t)
d.claim("markov_bound", exp(a * X_lognormal) >= beyond, "On every path, for every threshold.")
d.claim(
    "no_lognormal_premium",
    Eq(limit(1 / E(beyond), t, oo), 0),
    "The mean of that lower bound grows without limit. So with exponential utility a lognormal "
    "loss has no finite premium.",
)

# A sample: the losses x_1, ..., x_n, with weights w_1, ..., w_n.
n = d.variable("n", "n", "the sample's size", integer=True, at_least=1, example=3)
i = d.variable("i", "i", "an index", integer=True)
x = d.variable("x", "x", "a loss in the sample", example=120)
shift = d.variable("shift", "c", "any amount, best one near the premium", example=100)
gain = d.variable("gain", r"\bar{g}", "weighted mean of the sample's terms", above=-1, example=0.2)
sampled = d.function("sampled", "x_{<>}", "a loss in the sample")
weights = d.function("weights", "w_{<>}", "its weight", positive=True)


def sample_mean(formula: Any) -> Any:
    return Sum(weights(i) * formula, (i, 1, n)) / Sum(weights(i), (i, 1, n))


def sample_premium(loss: Any) -> Any:
    return log(sample_mean(exp(a * loss))) / a


sample_term = d.define(
    "sample_term", "g(<x>)", "a loss's term in the sample's premium", exp(a * (x - shift)) - 1
)
zero_utility_sample = d.define(
    "zero_utility_sample",
    "H_U^S",
    "zero utility premium of a sample, from the mean of its terms",
    shift + log(1 + gain) / a,
)
d.claim(
    "sample_form",
    Eq(
        zero_utility_sample.at(gain=sample_mean(sample_term.at(x=sampled(i)))),
        sample_premium(sampled(i)),
    ),
    "The shift changes nothing, and keeps the exponentials from overflowing.",
)
