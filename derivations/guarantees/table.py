"""Table 2.1: one scenario for each contract, run through the yearly steps."""

from fractions import Fraction
from itertools import pairwise
from typing import Any

from actuproof.symbolic.language import Max

from . import model as m
from .model import A0, G0, d

# What 100,000 grows to. After year 10 the table prints only two decimals of the index.
WEALTH = (
    *(100_000, 108_917, 113_630, 97_687, 96_263, 78_272, 83_784, 95_781, 102_414, 101_573),
    *(110_896, 111_000, 117_000, 127_000, 144_000, 158_000),
)


def deficiencies(step: Any, payout: Any, years: int) -> list[Any]:
    held, guaranteed, found = A0, G0, []
    for before, after in pairwise(WEALTH[: years + 1]):
        paid = 0 if payout is None else payout.at(G=guaranteed)
        held = m.account_step.at(A=held, g=Fraction(after, before), paid=paid)
        guaranteed = step.at(G=guaranteed)
        found.append(guaranteed - held)
    return found


for kind, yearly, printed, year in (
    ("gmib", deficiencies(m.gmib_step, None, 10), "53,560", 9),
    ("gmab", deficiencies(m.gmab_step, None, 10), "31,272", 5),
    ("gmwb", deficiencies(m.gmwb_step, m.gmwb_payout, 15), "14,880", 5),
):
    d.published(
        "Table 2.1",
        Max(*yearly),
        printed,
        tolerance=1,
        name=f"{kind}_worst",
        note="The account values that give the scenario are rounded to the dollar themselves.",
    )
    d.published(
        "Table 2.1",
        yearly[year - 1] > Max(*yearly[: year - 1], *yearly[year:]),
        f"worst in year {year}",
        name=f"{kind}_year",
    )
