"""Care against cover, and cover against the price of care."""

from actuproof.symbolic.language import Curve, Lines

from .exponential import care, cost, cover
from .model import L, d, q, r
from .rating import care_rated

d.figure(
    "care",
    "Cover lowers care, and experience rating restores some of it (left). The best cover stops "
    "short of the one that ends care (right).",
    Lines(
        [Curve(care, "fixed premium"), Curve(care_rated, "experience rating", style="dashed")],
        over=q,
        span=(0, L),
        y_label="care",
    ),
    Lines([cost], over=q, span=(0, L), marks=[cover], y_label="whole cost"),
)
d.figure(
    "cover",
    "The best cover is full when care is prohibitive. It tends to full as care becomes free only "
    "if some risk remains.",
    Lines(
        [Curve(cover, "floor of 0.1"), Curve(cover.at(p1=0), "no floor", style="dashed")],
        over=r,
        span=(0.00001, 2),
        y_label="best cover",
    ),
)
