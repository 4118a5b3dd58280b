"""Two periods: does a premium that follows the first period's claim raise care?

Each period has the income y, nothing is saved, and the cover is given.
"""

from typing import Any

from actuproof.symbolic.language import Eq, Piecewise, diff, exp, root

from . import any_utility
from .exponential import EXAMPLE_LOSS, D, a, burden, care, in_example, probability, utility
from .model import B, L, d, expected, final_wealth, premium, q, r, x, y

Z = d.parameter("Z", "Z", "credibility given to a claim", at_least=0, at_most=1, example=0.3)
later = d.variable("later", "b_2", "the second period's burden of care and loss", example=2)
wealth_later = y - (Z * B * q + (1 - Z) * premium) - later


def marginal_utility(u: Any, chance: Any) -> Any:
    return diff(expected(u(final_wealth) + u(wealth_later), chance), x)


marginal = marginal_utility(any_utility.u, any_utility.probability(x))
d.claim(
    "rating_rewards_care",
    marginal > marginal.at(Z=0),
    "For any utility, experience rating adds to what each unit of care is worth.",
    assume=[Z > 0, q > 0],
    source="section 3",
)

surcharge = d.define(
    "surcharge",
    r"S(<premium>, <later>)",
    "weight of the surcharge after a claim",
    exp(a * (later - Z * premium)) * (exp(a * Z * q) - 1),
)
care_value = d.define(
    "care_value",
    "M(<x>, <premium>, <later>)",
    "marginal value of care over both periods",
    -diff(exp(a * r * x) * (1 + probability * D) + probability * surcharge, x),
)
d.claim(
    "two_periods",
    Eq(marginal_utility(utility, probability), exp(a * (premium - y)) * care_value),
    "With exponential utility, care is taken until that value is 0.",
)

# The first premium and the second period's care are those of the contract without rating.
value = care_value.at(premium=probability.at(x=care) * q, later=burden.at(x=care))
too_much = (L + 1 / a) / r  # such care costs more than both periods' losses could
care_rated = d.define(
    "care_rated",
    "x^*_Z(<q>)",
    "care in the first period, under experience rating",
    Piecewise((root(value, (x, 0, too_much)), value.at(x=0) > 0), (0, True)),
)
d.claim(
    "rating_raises_care",
    in_example(care_rated) > in_example(care),
    "The authors' conjecture, in the example.",
    assume=[EXAMPLE_LOSS, Z > 0, q > 0, in_example(care) > 0],
    source="section 3",
    conjecture=True,
)
