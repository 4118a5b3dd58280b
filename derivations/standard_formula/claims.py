"""What diversification can and cannot do."""

from typing import Any

import sympy

from actuproof.symbolic.language import Eq, Sum, sqrt, steps

from . import model as q
from .calibration import REGIONS, SEGMENTS, UNDIVERSIFIED, correlation
from .model import d, quadratic_form, total

# DIV, for any number of regions. One without business is left out.
n = d.variable("n", "n", "number of regions", at_least=1, integer=True, example=3)
r = d.variable("r", "r", "a region", integer=True)
v = d.function("v", "v_{<>}", "premium and reserve volume in a region", positive=True)
volumes, squares = Sum(v(r), (r, 1, n)), Sum(v(r) ** 2, (r, 1, n))
d.claim("squares_below", squares <= volumes**2, "Squaring a sum adds positive cross terms.")
m = d.variable("m", "m", "any level")
tangents = d.claim(
    "tangents", 2 * m * volumes - n * m**2 <= squares, "Each square lies above its tangent at m."
)
d.claim(
    "squares_above",
    volumes**2 <= n * squares,
    "At the mean, that is Cauchy's inequality.",
    using=tangents.at(m=volumes / n),
)
d.claim(
    "div_bounds",
    steps(1 / n, "<=", q.concentration.at(Q=squares, S=volumes), "<=", 1),
    "DIV lies between 1/n and 1.",
    using=["squares_below", "squares_above"],
)
even = q.sum_of_volumes / n
d.claim(
    "div_least",
    Eq(q.concentration.at(Q=Sum(even**2, (r, 1, n))), 1 / n),
    "Business spread evenly reaches the lower bound.",
)
d.claim(
    "segment_bounds",
    steps(0, "<=", 0.75 * q.SCR_s.at(DIV=1), "<=", q.SCR_s, "<=", q.SCR_s.at(DIV=1)),
    "Regions lower a segment's requirement by at most a quarter.",
)

# The correlation matrix.
NUMBERS = [segment.number for segment in SEGMENTS]
x = [d.variable(f"x_{s}", f"x_{{{s}}}", f"any amount for segment {s}") for s in NUMBERS]
form = quadratic_form(x)
not_negative = [x_s >= 0 for x_s in x]

# SymPy proposes squares for the matrix less 0.12 times the identity, and the prover checks them.
FLOOR = sympy.Rational(12, 100)
matrix = sympy.Matrix(12, 12, lambda s, t: sympy.Rational(correlation(s, t)))
factor, pivots = (matrix - FLOOR * sympy.eye(12)).LDLdecomposition()
completed = total(
    [
        pivots[t, t] * total([sympy.Mul(factor[s, t], x[s]) for s in range(t, 12)]) ** 2
        for t in range(12)
    ]
)
length = total([x_s**2 for x_s in x])
d.claim(
    "positive_definite",
    steps(form - FLOOR * length, "=", completed, ">=", 0),
    "The correlation matrix is positive definite: no eigenvalue is below 0.12.",
    source="Annex IV",
)
subadditive = d.claim(
    "subadditive",
    sqrt(form) <= total(x),
    "No correlation exceeds 1, so aggregating gives at most the sum.",
    assume=not_negative,
)


def for_segments(parts: list[Any]) -> Any:
    return subadditive.at(**{x_s.name: part for x_s, part in zip(x, parts, strict=True)})


d.claim(
    "at_most_the_sum",
    q.SCR_sum >= q.SCR,
    "The requirement is at most the sum over the segments.",
    using=for_segments(q.alone),
)
undiversified = [
    part if s in UNDIVERSIFIED else part.at(**{f"DIV_{s}": 1})
    for s, part in zip(NUMBERS, q.alone, strict=True)
]
d.claim(
    "at_most_one_region",
    q.SCR_one_region >= q.SCR,
    "The requirement is at most its value with every DIV at 1.",
    using=[for_segments(q.alone), for_segments(undiversified)],
)

