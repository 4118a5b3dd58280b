"""Which principle has which property. Each lack is a strict inequality."""

from actuproof.symbolic.language import AnyLaw, Bernoulli, E, Eq, Normal, diff, exp, log, steps

from . import model as q
from .model import X, X_normal, a, alpha, beta, d, i, lam, mu, sampled, sigma, wealth

mu_Y = d.variable("mu_Y", r"\mu_Y", "mean of a second loss", example=50)
sigma_Y = d.variable("sigma_Y", r"\sigma_Y", "its standard deviation", above=0, example=20)
Y = d.random("Y", "Y", "a loss independent of the first", AnyLaw(mu_Y, sigma_Y))
Y_normal = d.random("Y_normal", "Y_N", "such a loss that is normal", Normal(mu_Y, sigma_Y))
b = d.variable("b", "b", "a factor", above=0, example=2)
cost = d.variable("cost", "k", "a certain cost", example=10)

PRINCIPLES = {
    "expected_value": (q.by_expected_value, X, Y, [lam > 0, mu > 0]),
    "standard_deviation": (q.by_standard_deviation, X, Y, [alpha > 0, sigma > 0]),
    "variance": (q.by_variance, X, Y, [beta > 0, sigma > 0]),
    "zero_utility": (q.by_zero_utility, X_normal, Y_normal, [sigma > 0]),
}

for name, (H, loss, other, loaded) in PRINCIPLES.items():
    d.claim(f"{name}_loading", H(loss) > E(loss), "It charges more than the mean.", assume=loaded)

    if name == "standard_deviation":
        d.claim(
            f"{name}_not_additive",
            H(loss + other) < H(loss) + H(other),
            "Two independent losses cost less together than apart.",
            assume=loaded,
        )
    else:
        d.claim(
            f"{name}_additive",
            Eq(H(loss + other), H(loss) + H(other)),
            "Two independent losses cost as much together as apart.",
        )

    if name in ("variance", "zero_utility"):
        d.claim(
            f"{name}_no_scale",
            H(b * loss) > b * H(loss),
            "A multiple of the loss costs more than that multiple of the premium.",
            assume=[*loaded, b > 1],
        )
    else:
        d.claim(f"{name}_scale", Eq(H(b * loss), b * H(loss)), "The currency does not matter.")

    if name == "expected_value":
        d.claim(
            f"{name}_no_translation",
            H(loss + cost) > H(loss) + cost,
            "Even a certain cost is loaded.",
            assume=[lam > 0, cost > 0],
        )
    else:
        d.claim(
            f"{name}_translation",
            Eq(H(loss + cost), H(loss) + cost),
            "A certain cost is passed on as it is.",
        )

# Zero utility beyond the normal law: for a sample, and then for any utility.
d.claim(
    "sample_translation",
    Eq(q.sample_premium(sampled(i) + cost), q.sample_premium(sampled(i)) + cost),
    "A certain cost is passed on for a sample too.",
)
d.claim(
    "sample_additive",
    Eq(
        log(q.sample_mean(E(exp(a * (sampled(i) + Y_normal))))) / a,
        q.sample_premium(sampled(i)) + q.by_zero_utility(Y_normal),
    ),
    "And its premium adds to that of an independent loss.",
)
coin = d.random("coin", "C", "a sample of the two losses 0 and 1", Bernoulli(0.5))
d.claim(
    "sample_no_scale",
    q.by_zero_utility(2 * coin) > 2 * q.by_zero_utility(coin),
    "Even the smallest sample lacks the scale property.",
)

u = d.function("u", "u", "any increasing, strictly concave utility", increasing=True, concave=True)
H_any = d.variable("H", "H", "a premium", example=110)
indifferent = Eq(E(u(wealth + H_any - X)), u(wealth))
centre = wealth + H_any - mu
tangent = u(centre) + diff(u(wealth), wealth).at(wealth=centre) * (mu - X)
d.claim(
    "jensen",
    steps(E(u(wealth + H_any - X)), "<=", E(tangent), "=", u(centre)),
    "A concave utility lies below its tangent at the mean.",
    assume=indifferent,
)
d.claim(
    "any_utility_loading",
    H_any >= mu,
    "So for any loss, sample or not, and any utility, the premium is at least the mean.",
    assume=indifferent,
    using="jensen",
)
