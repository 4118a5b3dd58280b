"""What the three estimators share: a weighted mean of own and collective experience."""

from actuproof.symbolic.language import Derivation, Source

d = Derivation(
    "credibility",
    title="Credibility: James–Stein, Bayes and Bühlmann–Straub",
    source=Source(
        "Stein's Paradox and Pure Premiums",
        "Pardo-Vivero",
        1985,
        "Bulletin of the Swiss Association of Actuaries",
    ),
    description="Each group's observed mean is drawn towards the collective mean. Bayes' rule says "
    "how far when the spread of the true means is known. James–Stein and Bühlmann–Straub estimate "
    "that spread from the portfolio.",
)

m = d.parameter("m", "m", "a group's observed mean", example=0.4)
mu = d.parameter("mu", r"\mu", "the collective mean", example=0.265)

z = d.variable("z", "z", "any credibility factor", example=0.5)
i = d.variable("i", "i", "a group", integer=True)
j = d.variable("j", "j", "an index", integer=True)

estimate = d.define(
    "estimate", r"\hat{\theta}(<z>)", "the estimate with factor z", z * m + (1 - z) * mu
)
