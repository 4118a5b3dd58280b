"""The value at risk, and the mean of the worst share 1 - p of the outcomes."""

from actuproof.symbolic.language import Bernoulli, E, Eq, Max, Phi, Phi_inv, exp, ind, phi

from .model import X_lognormal, X_normal, d, m, mean_lognormal, mu, s, sigma

p = d.parameter("p", "p", "the level", above=0, below=1, example=0.99)
quantile = d.variable("quantile", "v", "a value at risk", example=170)
excess = d.variable("excess", "e", "mean of the loss in excess of it", at_least=0, example=0.1)

tail_mean = d.define(
    "tail_mean",
    r"\operatorname{TM}",
    "tail mean of any loss, from its value at risk and the mean excess",
    quantile + excess / (1 - p),
)

var_normal = d.define(
    "value_at_risk_normal",
    r"\operatorname{VaR}^N_{<p>}",
    "value at risk of the normal loss",
    mu + sigma * Phi_inv(p),
)
var_lognormal = d.define(
    "value_at_risk_lognormal",
    r"\operatorname{VaR}^L_{<p>}",
    "value at risk of the lognormal loss",
    exp(m + s * Phi_inv(p)),
)

for law, mark, loss, at_risk, closed_form, spread in (
    ("normal", "N", X_normal, var_normal, mu + sigma * phi(Phi_inv(p)) / (1 - p), sigma),
    (
        "lognormal",
        "L",
        X_lognormal,
        var_lognormal,
        mean_lognormal * Phi(s - Phi_inv(p)) / (1 - p),
        s,
    ),
):
    d.claim(
        f"level_{law}",
        Eq(E(ind(loss <= at_risk)), p),
        "The loss stays within the value at risk with probability p.",
        assume=spread > 0,
    )
    tail = d.define(
        f"tail_mean_{law}",
        rf"\operatorname{{TM}}^{mark}_{{<p>}}",
        f"tail mean of the {law} loss",
        tail_mean.at(quantile=at_risk, excess=E(Max(loss - at_risk, 0))),
        closed_form=closed_form,
    )
    d.claim(
        f"conditional_mean_{law}",
        Eq(tail, E(loss * ind(loss > at_risk)) / E(ind(loss > at_risk))),
        "With no atom at the value at risk, the tail mean is the mean loss beyond it.",
        assume=spread > 0,
    )

# With an atom the two differ: the tail takes just enough of the atom to weigh 1 - p.
frequency = d.variable("frequency", "f", "probability of a claim", above=0, below=1, example=0.004)
claim = d.random("B", "B", "a loss of 1 or 0", Bernoulli(frequency))
d.claim(
    "atom_is_split",
    tail_mean.at(quantile=0, excess=E(Max(claim, 0)))
    < E(claim * ind(claim > 0)) / E(ind(claim > 0)),
    "A claim rarer than 1 - p fills only a part of the tail, so the mean beyond overstates it.",
    assume=frequency < 1 - p,
)
