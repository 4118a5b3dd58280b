"""The setting: care lowers the probability of a loss, and cover lowers its cost."""

from typing import Any

from actuproof.symbolic.language import Bernoulli, Derivation, E, Source

d = Derivation(
    "moral_hazard",
    title="Moral hazard in insurance",
    source=Source(
        "Kommentar zur Anwendung der ‘Moral Hazard’-Theorie im Versicherungsbereich",
        "Müller and Gisler",
        1985,
        "Bulletin of the Swiss Association of Actuaries",
    ),
    description="The insured buys cover q against a loss L, and then chooses care x, which the "
    "insurer cannot see but foresees in its fair premium. The results for any risk-averse utility "
    "come first, then a case that can be solved.",
)

L = d.parameter("L", "L", "the loss", above=0, example=10)
q = d.parameter("q", "q", "cover", at_least=0, at_most=L, example=4)
r = d.parameter("r", "r", "price of a unit of care", above=0, example=0.2)

y = d.variable("y", "y", "initial wealth", example=20)
x = d.variable("x", "x", "care", at_least=0, example=1)
premium = d.variable("premium", r"\pi", "a premium", example=1)
p = d.variable("p", "p", "probability of the loss", at_least=0, at_most=1, example=0.2)
B = d.random("B", "B", "1 if the loss occurs", Bernoulli(p))

final_wealth = y - premium - r * x - B * (L - q)


def expected(formula: Any, probability: Any) -> Any:
    return E(formula).at(p=probability)
