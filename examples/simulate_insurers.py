"""Write the two simulated panels beside this file. No figure in them is any real insurer's."""

from pathlib import Path

import numpy as np
import pandas as pd


def skeleton(insurers: int, years: int) -> pd.DataFrame:
    names = [f"Simulated {number:03}" for number in range(1, insurers + 1)]
    index = pd.MultiIndex.from_product([names, range(2001, 2001 + years)])
    return index.to_frame(index=False, name=["insurer", "year"])


def premiums(random: np.random.Generator, insurers: int = 120, years: int = 7) -> pd.DataFrame:
    """Mutuals charge 15 more for the same business. Their lower losses and costs hide that."""
    market = random.normal(0, 20, (insurers, 1))  # the insurer's effect, never observed
    mutual = random.random((insurers, 1)) < 0.3
    loss = 225 - 45 * mutual + 1.5 * market + random.normal(0, 20, (insurers, years))
    costs = 40 - 12 * mutual + 0.2 * market + random.normal(0, 5, (insurers, years))
    equity_ratio = 0.22 + 0.06 * mutual + random.normal(0, 0.04, (insurers, years))
    premium = 130 + 0.4 * loss + 0.6 * costs + 20 * equity_ratio + 15 * mutual + market
    panel = skeleton(insurers, years).assign(
        premium=(premium + random.normal(0, 8, (insurers, years))).ravel().round(2),
        loss=loss.ravel().round(2),
        costs=costs.ravel().round(2),
        equity_ratio=equity_ratio.ravel().round(4),
        mutual=mutual.repeat(years).astype(int),
    )
    return panel[random.random(len(panel)) > 0.1]


def capital(random: np.random.Generator, insurers: int = 150, years: int = 6) -> pd.DataFrame:
    """Capital has an elasticity of 0.3 in product risk. Asset risk is chosen together with it."""

    def persistent(sd: float) -> np.ndarray:
        values = random.normal(0, sd, (years, insurers))
        for year in range(1, years):
            values[year] = 0.6 * values[year - 1] + 0.8 * values[year]
        return values.T.ravel()

    product_risk, size, stock_share = persistent(0.5), 18 + persistent(1.5), 0.3 + persistent(0.07)
    shock = persistent(0.2)
    asset_risk = -6 + 4 * stock_share - 0.2 * product_risk + shock + persistent(0.2)
    capital_ratio = 1.5 + 0.3 * product_risk + 0.2 * asset_risk - 0.1 * size + shock
    panel = skeleton(insurers, years).assign(
        log_capital=capital_ratio,
        log_product_risk=product_risk,
        log_asset_risk=asset_risk,
        log_size=size,
        stock_share=stock_share,
    )
    return panel.round(4)


if __name__ == "__main__":
    for simulate in (premiums, capital):
        path = Path(__file__).with_name(f"simulated_{simulate.__name__}.csv")
        simulate(np.random.default_rng(0)).to_csv(path, index=False, lineterminator="\n")
