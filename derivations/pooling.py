"""What pooling does to the risk of a loss, and what correlation leaves of it."""

from typing import Any

from sympy import oo

from actuproof.symbolic.language import (
    AnyLaw,
    Curve,
    Derivation,
    E,
    Eq,
    Lines,
    Max,
    Sum,
    Var,
    ind,
    limit,
    sqrt,
    steps,
)

d = Derivation(
    "pooling",
    title="Risk reduction by pooling",
    source="A dissertation on product risk in US life and health insurers",
    description="A pool holds N losses with one mean and one variance, of any distribution. The "
    "risk of their average vanishes as the pool grows, unless they are correlated.",
)

mu = d.parameter("mu", r"\mu", "mean of a loss", example=100)
sigma = d.parameter("sigma", r"\sigma", "standard deviation of a loss", above=0, example=30)
N = d.parameter("N", "N", "losses in the pool", integer=True, at_least=1, example=50)
rho = d.parameter(
    "rho",
    r"\rho",
    "correlation of each pair, in a positive semidefinite matrix",
    at_least=-1 / Max(N - 1, 1),
    at_most=1,
    example=0.1,
)

i = d.variable("i", "i", "a loss's number", integer=True, example=1)
j = d.variable("j", "j", "another loss's number", integer=True, example=2)
k = d.variable("k", "k", "an index", integer=True)
common = d.variable(
    "common", r"\rho", "correlation of each pair", at_least=0, at_most=1, example=0.1
)
margin = d.variable("margin", r"\epsilon", "a distance from the mean", above=0, example=10)

# Independent losses.
X = d.draws("X", "X_{<>}", "a loss", AnyLaw(mu, sigma))
total = Sum(X(i), (i, 1, N))

mean_total = d.define("mean_total", "E(S_{<N>})", "mean of the total", E(total), closed_form=N * mu)
var_total = d.define(
    "var_total",
    r"\operatorname{var}(S_{<N>})",
    "variance of the total of independent losses",
    Var(total),
    closed_form=N * sigma**2,
)
sd_total = d.define(
    "sd_total",
    r"\operatorname{sd}(S_{<N>})",
    "standard deviation of that total",
    sqrt(var_total),
    closed_form=sigma * sqrt(N),
)
sd_average = d.define(
    "sd_average",
    r"\operatorname{sd}(\bar{X}_{<N>})",
    "standard deviation of the average of independent losses",
    sqrt(Var(total / N)),
    closed_form=sigma / sqrt(N),
)
d.claim("average_unbiased", Eq(E(total / N), mu), "Pooling leaves the mean loss as it is.")
d.claim(
    "average_risk_falls", sd_average.at(N=N + 1) < sd_average, "Each member steadies the average."
)
d.claim("total_risk_rises", sd_total.at(N=N + 1) > sd_total, "Yet each adds to the total's risk.")
d.claim("average_risk_vanishes", Eq(limit(sd_average, N, oo), 0), "In the end no risk is left.")
d.claim(
    "large_numbers",
    steps(
        E(ind((total / N - mu) ** 2 >= margin**2)),
        "<=",
        E((total / N - mu) ** 2 / margin**2),
        "=",
        sigma**2 / (N * margin**2),
    ),
    "Chebyshev's bound, and with it the weak law of large numbers.",
)

# Correlated losses. The mean of the first identity is the variance of any total.
deviation = d.function("deviation", "x_{<>}", "a loss less its mean")


def over_pairs(formula: Any) -> Any:
    return Sum(Sum(formula, (i, 1, j - 1)), (j, 1, N))


d.claim(
    "square_of_total",
    Eq(
        Sum(deviation(i), (i, 1, N)) ** 2,
        Sum(deviation(i) ** 2, (i, 1, N)) + 2 * over_pairs(deviation(i) * deviation(j)),
    ),
    "On every path. So a total's variance is the variances plus twice the covariances.",
)
var_correlated = d.define(
    "var_correlated",
    r"\operatorname{var}_{<rho>}(S_{<N>})",
    "variance of the total of correlated losses",
    N * sigma**2 + 2 * over_pairs(rho * sigma**2),
    closed_form=N * sigma**2 * (1 + (N - 1) * rho),
)
sd_average_correlated = d.define(
    "sd_average_correlated",
    r"\operatorname{sd}_{<rho>}(\bar{X}_{<N>})",
    "standard deviation of the average of correlated losses",
    sqrt(var_correlated) / N,
    closed_form=sigma * sqrt(rho + (1 - rho) / N),
)
d.claim(
    "correlation_adds_risk",
    var_correlated > var_total,
    "Positive correlation raises the risk of the total.",
    assume=[rho > 0, N >= 2],
)
d.claim(
    "least_correlation",
    N * sigma**2 + 2 * over_pairs(-common * sigma**2) < 0,
    "Below -1/(N - 1) the variance would be negative, so no losses are correlated like that.",
    assume=common * (N - 1) > 1,
)

# One way in which losses come to be correlated: a shock that strikes them all.
shock = d.random("shock", "F", "the common shock", AnyLaw(0, 1))
own = d.draws("own", "e_{<>}", "a loss's own shock", AnyLaw(0, 1))


def shocked(index: Any) -> Any:
    return mu + sigma * (sqrt(common) * shock + sqrt(1 - common) * own(index))


d.claim("shock_variance", Eq(Var(shocked(i)), sigma**2), "Each such loss has the same variance.")
d.claim(
    "shock_covariance",
    Eq(E((shocked(i) - mu) * (shocked(j) - mu)), common * sigma**2),
    "Each pair has the same correlation.",
    assume=i < j,
)
d.claim(
    "shock_mean",
    Eq(E(Sum(shocked(k), (k, 1, N))), mean_total),
    "Correlation leaves the mean of the total as it is.",
)
d.claim(
    "shock_total",
    Eq(Var(Sum(shocked(k), (k, 1, N))), var_correlated.at(rho=common)),
    "The variance of their total, worked out directly, agrees with the sum over pairs.",
)

floor = d.define(
    "floor",
    r"\operatorname{sd}_{\infty}",
    "risk of the average that no pool removes",
    limit(sqrt(Var(Sum(shocked(k), (k, 1, N)) / N)), N, oo).at(common=Max(rho, 0)),
    closed_form=sigma * sqrt(Max(rho, 0)),
)
average_risk = sd_average_correlated.at(rho=common)
d.claim(
    "floor_is_approached",
    steps(average_risk, ">", average_risk.at(N=N + 1), ">", floor.at(rho=common)),
    "Each member brings the risk nearer the floor, and none reaches it.",
    assume=common < 1,
)

d.figure(
    "floor",
    "The risk of the average loss falls to a floor (dotted, for a correlation of 0.1).",
    Lines(
        [
            *(Curve(average_risk.at(common=c), f"correlation {c}") for c in (0, 0.1, 0.3)),
            Curve(floor, "floor", style="dotted"),
        ],
        over=N,
        span=(1, 100),
        y_label="standard deviation of the average",
    ),
)
