"""How the stakes decompose, how they move with risk, and who charges more."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from actuproof.symbolic.language import E, Eq, Phi, diff, exp, steps

from . import model as q
from .model import A0, A1, AP, L1, alpha_M, alpha_S, beta, d, gamma, r, sigma, sigma_H, sigma_L

EC_M = q.value(q.EC_M_1, "equity of a mutual", q.EC, "eq. 10")
P_M = q.value(q.P_M_1, "a mutual's policyholders' stake", q.P, "eq. 15")

payoffs = {name.removesuffix("_1"): d[name] for name in d.quantities if name.endswith("_1")}
at_year_end = SimpleNamespace(A=A1, L=L1, **payoffs)
today = SimpleNamespace(A=A0, L=exp(-r) * L1, **{name: d[name] for name in payoffs})


def twice(
    name: str, source: str, description: str, statement: Callable[[Any], Any], assume: Any = ()
) -> None:
    """A statement about the payoffs on every path, so for any law, and about their values."""
    on_paths = f"On every path: {description[0].lower()}{description[1:]}"
    d.claim(f"{name}_by_path", statement(at_year_end), on_paths, assume=assume, source=source)
    d.claim(name, statement(today), description, assume=assume, source=source)


def surplus(v: Any) -> Any:
    return v.A - v.L + v.RO + v.DPO_M


d.claim(
    "assets_are_fair",
    Eq(exp(-r) * E(A1), A0),
    "Discounted assets are a martingale.",
    source="eq. 24",
)

# The stock insurer.
twice(
    "equity",
    "eq. 1",
    "Equity is assets less claims, and the default put.",
    lambda v: Eq(v.EC, v.A - v.L + v.DPO_S),
)
twice(
    "policyholder_stake",
    "eq. 2",
    "Policyholders hold their claims less the default put.",
    lambda v: Eq(v.P, v.L - v.DPO_S),
)
twice(
    "agency_costs",
    "eq. 3",
    "Agency costs take a share of that equity.",
    lambda v: Eq(v.AC_S, alpha_S * (v.A - v.L + v.DPO_S)),
)
twice(
    "equity_with_frictions",
    "eq. 4",
    "Shareholders keep the rest.",
    lambda v: steps(v.EC_Sf, "=", v.EC - v.AC_S, "=", (1 - alpha_S) * (v.A - v.L + v.DPO_S)),
)
twice(
    "bankruptcy_costs",
    "eq. 7",
    "Bankruptcy costs are a binary put less the default put.",
    lambda v: Eq(v.BC_S, beta * (v.BPO_S - v.DPO_S)),
)
twice(
    "stake_with_frictions",
    "eq. 8",
    "Policyholders bear the bankruptcy costs.",
    lambda v: steps(v.P_Sf, "=", v.P - v.BC_S, "=", v.L - (1 - beta) * v.DPO_S - beta * v.BPO_S),
)
twice(
    "stock_balance",
    "eq. 9",
    "The stakes and costs add up to the assets.",
    lambda v: Eq(v.A, v.EC_Sf + v.P_Sf + v.BC_S + v.AC_S),
)

# The mutual.
twice(
    "mutual_equity",
    "eq. 10",
    "A mutual's equity holds the recovery option and its default put.",
    lambda v: Eq(v.EC_M, surplus(v)),
)
twice(
    "mutual_default_put",
    "eq. 11",
    "The default put is a put and a binary put at the lower threshold.",
    lambda v: Eq(v.DPO_M, v.PO_M + v.BPO_M1),
)
twice(
    "puts_ordered",
    "section 3.2",
    "A mutual is at least as safe.",
    lambda v: steps(v.PO_M, "<=", v.DPO_M, "<=", v.DPO_S),
)
twice(
    "recovery_option",
    "eq. 12",
    "The recovery option is the difference of the two default puts.",
    lambda v: Eq(v.RO, v.DPO_S - v.DPO_M),
)
twice(
    "no_recovery",
    "section 3.2",
    "Without additional premiums the puts coincide.",
    lambda v: steps(v.PO_M, "=", v.DPO_M, "=", v.DPO_S),
    assume=Eq(AP, 0),
)
twice(
    "no_recovery_options",
    "section 3.2",
    "The recovery option and the binary put then vanish.",
    lambda v: steps(v.RO, "=", v.BPO_M1, "=", 0),
    assume=Eq(AP, 0),
)
twice(
    "full_recovery",
    "section 3.2",
    "A mutual that may call all its claims cannot default.",
    lambda v: steps(v.DPO_M, "=", v.DPO_S - v.RO, "=", 0),
    assume=Eq(AP, L1),
)
d.claim(
    "recovery_rises_with_cap",
    diff(q.RO, AP) > 0,
    "The higher the cap, the more the option is worth.",
    assume=[AP > 0, AP < L1],
    source="section 3.2",
)
d.claim(
    "mutual_is_safer",
    q.DPO_M < q.DPO_S,
    "Any cap above zero makes the mutual strictly safer.",
    assume=AP > 0,
    source="section 3.2",
)
twice(
    "member_capital",
    "eq. 13",
    "Members can realise a share of the equity.",
    lambda v: Eq(v.MC, gamma * surplus(v)),
)
twice(
    "founding_capital",
    "eq. 14",
    "Founders hold the rest.",
    lambda v: Eq(v.FC, (1 - gamma) * surplus(v)),
)
twice(
    "mutual_stake",
    "eq. 15",
    "The policyholders' stake is the same in both firms.",
    lambda v: steps(v.P_M, "=", v.L - v.RO - v.DPO_M, "=", v.P),
)
twice(
    "mutual_agency_costs",
    "eq. 16",
    "Agency costs fall on both parts of the equity.",
    lambda v: Eq(v.AC_M, alpha_M * (v.MC + v.FC)),
)
twice(
    "member_capital_with_frictions",
    "eq. 17",
    "Members bear their part.",
    lambda v: Eq(v.MC_f, (1 - alpha_M) * gamma * surplus(v)),
)
twice(
    "founding_capital_with_frictions",
    "eq. 18",
    "Founders bear theirs.",
    lambda v: Eq(v.FC_f, (1 - alpha_M) * (1 - gamma) * surplus(v)),
)
twice(
    "mutual_bankruptcy_costs",
    "eq. 21",
    "Bankruptcy costs start at the lower threshold.",
    lambda v: Eq(v.BC_M, beta * (v.BPO_M2 - v.PO_M)),
)
twice(
    "mutual_stake_with_frictions",
    "eq. 22",
    "Members bear the bankruptcy costs.",
    lambda v: steps(
        v.P_Mf,
        "=",
        v.P_M - v.BC_M,
        "=",
        v.L - v.RO - (1 - beta) * v.PO_M - v.BPO_M1 - beta * v.BPO_M2,
    ),
)
twice(
    "mutual_balance",
    "eq. 23",
    "The stakes and costs add up to the assets.",
    lambda v: Eq(v.A, v.FC_f + v.MC_f + v.P_Mf + v.BC_M + v.AC_M),
)


# Risk shifting.
def high(formula: Any) -> Any:
    return formula.at(sigma=sigma_H)


def low(formula: Any) -> Any:
    return formula.at(sigma=sigma_L)


riskier = sigma_L < sigma_H
equity_positive = d.claim("equity_positive", q.EC > 0, "Limited liability gives equity a value.")
equity_rises = d.claim(
    "risk_raises_equity",
    high(q.EC) > low(q.EC),
    "Shareholders gain from risk.",
    assume=riskier,
    source="eq. 5",
)
d.claim(
    "risk_lowers_stake",
    high(q.P) < low(q.P),
    "Policyholders lose what they gain.",
    assume=riskier,
    source="eq. 6",
)
d.claim(
    "risk_lowers_members_total",
    high(q.MC + P_M) < low(q.MC + P_M),
    "Members lose from risk, unless they can realise all the equity.",
    assume=[riskier, gamma < 1],
    source="eq. 19",
)
d.claim(
    "risk_raises_founding_capital",
    high(q.FC) > low(q.FC),
    "Founders then gain.",
    assume=[riskier, gamma < 1],
    source="eq. 20",
)
d.claim(
    "full_participation_indifferent",
    Eq(diff(q.MC + P_M, sigma), 0),
    "Members who can realise all the equity are indifferent to risk.",
    assume=Eq(gamma, 1),
    source="section 3.2",
)

# Who charges more.
as_in_the_paper = [sigma_L <= sigma_H, alpha_M >= alpha_S]
lemmas = [equity_rises, equity_positive.at(sigma=sigma_L)]
mutual_premium, stock_premium = low(q.Pi_Mf), high(q.Pi_Sf)
alike = Eq(alpha_S, 1) | (Eq(gamma, 0) & Eq(sigma_L, sigma_H) & Eq(alpha_M, alpha_S))
for name, statement, case, description in (
    ("mutual_charges_more", mutual_premium >= stock_premium, [], "The mutual never charges less."),
    (
        "premiums_equal",
        Eq(mutual_premium, stock_premium),
        [alike],
        "The premiums are equal if the firms are alike, or if agency costs take all the equity.",
    ),
    (
        "premiums_differ",
        mutual_premium > stock_premium,
        [~alike],
        "In every other case the mutual charges more.",
    ),
):
    d.claim(
        name,
        statement,
        description,
        assume=[*as_in_the_paper, *case],
        source="section 4.2",
        using=lemmas,
    )

# The footnotes.
members = d.variable("n", "n", "members", integer=True, at_least=1, example=1000)
claimants = d.variable("m", "m", "members with a claim", integer=True, at_least=1, example=50)
p_L = d.variable("p_L", "p_L", "probability of liquidation", at_least=0, at_most=1, example=0.05)
delta = d.variable("delta", r"\delta", "premium refund ratio", at_least=0, at_most=1, example=0.05)
realisable = p_L + (1 - p_L) * delta

d.claim(
    "claimants_fare_better",
    -(L1 - A1) / members > -L1 / claimants + A1 / claimants,
    "A claimant loses less by a call on all members than by sharing the assets with the claimants.",
    assume=[A1 < L1, members > claimants],
    source="footnote 13",
)
d.claim(
    "gamma_is_a_share",
    steps(0, "<=", realisable, "<=", 1),
    "Gamma lies between 0 and 1.",
    source="section 3.2",
)
d.claim(
    "gamma_is_one",
    Eq(realisable, 1),
    "Certain liquidation or a full refund leaves nothing that cannot be realised.",
    assume=Eq(p_L, 1) | Eq(delta, 1),
    source="footnote 15",
)
for firm, paid in (
    ("stock", q.P_Sf + q.BC_S + q.AC_S),
    ("mutual", q.MC_f + q.P_Mf + q.BC_M + q.AC_M),
):
    d.claim(
        f"{firm}_premium_ignores_beta",
        Eq(diff(paid, beta), 0),
        "The bankruptcy charge moves value within the premium, and leaves its total alone.",
        source="footnote 23",
    )

d.erratum(
    "put_signs",
    "The middle line lacks the minus signs within the normal distribution function.",
    printed=Eq(q.PO_M, exp(-r) * q.X * Phi(q.x1) - A0 * Phi(q.x2)),
    corrected=Eq(q.PO_M, exp(-r) * q.X * Phi(-q.x1) - A0 * Phi(-q.x2)),
    assume=AP < L1,
    source="eq. 27",
)
