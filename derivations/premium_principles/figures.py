"""The premiums as the loss grows riskier, and the tail measures as the level rises."""

from actuproof.symbolic.language import Curve, Lines

from .model import d, sigma
from .tails import p

d.figure(
    "principles",
    "Premiums for a normal loss of mean 100. With the example's loadings, the variance and zero "
    "utility premiums coincide.",
    Lines(
        [
            Curve(d["variance"], "variance"),
            Curve(d["zero_utility_normal"], "zero utility", style="dashed"),
            Curve(d["standard_deviation"], "standard deviation"),
            Curve(d["expected_value"], "expected value", style="dotted"),
        ],
        over=sigma,
        span=(0, 60),
        y_label="premium",
    ),
)
d.figure(
    "tails",
    "Two losses with nearly the same mean and variance part company in the tail.",
    *(
        Lines(
            [
                Curve(d[f"tail_mean_{law}"], "tail mean"),
                Curve(d[f"value_at_risk_{law}"], "value at risk", style="dashed"),
            ],
            over=p,
            span=(0.8, 0.999),
            title=f"A {law} loss",
            y_label="loss",
            y_limits=(110, 270),
        )
        for law in ("normal", "lognormal")
    ),
)
