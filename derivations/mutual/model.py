"""The payoffs of each stake at year end, and their values today."""

from typing import Any

from actuproof.symbolic.language import (
    Derivation,
    E,
    LogNormal,
    Max,
    Min,
    Phi,
    Piecewise,
    Source,
    exp,
    ind,
    log,
)

d = Derivation(
    "mutual",
    title="Stock and mutual insurers",
    source=Source(
        "Stock vs. Mutual Insurers: Who Should and Who Does Charge More?",
        year=2014,
        venue="Working Papers on Risk Management and Insurance 87",
    ),
    description="Each stake in an insurer is a set of options on its assets. A mutual may call "
    "additional premiums from its members, which moves its default threshold down.",
)


def fraction(name: str, latex: str, description: str, example: float) -> Any:
    return d.parameter(name, latex, description, at_least=0, at_most=1, example=example)


A0 = d.parameter("A0", "A_0", "assets today", above=0, example=100)
L1 = d.parameter("L1", "L_1", "claims due at year end", above=0, example=85 * exp(0.02))
AP = d.parameter(
    "AP", r"AP^{\max}", "cap on additional premiums", at_least=0, at_most=L1, example=5
)
r = d.parameter("r", "r", "riskless rate", example=0.02)
sigma = d.parameter("sigma", r"\sigma", "volatility of the assets", above=0, example=0.1)
alpha_S = fraction("alpha_S", r"\alpha_S", "share of a stock insurer's equity lost to agency", 0.1)
alpha_M = fraction("alpha_M", r"\alpha_M", "share of a mutual's equity lost to agency", 0.2)
beta = fraction("beta", r"\beta", "share of the assets lost in bankruptcy", 0.1)
gamma = fraction("gamma", r"\gamma", "share of the equity that members can realise", 0.1)

sigma_L = d.variable(
    "sigma_L", r"\sigma_L", "volatility of the safer strategy", above=0, example=0.1
)
sigma_H = d.variable(
    "sigma_H", r"\sigma_H", "volatility of the riskier strategy", above=0, example=0.2
)

A1 = d.random("A1", "A_1", "assets at year end", LogNormal(log(A0) + r - sigma**2 / 2, sigma))
X = d.define("X", "X", "default threshold of the mutual", L1 - AP)


def payoff(name: str, latex: str, description: str, formula: Any) -> Any:
    return d.define(f"{name}_1", f"{latex}_1", f"payoff: {description}", formula)


# Each payoff says who gets what in which state. None is defined by a decomposition.
DPO_S_1 = payoff("DPO_S", "DPO^S", "claims a stock insurer leaves unpaid", Max(L1 - A1, 0))
BPO_S_1 = payoff("BPO_S", "BPO^S", "the claims, if a stock insurer defaults", L1 * ind(A1 < L1))
EC_1 = payoff("EC", "EC^S", "the surplus", Max(A1 - L1, 0))
P_1 = payoff("P", "P^S", "claims a stock insurer pays", Min(A1, L1))
AC_S_1 = payoff("AC_S", "AC^S", "agency costs of a stock insurer", alpha_S * EC_1)
BC_S_1 = payoff("BC_S", "BC^S", "bankruptcy costs of a stock insurer", beta * A1 * ind(A1 < L1))
EC_Sf_1 = payoff("EC_Sf", "EC^{Sf}", "the surplus that reaches shareholders", (1 - alpha_S) * EC_1)
P_Sf_1 = payoff(
    "P_Sf",
    "P^{Sf}",
    "claims paid after bankruptcy costs",
    Piecewise(((1 - beta) * A1, A1 < L1), (L1, True)),
)

PO_M_1 = payoff("PO_M", "PO^M", "put at the mutual's threshold", Max(X - A1, 0))
BPO_M1_1 = payoff("BPO_M1", r"BPO^{M\prime}", "the cap, if the mutual defaults", AP * ind(A1 < X))
BPO_M2_1 = payoff(
    "BPO_M2", r"BPO^{M\prime\prime}", "the threshold, if the mutual defaults", X * ind(A1 < X)
)
DPO_M_1 = payoff("DPO_M", "DPO^M", "claims a mutual leaves unpaid", (L1 - A1) * ind(A1 < X))
RO_1 = payoff("RO", "RO^M", "additional premiums called", (L1 - A1) * ind((X <= A1) & (A1 < L1)))
EC_M_1 = payoff("EC_M", "EC^M", "the mutual's surplus after the call", Max(A1 + RO_1 - L1, 0))
P_M_1 = payoff("P_M", "P^M", "claims a mutual pays, less the call", Min(A1 + RO_1, L1) - RO_1)
MC_1 = payoff("MC", "MC^M", "the members' part of the surplus", gamma * EC_M_1)
FC_1 = payoff("FC", "FC^M", "the founders' part of the surplus", (1 - gamma) * EC_M_1)
AC_M_1 = payoff("AC_M", "AC^M", "agency costs of a mutual", alpha_M * EC_M_1)
BC_M_1 = payoff("BC_M", "BC^M", "bankruptcy costs of a mutual", beta * A1 * ind(A1 < X))
MC_f_1 = payoff("MC_f", "MC^{Mf}", "the surplus that reaches members", (1 - alpha_M) * MC_1)
FC_f_1 = payoff("FC_f", "FC^{Mf}", "the surplus that reaches founders", (1 - alpha_M) * FC_1)
P_Mf_1 = payoff(
    "P_Mf",
    "P^{Mf}",
    "a mutual's net claims after bankruptcy costs",
    Piecewise(((1 - beta) * A1, A1 < X), (P_M_1, True)),
)

