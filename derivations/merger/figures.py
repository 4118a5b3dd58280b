"""Figures 1 and 2, and the sensitivities that the paper gives in words."""

from typing import Any

from actuproof.symbolic.language import Curve, Lines

from . import model as q
from .model import d, rho

ALTERNATIVES = [
    Curve(q.NPV_solo, "apart", style="dotted"),
    Curve(q.NPV_STD, "standard formula"),
    Curve(q.NPV_INT, "internal model", style="dashed"),
]


def values(title: str, over: Any, span: tuple[float, float], mark: Any = None) -> Lines:
    marks = [over if mark is None else mark]
    return Lines(ALTERNATIVES, over, span, title=title, y_label="net present value", marks=marks)


d.figure(
    "figure_1",
    "The merged insurer's default probability under the standard formula, and the 0.5% that an "
    "internal model keeps to.",
    Lines(
        [Curve(q.PD_STD, "standard formula"), Curve(q.TARGET, "target", style="dashed")],
        rho,
        (-1, 1),
        y_label="default probability",
        marks=[q.rho_PD],
    ),
    source="figure 1",
)
d.figure(
    "figure_2",
    "The value of each alternative. An internal model pays only while the correlation is low.",
    values("", rho, (-1, 1), q.rho_INT),
    source="figure 2",
)
d.figure(
    "sensitivities",
    "The value of each alternative for uncorrelated liabilities. A vertical line marks the value "
    "in Table 1.",
    values("Size", q.alpha, (0, 0.5)),
    values("Cost of merging", q.tau_MA, (0, 0.1)),
    values("Cost of an internal model", q.tau_INT, (0, 0.1)),
    values("Riskiness", q.cv, (0.05, 0.25)),
    values("Interest", q.rf, (0, 0.05)),
    source="sensitivity analysis",
)
