"""The reinsurer's beliefs, the premiums they lead to, and the insurer's objectives."""

from typing import Any

from actuproof.symbolic.language import Derivation, E, Normal, Source, Sum, Var, recursion, sqrt

d = Derivation(
    "reinsurance",
    title="Reinsurance pricing under Bayesian learning",
    source=Source(
        "The Design of Private Reinsurance Contracts", "Jean-Baptiste and Santomero", 2000
    ),
    description="A reinsurer sees a noisy signal of an insurer's mean loss and learns from each "
    "year's losses. Repricing past cover as it learns brings the share ceded nearer the best one.",
)

R = d.parameter("R", "R", "the insurer's distress cost factor", above=0, example=1)
Rbar = d.parameter("Rbar", r"\bar{R}", "the reinsurer's distress cost factor", above=0, example=0.4)
mu = d.parameter("mu", r"\mu", "true mean loss", example=5)
sigma = d.parameter("sigma", r"\sigma", "standard deviation of a loss", above=0, example=2)
sigma0 = d.parameter(
    "sigma0", r"\sigma_0", "standard deviation of the signal", above=0, example=1.5
)
T = d.parameter("T", "T", "periods observed", at_least=0, example=10)
beta = d.parameter("beta", r"\beta", "discount factor", above=0, example=0.95)
P = d.parameter("P", "P", "the insurer's revenue a period", example=20)
alpha = d.parameter("alpha", r"\alpha", "the signal", example=5.5)
S = d.parameter("S", "S", "sum of past losses", example=48)

s = d.variable("s", "s", "share ceded", example=0.5)
t = d.variable("t", "t", "a date", integer=True, at_least=0, example=3)
j = d.variable("j", "j", "periods ahead", integer=True, at_least=1, example=2)
k = d.variable("k", "k", "a period", integer=True)
n = d.variable("n", "n", "insurers that the reinsurer covers", integer=True, at_least=1, example=10)
m = d.variable("m", "m", "mean of a belief about the mean loss", example=5)
v = d.variable("v", "v", "variance of that belief", above=0, example=1)
x = d.variable("x", "x", "the loss observed next", example=6)

# The world as it is.
X = d.random("X", r"\tilde{X}", "a loss", Normal(mu, sigma))
losses = d.draws("X_t", r"\tilde{X}_{<>}", "the loss of a period", Normal(mu, sigma))
signal = d.random("signal", r"\tilde{\alpha}", "the signal before it is seen", Normal(mu, sigma0))

# The world as a reinsurer sees it whose belief about the mean loss has mean m and variance v.
mu_believed = d.random("mu_believed", r"\tilde{\mu}", "the unknown mean loss", Normal(m, sqrt(v)))
Y = d.random("Y", r"\tilde{Y}", "the next loss, to the reinsurer", Normal(mu_believed, sigma))
future = d.draws(
    "Y_t", r"\tilde{Y}_{<>}", "a later loss, to the reinsurer", Normal(mu_believed, sigma)
)
observed = d.function("observed", "X_{<>}", "the loss observed in a period")

updated_mean = d.define(
    "updated_mean",
    r"m^{+}",
    "mean of the belief after one loss, by Bayes' rule",
    E(mu_believed, given={Y: x}),
    closed_form=m + v / (v + sigma**2) * (x - m),
    source="appendix A",
)
updated_variance = d.define(
    "updated_variance",
    r"v^{+}",
    "variance of the belief after one loss, by Bayes' rule",
    Var(mu_believed, given={Y: x}),
    closed_form=v * sigma**2 / (v + sigma**2),
    source="appendix A",
)

a_T = d.define(
    "a_T",
    "a_{<T>}",
    "weight of the signal",
    sigma**2 / (sigma**2 + T * sigma0**2),
    source="lemma 1",
)
b_T = d.define(
    "b_T",
    "b_{<T>}",
    "weight of each loss",
    sigma0**2 / (sigma**2 + T * sigma0**2),
    source="lemma 1",
)
mean_T = d.define(
    "mean_T",
    r"E_{<T>}(\tilde{X})",
    "mean of the next loss",
    a_T * alpha + b_T * S,
    source="lemma 1",
)
var_T = d.define(
    "var_T",
    r"\operatorname{var}_{<T>}(\tilde{X})",
    "variance of the next loss",
    sigma**2 * (1 + b_T),
    source="lemma 1",
)

# The updated variance depends on neither the mean nor the loss (a claim), so it recurs alone.
belief_variance = d.define(
    "belief_variance",
    "v_{<t>}",
    "variance of the belief after t uses of Bayes' rule",
    recursion(
        sigma0**2, lambda before: updated_variance.at(m=alpha, v=before, x=observed(k)), k, t
    ),
    closed_form=sigma**2 * b_T.at(T=t),
    source="appendix A",
)
belief_mean = d.define(
    "belief_mean",
    "m_{<t>}",
    "mean of the belief after t uses of Bayes' rule",
    recursion(
        alpha,
        lambda before: updated_mean.at(m=before, v=belief_variance.at(t=k - 1), x=observed(k)),
        k,
        t,
    ),
    source="appendix A",
)


def believing(formula: Any) -> Any:
    """`formula` under the belief of Lemma 1, after T losses that sum to S."""
    return formula.at(m=mean_T, v=sigma**2 * b_T)


cost_T = d.define(
    "cost_T",
    "C_{<T>}",
    "the reinsurer's expected cost of a unit of cover",
    believing(E(Y + Rbar * s / 2 * Y**2)),
    closed_form=mean_T + Rbar * s / 2 * (var_T + mean_T**2),
    source="section 4.1",
)
premium_T = d.define(
    "premium_T",
    r"\pi_{<T>}",
    "premium on what is known after T periods",
    beta * s * cost_T,
    source="section 4.1",
)
second_moment = d.define(
    "second_moment",
    r"E(\tilde{X}^2)",
    "second moment of a loss",
    E(X**2),
    closed_form=sigma**2 + mu**2,
)