# The paper's d1 has -sigma^2/2 and its d2 +sigma^2/2, the reverse of custom.
d1 = d.define("d1", "d_1", "distance to default", (log(A0 / L1) + r - sigma**2 / 2) / sigma)
d2 = d.define(
    "d2", "d_2", "the same, weighted by assets", (log(A0 / L1) + r + sigma**2 / 2) / sigma
)
x1 = d.define(
    "x1", "x_1", "a mutual's distance to default", (log(A0 / X) + r - sigma**2 / 2) / sigma
)
x2 = d.define("x2", "x_2", "the same, weighted by assets", (log(A0 / X) + r + sigma**2 / 2) / sigma)


def value(payoff: Any, description: str, closed_form: Any, source: str, *stable: Any) -> Any:
    """Today's value of a payoff. The closed form is proved from the expectation."""
    return d.define(
        payoff.name.removesuffix("_1"),
        payoff.term.data.latex.removesuffix("_1") + "_0",
        description,
        exp(-r) * E(payoff),
        closed_form=closed_form,
        stable_forms=stable,
        source=source,
    )


def unless_fully_callable(formula: Any, otherwise: Any = 0) -> Any:
    """With AP = L1 the mutual cannot default, and x1 and x2 do not exist."""
    return Piecewise((formula, AP < L1), (otherwise, True))


DPO_S = value(
    DPO_S_1, "default put of a stock insurer", exp(-r) * L1 * Phi(-d1) - A0 * Phi(-d2), "eq. 25"
)
BPO_S = value(BPO_S_1, "binary put on the claims", exp(-r) * L1 * Phi(-d1), "eq. 26")
PO_M = value(
    PO_M_1,
    "put at the mutual's threshold",
    unless_fully_callable(exp(-r) * X * Phi(-x1) - A0 * Phi(-x2)),
    "eq. 27",
)
BPO_M1 = value(
    BPO_M1_1, "binary put on the cap", unless_fully_callable(exp(-r) * AP * Phi(-x1)), "eq. 28"
)
BPO_M2 = value(
    BPO_M2_1, "binary put on the threshold", unless_fully_callable(exp(-r) * X * Phi(-x1)), "eq. 31"
)
DPO_M = value(
    DPO_M_1,
    "default put of a mutual",
    unless_fully_callable(exp(-r) * L1 * Phi(-x1) - A0 * Phi(-x2)),
    "eq. 29",
)
recovery = unless_fully_callable(
    exp(-r) * L1 * (Phi(-d1) - Phi(-x1)) - A0 * (Phi(-d2) - Phi(-x2)), otherwise=DPO_S
)
# With no cap the terms cancel exactly, which only a thousand bits would otherwise show.
RO = value(RO_1, "recovery option", recovery, "eq. 30", Piecewise((recovery, AP > 0), (0, True)))

EC = value(EC_1, "equity", A0 * Phi(d2) - exp(-r) * L1 * Phi(d1), "eq. 1")
P = value(P_1, "policyholders' stake", exp(-r) * L1 * Phi(d1) + A0 * Phi(-d2), "eq. 2")
AC_S = value(AC_S_1, "agency costs of a stock insurer", alpha_S * EC, "eq. 3")
EC_Sf = value(EC_Sf_1, "shareholders' stake with frictions", (1 - alpha_S) * EC, "eq. 4")
BC_S = value(BC_S_1, "bankruptcy costs of a stock insurer", beta * A0 * Phi(-d2), "eq. 7")
P_Sf = value(P_Sf_1, "a stock insurer's policyholders' stake with frictions", P - BC_S, "eq. 8")
Pi_Sf = d.define("Pi_Sf", r"\Pi^{Sf}", "premiums of a stock insurer with frictions", P + AC_S)

MC = value(MC_1, "member capital", gamma * EC, "eq. 13")
FC = value(FC_1, "founding capital", (1 - gamma) * EC, "eq. 14")
Pi_M = d.define("Pi_M", r"\Pi^M", "premiums of a mutual", MC + P)
AC_M = value(AC_M_1, "agency costs of a mutual", alpha_M * EC, "eq. 16")
MC_f = value(MC_f_1, "member capital with frictions", (1 - alpha_M) * MC, "eq. 17")
FC_f = value(FC_f_1, "founding capital with frictions", (1 - alpha_M) * FC, "eq. 18")
BC_M = value(
    BC_M_1, "bankruptcy costs of a mutual", unless_fully_callable(beta * A0 * Phi(-x2)), "eq. 21"
)
P_Mf = value(P_Mf_1, "a mutual's policyholders' stake with frictions", P - BC_M, "eq. 22")
Pi_Mf = d.define("Pi_Mf", r"\Pi^{Mf}", "premiums of a mutual with frictions", MC_f + P + AC_M)