# Two insurers write assistance. One has reserves in every region, the other all in the first.
home = d.variable("R_home", "R_1", "first insurer's reserves in region 1", above=0, example=100)
abroad = d.variable("R_abroad", "R_r", "its reserves in each other region", at_least=0, example=4)
premium = d.variable("P_other", "P'", "second insurer's premiums", above=0, example=100)
reserves = d.variable("R_other", "R'", "second insurer's reserves", at_least=0, example=100)
sigma_prem, sigma_res = SEGMENTS[7].amended or SEGMENTS[7].original


def assistance(premiums: Any, reserved: Any, div: Any) -> dict[str, Any]:
    sigmas = {"sigma_prem": sigma_prem, "sigma_res": sigma_res}
    return {"V_prem": premiums, "V_res": reserved, "DIV": div, **sigmas}


def concentration(in_first: Any) -> Any:
    return q.concentration.at(Q=in_first**2 + others * abroad**2, S=in_first + others * abroad)


others = REGIONS - 1
own = home + others * abroad
second = q.SCR_s.at(**assistance(premium, reserves, 1))
both = assistance(premium, own + reserves, concentration(premium + home + reserves))
together, first_in_one_region = q.SCR_s.at(**both), q.SCR_s.at(**assistance(0, own, 1))
in_one_region = q.SCR_s.at(**both | {"DIV": 1})
extra = d.variable("R_more", "R''", "further reserves", at_least=0)
triangle = d.claim(
    "reserves_add",
    q.SCR_s.at(**assistance(premium, extra + reserves, 1))
    <= q.SCR_s.at(**assistance(0, extra, 1)) + second,
    "Within one region, further reserves need no more capital than they would alone.",
)
d.claim(
    "merging_frees_capital.corrected",
    steps(together, "<=", in_one_region, "<=", first_in_one_region + second),
    "If one is in several regions already, merging can concentrate the business. It still needs "
    "no more than both would without credit for their regions. The paper does not treat this "
    "case: despite this claim's id, nothing in it is corrected.",
    using=triangle.at(R_more=own),
)

# The paper's case: two insurers in one line of business, each in a region of its own.
V_prem_2 = d.variable("P_second", "P_2", "premiums of an insurer in a second region", at_least=0)
V_res_2 = d.variable("R_second", "R_2", "its reserves", at_least=0)
size_1, size_2 = q.V_prem + q.V_res, V_prem_2 + V_res_2
pooled = q.SCR_s.at(V_prem=q.V_prem + V_prem_2, V_res=q.V_res + V_res_2)
spread = q.concentration.at(Q=size_1**2 + size_2**2, S=size_1 + size_2)
d.claim(
    "merging_frees_capital",
    steps(
        pooled.at(DIV=spread),
        "<",
        pooled.at(DIV=1),
        "<=",
        q.SCR_s.at(DIV=1) + q.SCR_s.at(DIV=1, V_prem=V_prem_2, V_res=V_res_2),
    ),
    "Two insurers in one segment, each in a region of its own, need less capital once merged.",
    assume=[size_1 > 0, size_2 > 0, q.sigma_prem > 0, q.sigma_res > 0],
    source="Stoyanova and Gründl, above eq. 10",
)

LLOYDS = "Lloyd's template"
d.published(LLOYDS, q.SCR, "20447.90985")
d.published(LLOYDS, q.sigma, "0.053136035")
d.published(LLOYDS, q.volume, "128273.96617")
for s, sigma, volume in (
    (1, "0.073991839", "32105.26316"),
    (2, "0.069314011", "16052.63158"),
    (4, "0.064410378", "67500.00000"),
    (5, "0.100609393", "6687.50000"),
    (8, "0.141437518", "5928.57143"),
):
    d.published(LLOYDS, d[f"sigma_{s}"], sigma)
    d.published(LLOYDS, d[f"V_{s}"], volume)