adjustment = d.define(
    "adjustment",
    r"\Delta_{<j>}",
    "adjustment, j periods after cover was sold, when the loss x follows T others",
    s / beta ** (j - 1) * (cost_T.at(T=T + 1, S=S + x) - cost_T),
    source="section 4.1",
)
noise_once, noise_T, noise_t = (a * sigma0**2 for a in (a_T.at(T=1), a_T, a_T.at(T=t)))


def charged(noise: Any) -> Any:
    """The second moment that the premium charges for, given the noise left in the belief."""
    return sigma**2 + mu**2 + 2 * noise if noise else sigma**2 + mu**2


def expected_premium(name: str, latex: str, description: str, periods: Any, noise: Any) -> Any:
    """Under the true mean, before the signal and the losses of `periods` are seen."""
    total = Sum(losses(k), (k, 1, periods)) if periods else 0
    return d.define(
        name,
        latex,
        description,
        E(premium_T.at(T=periods, alpha=signal, S=total)),
        closed_form=beta * s * (mu + Rbar * s / 2 * charged(noise)),
        source="sections 3 and 4",
    )


def expected_profit(noise: Any) -> Any:
    distress = R * (1 - s) ** 2 / 2 * (sigma**2 + mu**2) + Rbar * s**2 / 2 * charged(noise)
    return P - beta * (mu + distress)


def objective(
    name: str, latex: str, description: str, premium: Any, noise: Any, source: str
) -> Any:
    """Revenue less the retained loss, the distress it brings, and the premium."""
    retained = (1 - s) * X
    profit = P - beta * E(retained + R / 2 * retained**2) - premium
    return d.define(
        name, latex, description, profit, closed_form=expected_profit(noise), source=source
    )


expected_fixed = expected_premium(
    "expected_fixed", r"E(\pi^f)", "expected premium, fixed pricing", 0, sigma0**2
)
expected_contingent = expected_premium(
    "expected_contingent", r"E(\pi^c)", "expected premium, repriced after one loss", 1, noise_once
)
expected_repriced = expected_premium(
    "expected_repriced", r"E(\pi_{<t>})", "expected premium, repriced after t losses", t, noise_t
)
premium_informed = d.define(
    "premium_informed",
    r"\bar{\pi}",
    "premium of a reinsurer that knows the mean",
    beta * s * E(X + Rbar * s / 2 * X**2),
    closed_form=beta * s * (mu + Rbar * s / 2 * second_moment),
    source="section 5",
)

objective_fixed = objective(
    "objective_fixed",
    r"\Phi^f(<s>)",
    "expected profit, fixed pricing",
    expected_fixed,
    sigma0**2,
    "section 3",
)
objective_contingent = objective(
    "objective_contingent",
    r"\Phi^c(<s>)",
    "expected profit, repriced once",
    expected_contingent,
    noise_once,
    "section 3",
)
objective_repriced = objective(
    "objective_repriced",
    r"\Phi_{<t>}(<s>)",
    "expected profit, repriced for t periods",
    expected_repriced,
    noise_t,
    "section 4.1",
)
objective_informed = objective(
    "objective_informed",
    r"\bar{\Phi}(<s>)",
    "expected profit, mean known",
    premium_informed,
    0,
    "section 5",
)


def share(noise: Any) -> Any:
    return R * (sigma**2 + mu**2) / (R * (sigma**2 + mu**2) + Rbar * charged(noise))


def profit(noise: Any) -> Any:
    both = R * (sigma**2 + mu**2) + Rbar * charged(noise)
    return P - beta * (mu + R * Rbar / 2 * ((sigma**2 + mu**2) * charged(noise) / both))


s_bar = d.define("s_bar", r"\bar{s}", "first-best share", R / (R + Rbar), source="section 3")
s_fixed = d.define(
    "s_fixed", "s^f", "best share, fixed pricing", share(sigma0**2), source="section 3"
)
s_contingent = d.define(
    "s_contingent", "s^c", "best share, repriced once", share(noise_once), source="section 3"
)
s_T = d.define(
    "s_T", "s^*_{<T>}", "best share, repriced for T periods", share(noise_T), source="section 4.1"
)
premium_fixed = d.define(
    "premium_fixed",
    r"\pi^f",
    "premium given the signal, at the best fixed share",
    premium_T.at(T=0, S=0, s=s_fixed),
    closed_form=beta * s_fixed * (alpha + Rbar * s_fixed / 2 * (alpha**2 + sigma**2 + sigma0**2)),
    source="section 3",
)
profit_fixed = d.define(
    "profit_fixed",
    r"E(\Phi^f)",
    "best expected profit, fixed pricing",
    profit(sigma0**2),
    source="section 3",
)
profit_contingent = d.define(
    "profit_contingent",
    r"E(\Phi^c)",
    "best expected profit, repriced once",
    profit(noise_once),
    source="section 3",
)
profit_T = d.define(
    "profit_T",
    r"E(\Phi^*_{<T>})",
    "best expected profit, repriced for T periods",
    profit(noise_T),
    source="section 4.1",
)
cost_ratio = d.define(
    "cost_ratio",
    "r",
    "distress cost of a reinsurer of n insurers, relative to one insurer of its size",
    E((Sum(losses(k), (k, 1, n)) / n) ** 2) / second_moment,
    closed_form=(sigma**2 / n + mu**2) / (sigma**2 + mu**2),
    source="section 2.3",
)
