"""Two periods: does a premium that follows the first period's claim raise care?"""

from typing import Any

from actuproof.symbolic.language import Piecewise, diff, root

from . import general
from .exponential import EXAMPLE_LOSS, a, burden, care, in_example, probability, utility
from .model import B, L, d, final_wealth, premium, q, r, x, y

Z = d.parameter("Z", "Z", "credibility given to a claim", at_least=0, at_most=1, example=0.3)
later = d.variable("later", "b_2", "the second period's burden of care and loss", example=2)
wealth_later = y - (Z * B * q + (1 - Z) * premium) - later


def two_periods(u: Any, chance: Any) -> Any:
    """Each period has the income y, and nothing is saved."""
    both = u(final_wealth) + u(wealth_later)
    return chance * both.at(B=1) + (1 - chance) * both.at(B=0)


marginal = diff(two_periods(general.u, general.probability(x)), x)
d.claim(
    "rating_rewards_care",
    marginal > marginal.at(Z=0),
    "For any utility, experience rating adds to what each unit of care is worth.",
    assume=[Z > 0, q > 0],
    source="section 3",
)

slope_rated = d.define(
    "slope_rated",
    "M(<x>)",
    "marginal utility of care, at the premium and the later care of the unrated contract",
    diff(two_periods(utility, probability), x).at(
        y=0, premium=probability.at(x=care) * q, later=burden.at(x=care)
    ),
)
too_much = (L + 1 / a) / r  # such care costs more than both periods' losses could
care_rated = d.define(
    "care_rated",
    "x^*_Z(<q>)",
    "care in the first period, under experience rating",
    Piecewise((root(slope_rated, (x, 0, too_much)), slope_rated.at(x=0) > 0), (0, True)),
)
d.claim(
    "rating_raises_care",
    in_example(care_rated) > in_example(care),
    "The authors' conjecture, in the example.",
    assume=[EXAMPLE_LOSS, Z > 0, q > 0, in_example(care) > 0],
    source="section 3",
    conjecture=True,
)
