"""Product risk, asset risk and capital of life and health insurers."""

from functools import reduce
from operator import add
from typing import Any

from actuproof.symbolic.language import (
    Abs,
    AnyLaw,
    Curve,
    Derivation,
    E,
    Eq,
    Lines,
    Max,
    Min,
    Piecewise,
    Var,
    diff,
    exp,
    ind,
    log,
    sqrt,
)

d = Derivation(
    "product_risk",
    title="Product risk of life and health insurers",
    source="A dissertation on product risk in US life and health insurers",
    description="Exposure is measured by premiums per unit of assets, in four groups of health "
    "business, and asset risk by how much the portfolio's income would vary at market returns. "
    "The dissertation's data are proprietary, so the example values are made up.",
)


def total(parts: Any) -> Any:
    return reduce(add, parts)


# Line: (label in formulas, example premium, example underwriting deduct).
LINES = {
    "comprehensive": ("com", 600, 570),
    "federal": ("fed", 60, 58),
    "dental": ("den", 40, 36),
    "vision": ("vis", 10, 9),
    "medicare": ("mcr", 150, 147),
    "medigap": ("gap", 20, 18),
    "medicaid": ("mcd", 100, 101),
    "other": ("oth", 20, 19),
}
GROUPS = {
    "working": ("comprehensive", "federal"),
    "limited": ("dental", "vision"),
    "medicare": ("medicare", "medigap"),
    "welfare": ("medicaid",),
}
# The products by which the 70% rule sorts health insurers (Table 1.15) and life insurers.
HEALTH_PRODUCTS = {
    "working": GROUPS["working"],
    "dental": ("dental",),
    "vision": ("vision",),
    "medicare": GROUPS["medicare"],
    "medicaid": ("medicaid",),
    "other": ("other",),
}
LIFE_PRODUCTS = {line: (line,) for line in ("life", "annuities", "health", "reinsurance")}
SERVICES = ("encounters", "patient_days", "admissions")
# Dental and vision care has next to no hospital stays.
SERVICES_OF = {group: SERVICES[:1] if group == "limited" else SERVICES for group in GROUPS}

A = d.parameter("total_assets", "A", "total assets", above=0, example=500)
premium = {
    line: d.parameter(
        f"premium_{line}",
        rf"P_{{\mathrm{{{label}}}}}",
        f"{line} premiums",
        at_least=0,
        example=size,
    )
    for line, (label, size, _) in LINES.items()
}
deduct = {
    line: d.parameter(
        f"deduct_{line}",
        rf"D_{{\mathrm{{{label}}}}}",
        f"{line} claims, expenses and increase in reserves",
        example=size,
    )
    for line, (label, _, size) in LINES.items()
}
capital = d.parameter("capital", "C", "capital", example=250)
authorized = d.parameter(
    "authorized_capital", "C_A", "authorised control level of capital", above=0, example=40
)
invested = d.parameter("invested_assets", "A_I", "invested assets", above=0, example=400)
incomes = [
    d.parameter(
        f"income_{month}",
        f"I_{{{month}}}",
        f"holdings times their indexes' returns in month {month}",
        example=size,
    )
    for month, size in enumerate((2, -1, 3, 1, 0, 4, -2, 1, 2, 3, -1, 0), 1)
]

c = d.variable("c", "c", "a change of currency, or of scale", above=0, example=2)
x = d.variable("x", "x", "a risk measure of either sign", example=-0.5)
y = d.variable("y", "y", "another value of it", example=1)


def in_other_currency(quantity: Any, *amounts: Any) -> Any:
    return quantity.at(**{amount.name: c * amount for amount in amounts})


# Exposures and loss ratios.

group_premium = {group: total(premium[line] for line in lines) for group, lines in GROUPS.items()}
all_premiums = total(premium.values())
risk = {
    group: d.define(
        f"risk_{group}",
        rf"R_{{\mathrm{{{group}}}}}",
        f"product risk of the {group} group",
        group_premium[group] / A,
        source="Table 2.3",
    )
    for group in GROUPS
}
loss_ratio = {
    group: d.define(
        f"loss_ratio_{group}",
        rf"L_{{\mathrm{{{group}}}}}",
        f"loss ratio of the {group} group",
        total(deduct[line] for line in lines) / group_premium[group],
        source="Table 3.4",
    )
    for group, lines in GROUPS.items()
}
loss_ratio_health = d.define(
    "loss_ratio_health",
    "L",
    "loss ratio of all health business",
    total(deduct.values()) / all_premiums,
    source="Table 3.4",
)

