"""The fund parameters that the American Academy of Actuaries published.

They are tables 4, 6 and 9 of its March 2005 paper on the C-3 Phase II pre-packaged scenarios.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class EquityClass:
    """Stochastic log volatility. Volatilities and the drift are annual; the steps are monthly."""

    tau: float  # the volatility reverted to
    phi: float  # the strength of that reversion
    sigma_v: float  # the standard deviation of a step in log volatility
    A: float  # the drift is A + B sigma + C sigma^2
    B: float
    C: float
    sigma_0: float
    sigma_minus: float  # the floor
    sigma_plus: float  # the cap before the shock
    sigma_star: float  # the cap after it


@dataclass(frozen=True)
class BondFund:
    """Income at a Treasury yield, a price change as that yield moves, and noise."""

    maturity: float
    kappa: float  # the spread over that yield
    beta_1: float  # the duration
    sigma: float
    beta_0: float = 0.083333


EQUITY_CLASSES = {
    "US": EquityClass(0.12515, 0.35229, 0.32645, 0.055, 0.56, -0.9, 0.1476, 0.0305, 0.3, 0.7988),
    "INTL": EquityClass(0.14506, 0.41676, 0.32634, 0.055, 0.466, -0.9, 0.1688, 0.0354, 0.3, 0.4519),
    "SMALL": EquityClass(0.16341, 0.3632, 0.35789, 0.055, 0.67, -0.95, 0.2049, 0.0403, 0.4, 0.9463),
    "AGGR": EquityClass(0.20201, 0.35277, 0.34302, 0.055, 0.715, -1, 0.2496, 0.0492, 0.55, 1.1387),
}

BOND_FUNDS = {
    "MONEY": BondFund(0.25, -0.00445, -0.07148, 0.0037),
    "ITGVT": BondFund(7, -0.00153, 3.65043, 0.05239),
    "LTCORP": BondFund(10, 0.00704, 5.81293, 0.08282),
}

# Rebalanced monthly. BALANCED is 60% US and 40% FIXED.
BLENDS = {
    "FIXED": {"ITGVT": 0.65, "LTCORP": 0.35},
    "BALANCED": {"US": 0.6, "ITGVT": 0.26, "LTCORP": 0.14},
}

FUNDS = (*EQUITY_CLASSES, *BOND_FUNDS, *BLENDS)

# The correlation of each shock with those listed before it.
CORRELATIONS: dict[str, tuple[float, ...]] = {
    "US volatility": (),
    "US": (-0.249,),
    "INTL volatility": (0.318, -0.046),
    "INTL": (-0.082, 0.63, -0.157),
    "SMALL volatility": (0.625, -0.123, 0.259, -0.063),
    "SMALL": (-0.169, 0.829, -0.05, 0.515, -0.276),
    "AGGR volatility": (0.309, -0.136, 0.236, -0.098, 0.377, -0.142),
    "AGGR": (-0.183, 0.665, -0.074, 0.558, -0.18, 0.649, -0.284),
    "MONEY": (0.023, -0.12, -0.066, -0.105, 0.034, -0.106, 0.026, 0.034),
    "ITGVT": (0.075, 0.192, 0.034, 0.13, 0.028, 0.067, 0.006, -0.091, 0.047),
    "LTCORP": (0.08, 0.393, 0.044, 0.234, 0.054, 0.267, 0.045, -0.002, -0.028, 0.697),
}
