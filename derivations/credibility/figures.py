"""The price of not knowing the prior, and the trust that weight earns."""

from actuproof.symbolic.language import Curve, Lines

from .buhlmann import Z, linear_risk, w
from .model import d, z
from .stein import S, bayes_risk, c, c_plus, k, sigma, stein_risk

d.figure(
    "james_stein",
    "The James–Stein risk falls to the Bayes risk as the means grow in number (left). Means that "
    "lie close together are shrunk all the way (right).",
    Lines(
        [
            Curve(stein_risk / sigma**2, "James–Stein"),
            Curve(bayes_risk / sigma**2, "Bayes", style="dashed"),
        ],
        over=k,
        span=(4, 60),
        y_label="risk, relative to the own mean's",
        y_limits=(0, 1),
    ),
    Lines([c_plus, Curve(c, style="dashed")], over=S, span=(0.04, 0.3), y_label="factor"),
)
d.figure(
    "buhlmann",
    "The factor rises with a group's weight (left). At each weight it is the one that errs least "
    "(right).",
    Lines([Z], over=w, span=(0, 1000)),
    Lines([linear_risk], over=z, span=(0, 1), marks=[Z], y_label="mean squared error"),
)