d.claim(
    "exposures_add_up",
    Eq(total(risk.values()), (all_premiums - premium["other"]) / A),
    "The four exposures count each line once, and leave out only other health business.",
)
for group, lines in GROUPS.items():
    d.claim(
        f"risk_{group}_scale_free",
        Eq(in_other_currency(risk[group], A, *(premium[line] for line in lines)), risk[group]),
        "The exposure does not depend on the insurer's size or currency.",
    )
d.claim(
    "assets_lower_exposure",
    diff(risk["working"], A) < 0,
    "More assets behind the same premiums lower the exposure.",
    assume=group_premium["working"] > 0,
)
d.claim(
    "loss_ratios_average",
    Eq(
        loss_ratio_health,
        (total(risk[group] * loss_ratio[group] for group in GROUPS) + deduct["other"] / A)
        / (total(risk.values()) + premium["other"] / A),
    ),
    "The overall loss ratio is the mean of the groups', weighted by their exposures.",
    assume=[group_premium[group] > 0 for group in GROUPS],
)
own_ratios = [deduct[line] / premium[line] for line in GROUPS["working"]]
d.claim(
    "loss_ratio_between_lines",
    (Min(*own_ratios) <= loss_ratio["working"]) & (loss_ratio["working"] <= Max(*own_ratios)),
    "A group's loss ratio lies between those of its lines.",
    assume=[premium[line] > 0 for line in GROUPS["working"]],
)

# Product mix and the 70% rule.

own = d.variable("own", "P", "premiums of one product", at_least=0, example=660)
rest = d.variable("rest", "Q", "premiums of all other products", at_least=0, example=340)
rival = d.variable("rival", "P'", "premiums of one of those others", at_least=0, at_most=rest)
cutoff = d.variable(
    "cutoff", "k", "share above which an insurer specialises", at_least=0.5, below=1, example=0.7
)
share = d.define("share", "w", "a product's share of all premiums", own / (own + rest))
specialist = d.define(
    "specialist", "S", "1 if the insurer specialises in the product", ind(share > cutoff)
)
writes_business = own + rest > 0

d.claim(
    "share_bounds",
    (share >= 0) & (share <= 1),
    "A share lies between 0 and 1.",
    assume=writes_business,
)
d.claim(
    "one_specialism",
    specialist + specialist.at(own=rival, rest=own + rest - rival) <= 1,
    "The rule never puts an insurer in two classes.",
    assume=writes_business,
)
d.claim(
    "seventy_per_cent_rule",
    Eq(specialist.at(cutoff=0.7), ind(3 * own > 7 * rest)),
    "A specialist writes more than 7 units of its product for each 3 of all others.",
    assume=writes_business,
)

# Utilisation: services per unit of premium, standardised across insurers, then averaged.

services = d.variable("services", "N", "number of services of one kind", at_least=0, example=4)
mean = d.variable("mean", "m", "mean rate of use among insurers", example=0.005)
spread = d.variable("spread", "s", "its standard deviation", above=0, example=0.002)
rate = d.define("rate", "u", "services per unit of premium", services / own, source="Table 3.4")
score = d.define("score", "z(<x>)", "a rate, standardised", (x - mean) / spread, source="Table 3.4")
scores = [
    d.variable(f"score_{service}", f"z_{number}", f"standardised {service.replace('_', ' ')}")
    for number, service in enumerate(SERVICES, 1)
]
utilisation = d.define(
    "utilisation", "U", "standardised utilisation", total(scores) / 3, source="Table 3.4"
)
rates = [
    d.random(f"rate_{service}", rf"\tilde{{u}}_{number}", "an insurer's rate", AnyLaw(mean, spread))
    for number, service in enumerate(SERVICES, 1)
]
drawn = utilisation.at(**{z.name: score.at(x=u) for z, u in zip(scores, rates, strict=True)})

