"""Stage: what would be built at each contract price, with every plant sized again for that price."""

import numpy as np
import pandas as pd

from headrace.methods.rows import TOP_PRICE_USD_PER_MWH

PRICES_USD_PER_MWH = np.arange(5.0, TOP_PRICE_USD_PER_MWH + 1, 5)
_TOTALLED = ("capacity_kw", "energy_mwh", "capital_usd")


def _curve(steps: pd.DataFrame) -> dict[str, np.ndarray]:
    """Each step holds above its own price, up to and including the next step's of that site."""
    site, start = steps.site_id.to_numpy(), steps.from_price_usd_per_mwh.to_numpy(dtype=float)
    end = np.where(np.r_[site[1:] == site[:-1], False], np.roll(start, -1), np.inf)
    held = (start < PRICES_USD_PER_MWH[:, None]) & (PRICES_USD_PER_MWH[:, None] <= end)
    totals = {name: np.einsum("ps,s->p", held, steps[name].to_numpy(dtype=float)) for name in _TOTALLED}
    return {"price_usd_per_mwh": PRICES_USD_PER_MWH, "sites": held.sum(axis=1)} | totals


def supply(price_steps: pd.DataFrame, ranking: pd.DataFrame) -> pd.DataFrame:
    """A row for each method that gives price steps, and each price. Money is summed only within one year.

    Each site's steps must lie together, in order of price.
    """
    curves = []
    for method in price_steps.method.unique() if len(price_steps) else ():
        curve = _curve(price_steps[price_steps.method == method])
        years = ranking.dollar_year[ranking.method == method].dropna().unique()
        money = (
            {"dollar_year": years[0]}
            if len(years) == 1
            else dict.fromkeys(("capital_usd", "dollar_year"), np.nan)
        )
        curves.append(pd.DataFrame({"method": method} | curve | money))
    return pd.concat(curves, ignore_index=True) if curves else pd.DataFrame()
