"""The three archetype contracts, a year at a time and then over the years."""

from typing import Any

from actuproof.symbolic.language import AnyLaw, Derivation, Max, Min, Sum, recursion

d = Derivation(
    "guarantees",
    title="Variable annuity guarantee risk",
    source="A dissertation on product risk in US life and health insurers, section 2.1.2",
    description="A living benefit promises a value that the account may fall short of. The risk "
    "is the mean, over the worst scenarios, of the largest shortfall at any year end.",
)

A0 = d.parameter("A0", "A_0", "account value today", at_least=0, example=100_000)
G0 = d.parameter("G0", "G_0", "guaranteed value today", at_least=0, example=100_000)
roll_up = d.parameter(
    "roll_up", "i", "yearly roll-up of a GMIB", at_least=0, at_most=1, example=0.05
)
multiple = d.parameter("multiple", "m", "multiple that a GMAB guarantees", above=0, example=1.2)
term = d.parameter("term", "n", "years in which a GMAB reaches it", above=0, example=10)
withdrawal = d.parameter(
    "withdrawal", "w", "share of a GMWB withdrawn a year", above=0, at_most=1, example=0.07
)
equity = d.parameter("equity", "e", "share held in equity", at_least=0, at_most=1, example=0.6)
level = d.parameter(
    "level", "p", "level at which the tail starts", at_least=0, below=1, example=0.7
)
t = d.parameter("t", "t", "years from today", integer=True, at_least=0, example=9)

k = d.variable("k", "k", "a year", integer=True)
j = d.variable("j", "j", "a year", integer=True)
year = d.variable("year", "y", "a year", integer=True, at_least=1, example=15)
A = d.variable("A", "A", "account value a year earlier", at_least=0, example=96_263)
G = d.variable("G", "G", "guaranteed value a year earlier", example=72_000)
g = d.variable("g", "g", "gross growth of the account in a year", at_least=0, example=0.81)
g_equity = d.variable("g_equity", "g^E", "gross growth of equity", at_least=0, example=0.7)
g_bond = d.variable("g_bond", "g^B", "gross growth of bonds", at_least=0, example=1.03)
paid = d.variable("paid", "P", "payout in a year", at_least=0, example=7000)
x = d.variable("x", "x", "a worst deficiency", example=53_560)
v = d.variable("v", "v", "a threshold", example=20_000)

# A scenario is any positive index, as in table 2.1. Its ratios are the years' growth.
index = d.function("index", "S_{<>}", "the index that the account follows", positive=True)

# One year. The projection runs on these, compiled.
mixed_growth = d.define(
    "mixed_growth",
    r"\bar{g}",
    "growth of a mix that is rebalanced yearly",
    equity * g_equity + (1 - equity) * g_bond,
)
account_step = d.define(
    "account_step",
    "A^{+}(<A>, <g>, <paid>)",
    "the account grows, then pays out, and stops at zero",
    Max(A * g - paid, 0),
    source="table 2.1",
)
gmib_step = d.define(
    "gmib_step", "G^{I+}(<G>)", "an income guarantee rolls up", G * (1 + roll_up), source="GMIB"
)
gmab_step = d.define(
    "gmab_step",
    "G^{A+}(<G>)",
    "an accumulation guarantee accrues towards its multiple",
    G * multiple ** (1 / term),
    source="GMAB",
)
gmwb_payout = d.define(
    "gmwb_payout",
    "P^W(<G>)",
    "the withdrawal, until the guarantee is used up",
    Min(withdrawal * G0, G),
    source="GMWB",
)
gmwb_step = d.define(
    "gmwb_step",
    "G^{W+}(<G>)",
    "a withdrawal guarantee falls by what is paid",
    G - gmwb_payout,
    source="GMWB",
)


# Year after year.
def guarantee(kind: str, letter: str, step: Any, closed_form: Any) -> Any:
    return d.define(
        f"{kind.lower()}_guarantee",
        f"G^{letter}_{{<t>}}",
        f"guaranteed value of a {kind}",
        recursion(G0, lambda before: step.at(G=before), k, t),
        closed_form=closed_form,
        source=kind,
    )


gmib_guarantee = guarantee("GMIB", "I", gmib_step, G0 * (1 + roll_up) ** t)
gmab_guarantee = guarantee("GMAB", "A", gmab_step, G0 * multiple ** (t / term))
gmwb_guarantee = guarantee("GMWB", "W", gmwb_step, G0 * Max(1 - withdrawal * t, 0))


withdrawn = d.define(
    "withdrawn",
    "P^W_{<year>}",
    "withdrawal of a year",
    gmwb_payout.at(G=gmwb_guarantee.at(t=year - 1)),
    closed_form=G0 * Min(withdrawal, Max(1 - withdrawal * (year - 1), 0)),
    source="GMWB",
)
units_sold = d.define(
    "units_sold",
    "U_{<t>}",
    "units of the index that the withdrawals take",
    Sum(withdrawn.at(year=j) / index(j), (j, 1, t)),
)


def balance(name: str, latex: str, description: str, payout: Any, units: Any) -> Any:
    """An account is worth the units it has left, at today's index."""
    growth = index(k) / index(k - 1)
    return d.define(
        name,
        latex,
        description,
        recursion(A0, lambda before: account_step.at(A=before, g=growth, paid=payout), k, t),
        closed_form=units * index(t),
        source="table 2.1",
    )


account = balance("account", "A_{<t>}", "account of a GMIB or GMAB", 0, A0 / index(0))
gmwb_account = balance(
    "gmwb_account",
    "A^W_{<t>}",
    "account of a GMWB",
    withdrawn.at(year=k),
    Max(A0 / index(0) - units_sold, 0),
)


def worst(kind: str, letter: str, guaranteed: Any, held: Any) -> Any:
    """The largest deficiency of years 1 to t, neither discounted nor floored."""
    deficiency = d.define(
        f"{kind.lower()}_deficiency",
        f"D^{letter}_{{<t>}}",
        f"deficiency of a {kind}",
        guaranteed - held,
        source="step 1",
    )
    return d.define(
        f"{kind.lower()}_worst",
        f"W^{letter}_{{<t>}}",
        f"worst deficiency of a {kind}",
        recursion(deficiency.at(t=1), lambda before: Max(before, deficiency.at(t=j)), j, t),
        source="step 1",
    )


gmib_worst = worst("GMIB", "I", gmib_guarantee, account)
gmab_worst = worst("GMAB", "A", gmab_guarantee, account)
gmwb_worst = worst("GMWB", "W", gmwb_guarantee, gmwb_account)

# Over the scenarios. With v at the quantile, the mean of this term is the mean of the worst
# 1 - p of them, even where that share ends part of the way through a scenario.
tail_term = d.define(
    "tail_term",
    "T(<x>, <v>)",
    "a scenario's term of the tail mean",
    v + Max(x - v, 0) / (1 - level),
    source="step 2",
)
mean = d.variable("mean", r"\mu", "mean of the worst deficiency", example=0)
spread = d.variable("spread", r"\sigma", "its standard deviation", above=0, example=1)
W = d.random("W", r"\tilde{W}", "the worst deficiency of a scenario", AnyLaw(mean, spread))