d.claim("score_mean", Eq(E(score.at(x=rates[0])), 0), "A standardised rate has mean 0.")
d.claim("score_variance", Eq(Var(score.at(x=rates[0])), 1), "A standardised rate has variance 1.")
d.claim("utilisation_mean", Eq(E(drawn), 0), "Utilisation has mean 0.")
d.claim(
    "utilisation_variance",
    Eq(3 * Var(drawn), 1),
    "The mean of three scores is no standard score: if they are independent its variance is 1/3.",
)
d.claim(
    "score_scale_free",
    Eq(score.at(x=rate.at(own=c * own), mean=mean / c, spread=spread / c), score.at(x=rate)),
    "Scores do not depend on the currency of the premiums.",
    assume=own > 0,
)

# Opportunity asset risk and capital.

mean_income = d.define("mean_income", r"\bar{I}", "mean monthly income", total(incomes) / 12)
income_variance = d.define(
    "income_variance",
    "V",
    "sample variance of the monthly incomes",
    total((income - mean_income) ** 2 for income in incomes) / 11,
)
oar = d.define("oar", r"\mathrm{OAR}", "opportunity asset risk", sqrt(income_variance))
asset_risk = d.define("asset_risk", "R_A", "the same, per unit of invested assets", oar / invested)
capital_ratio = d.define(
    "capital_ratio", r"\mathrm{CAP}", "capital per unit of assets", capital / A, source="Table 3.4"
)
rbc_ratio = d.define(
    "rbc_ratio",
    r"\mathrm{RBC}",
    "risk-based capital ratio, in per cent",
    100 * capital / (2 * authorized),
)

d.claim(
    "variance_by_differences",
    Eq(
        income_variance,
        total((a - b) ** 2 for i, a in enumerate(incomes) for b in incomes[:i]) / (12 * 11),
    ),
    "Only the differences between months count, whatever their order.",
)
d.claim(
    "steady_income_adds_no_risk",
    Eq(income_variance.at(**{income.name: income + x for income in incomes}), income_variance),
    "An asset that earns the same each month leaves the risk as it was.",
)
d.claim(
    "asset_risk_scale_free",
    Eq(in_other_currency(asset_risk, invested, *incomes), asset_risk),
    "Scaled asset risk depends on the mix of the holdings, not on their size.",
)
d.claim(
    "rbc_threshold",
    Eq(ind(rbc_ratio >= 100), ind(capital >= 2 * authorized)),
    "The ratio reaches 100 where capital is twice the authorised level.",
)

# Neglog, which tames a skewed measure that may be zero or negative.

neglog = d.define(
    "neglog",
    r"\operatorname{neglog}(<x>)",
    "a logarithm for values of either sign",
    Piecewise((-log(1 - x), x <= 0), (log(1 + x), True)),
    source="footnote 69",
)
b = d.variable("b", r"\beta", "coefficient of neglog(x) in a regression of log Y", example=-0.1)
response = exp(y + b * neglog)
elasticity = d.define(
    "elasticity",
    r"\varepsilon",
    "elasticity of Y with respect to x",
    b * x / (1 + Abs(x)),
    source="footnote 71",
)
printed_neglog = Piecewise((log(1 - x), x <= 0), (log(1 + x), True))

d.erratum(
    "neglog_sign",
    "For negative values the minus sign is missing, so a surplus would count as a risk of the "
    "same size, and the order of the insurers would be lost.",
    printed=printed_neglog < printed_neglog.at(x=y),
    corrected=neglog < neglog.at(x=y),
    assume=x < y,
    source="footnote 69",
)
d.claim("neglog_odd", Eq(neglog.at(x=-x), -neglog), "Neglog treats both signs alike.")
d.claim("neglog_shrinks", Abs(neglog) <= Abs(x), "Neglog pulls every value towards 0.")
for side, condition in {"positive": x > 0, "negative": x < 0}.items():
    d.claim(
        f"elasticity_{side}",
        Eq(x * diff(response, x) / response, elasticity),
        "The elasticity follows from a regression in which log Y is linear in neglog(x).",
        assume=condition,
        source="footnote 71",
    )
d.claim(
    "elasticity_below_coefficient",
    Abs(elasticity) < Abs(b),
    "The coefficient overstates the size of the elasticity.",
    assume=Abs(b) > 0,
    source="footnote 71",
)

d.figure(
    "neglog",
    "Neglog keeps the sign and the order of a measure. The printed form folds it over.",
    Lines(
        [Curve(neglog, "neglog"), Curve(printed_neglog, "as printed", style="dashed")], x, (-5, 5)
    ),
    source="footnote 69",
)
