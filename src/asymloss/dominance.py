"""Whether a few observations carry an average of exponentials, as Linex estimates are."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from asymloss.periods import label

_FEW = 3
_SHARE = 0.25
_TIMES_FAIR_SHARE = 5


def dominance_note(exponents: Any, *, a: float, unit: str = "observations") -> str:
    """A warning if three terms exp(exponent) hold over a quarter of their sum, else nothing.

    In short samples they must also hold five times their fair share.
    """
    terms = pd.Series(exponents).dropna()
    shares = pd.Series(special.softmax(terms.to_numpy()), index=terms.index).nlargest(_FEW)
    if shares.sum() <= max(_SHARE, _TIMES_FAIR_SHARE * _FEW / terms.size):
        return ""
    dated = isinstance(terms.index, pd.PeriodIndex | pd.DatetimeIndex)
    which = f" ({', '.join(label(period) for period in shares.index)})" if dated else ""
    gentler = abs(a) * min(0.5, 2 / (terms.max() - np.median(terms)))
    return (
        f"{_FEW} of {terms.size} {unit}{which} carry {shares.sum():.0%} of the Linex weight, so "
        f"they dominate the estimate. A Linex parameter near {gentler:.2g} in absolute value, "
        f"in place of {abs(a):.3g}, would spread it."
    )
