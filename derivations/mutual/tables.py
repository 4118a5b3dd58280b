"""Tables 4 and 5."""

from typing import Any

from actuproof.symbolic.language import Eq, root

from . import model as q
from .claims import P_M, high, low
from .model import d, sigma, sigma_H

NO_FRICTIONS = {q.alpha_S: 0, q.alpha_M: 0, q.beta: 0}


def column(name: str, at: dict[Any, Any], *cells: tuple[Any, ...]) -> None:
    for formula, printed, *label in cells:
        d.published(
            "Table 4", formula, printed, at=at, name=f"{name}.{label[0] if label else formula.name}"
        )


stock_costs, mutual_costs = q.AC_S + q.BC_S, q.AC_M + q.BC_M
mutual_options = (
    (q.RO, "0.0866"),
    (q.DPO_M, "0.1151"),
    (q.BPO_M1, "0.0737"),
    (q.PO_M, "0.0414"),
    (q.BPO_M2, "1.2046"),
)
column(
    "stock",
    NO_FRICTIONS,
    *((q.DPO_S, "0.2017"), (q.BPO_S, "4.8965")),
    *((q.AC_S, "0.0000"), (q.BC_S, "0.0000"), (stock_costs, "0.0000", "costs")),
    *((q.EC, "15.2017"), (q.P, "84.7983"), (q.EC + q.P, "100.0000", "claims")),
    *((q.EC_Sf, "15.2017"), (q.Pi_Sf, "84.7983"), (q.EC_Sf + q.Pi_Sf, "100.0000", "contributions")),
)
column(
    "stock_frictions",
    {sigma: sigma_H},
    *((q.DPO_S, "2.1613"), (q.BPO_S, "20.2341")),
    *((q.AC_S, "1.7161"), (q.BC_S, "1.8073"), (stock_costs, "3.5234", "costs")),
    *((q.EC_Sf, "15.4452"), (q.P_Sf, "81.0314"), (q.EC_Sf + q.P_Sf, "96.4766", "claims")),
    *((q.Pi_Sf, "84.5548"), (q.EC_Sf + q.Pi_Sf, "100.0000", "contributions")),
)
column(
    "mutual",
    NO_FRICTIONS,
    *mutual_options,
    *((q.AC_M, "0.0000"), (q.BC_M, "0.0000"), (mutual_costs, "0.0000", "costs")),
    *(
        (q.FC, "13.6815"),
        (q.MC, "1.5202"),
        (P_M, "84.7983"),
        (q.FC + q.MC + P_M, "100.0000", "claims"),
    ),
    *((q.Pi_M, "86.3185"), (q.FC + q.Pi_M, "100.0000", "contributions")),
)
column(
    "mutual_frictions",
    {},
    *mutual_options,
    *((q.AC_M, "3.0403"), (q.BC_M, "0.1163")),
    *((q.FC_f, "10.9452"), (q.MC_f, "1.2161"), (q.P_Mf, "84.6820")),
    (q.FC_f + q.MC_f + q.P_Mf, "96.8433", "claims"),
    *((q.Pi_Mf, "89.0548"), (q.FC_f + q.Pi_Mf, "100.0000", "contributions")),
)
d.misprinted_figure(
    "frictions_total",
    mutual_costs,
    "The mutual's frictional costs are added up wrongly.",
    printed="3.1493",
    corrected="3.1567",
    source="Table 4",
)

# Table 5: the mutual's assets are set so that one measure equals the stock insurer's.
assets = d.variable("A", "A", "assets of the mutual that is compared", above=0)
MEASURES = {
    "equity": (q.EC, q.EC),
    "premium": (q.Pi_Mf, q.Pi_Sf),
    "default_put": (q.DPO_M, q.DPO_S),
}


def finding(equal: str, compared: str, printed: str) -> None:
    mutual, stock = MEASURES[equal]
    solved = root(Eq(low(mutual).at(A0=assets), high(stock)), (assets, q.A0 / 2, 2 * q.A0))
    mutual, stock = MEASURES[compared]
    own = low(mutual).at(A0=solved)
    relation = own > high(stock) if printed == "higher premium" else own < high(stock)
    d.published("Table 5", relation, printed, name=f"equal_{equal}.{compared}")


finding("premium", "equity", "less equity")
finding("premium", "default_put", "higher safety level")
finding("default_put", "equity", "less equity")
finding("default_put", "premium", "lower premium")
finding("equity", "premium", "higher premium")
finding("equity", "default_put", "higher safety level")
