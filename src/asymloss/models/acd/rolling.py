"""Out-of-sample forecasts from a window that rolls forward."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

from asymloss import checks
from asymloss.errors import EstimationWarning, InputError
from asymloss.models.acd.likelihood import Likelihood
from asymloss.models.acd.multistep import forecasts_ahead
from asymloss.models.acd.specification import ACD, design, parameter_names, prepare


def rolling_acd_forecasts(
    series: Any, model: ACD, *, window: int, horizon: int = 1, exogenous: Any = None, seed: int = 0
) -> pd.DataFrame:
    """Refit on each run of `window` periods, starting from the last estimate, and forecast.

    One row for each window's last period, with the columns 1 to `horizon` and `converged`.
    """
    values, regressors = prepare(series, exogenous, model)
    size = len(parameter_names(model, regressors.columns))
    checks.whole("window", window, least=5 * size + max(model.p, model.q))
    if window > values.size:
        raise InputError(f"window is {window}, but the series has only {values.size} periods.")
    whole = design(model, values, regressors)
    estimate, forecasts, converged = None, [], []
    for end in range(window, values.size + 1):
        rows = slice(end - window, end)
        arrays = whole._replace(
            exponent=whole.exponent[rows],
            transformed=whole.transformed[rows],
            exogenous=whole.exogenous[rows],
        )
        likelihood = Likelihood(model, arrays)
        estimate, success = likelihood.maximize(estimate)
        forecasts.append(forecasts_ahead(likelihood, estimate[:size], horizon, seed))
        converged.append(success)
    result = pd.DataFrame(
        forecasts, index=values.index[window - 1 :], columns=range(1, horizon + 1)
    )
    failed, empty = converged.count(False), int(np.isnan(forecasts).any(axis=1).sum())
    if failed or empty:
        warnings.warn(
            f"Of {len(converged)} rolling {model.kind} fits, {failed} did not converge and "
            f"{empty} gave no forecast (a missing lag, or h not positive).",
            EstimationWarning,
            stacklevel=2,
        )
    return result.assign(converged=converged)
