"""The share and the credibility weight as the relationship lengthens."""

from actuproof.symbolic.language import Curve, Lines

from .model import T, a_T, b_T, d, s_bar, s_fixed, s_T

d.figure(
    "share",
    "With repricing, the best share rises from the one under fixed pricing towards the first-best.",
    Lines(
        [s_T, Curve(s_bar, style="dashed"), Curve(s_fixed, style="dotted")],
        over=T,
        span=(0, 30),
        y_label="share ceded",
    ),
)
d.figure(
    "credibility",
    "The weight of the losses observed (solid) displaces that of the signal (dashed).",
    Lines([T * b_T, Curve(a_T, style="dashed")], over=T, span=(0, 30), y_label="weight"),
)
