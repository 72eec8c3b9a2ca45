"""Turning outcomes and forecasts into the arrays that the compiled estimator reads."""

from functools import cache

import numpy as np
from scipy import special

from asymloss.compiled import Floats, aligned_zeros
from asymloss.errors import InputError
from asymloss.evaluation.sample import usable_rows
from asymloss.evaluation.spline.moments import Problem
from asymloss.losses import segment_lengths
from asymloss.seeds import stream

BOUND = 10.0  # at this edge of the parameter space, a logit slope is below 0.0001
STARTS = 3
_VECTOR = 16  # padding time to a multiple of this spares every loop its scalar remainder


def median_nodes(error: Floats) -> Floats:
    """Zero, and the median error on each side of it."""
    below, above = error[error < 0], error[error > 0]
    if min(below.size, above.size) < 3:
        raise InputError("Almost every error has the same sign, so a loss cannot be estimated.")
    return np.array([np.median(below), 0.0, np.median(above)])


def equal_slope_offsets(nodes: int, probit: bool) -> Floats:
    """Equation 16 prints ln K here, but equal slopes need ln(K + 1 − i)."""
    shares = 1 / np.arange(nodes + 1, 1, -1)
    return special.ndtri(shares) if probit else special.logit(shares)


@cache
def starting_points(nodes: int, terms: int, count: int) -> Floats:
    """MSE, a loss that leans each way, then fixed random points."""
    points = stream(0, "spline starts").normal(0, 1.5, (max(count, 3), nodes, terms))
    points[:3] = 0
    points[1, :, 0] = np.where(np.arange(nodes) < nodes // 2, -2.0, 2.0)
    points[2] = -points[1]
    return points[:count].reshape(count, -1)


def _lagged(values: Floats, lag: int) -> Floats:
    shifted = np.full(values.size, np.nan)
    shifted[lag:] = values[:-lag]
    return shifted


def _padded(rows: Floats) -> Floats:
    padded = aligned_zeros(len(rows), -(-rows.shape[1] // _VECTOR) * _VECTOR)
    np.copyto(padded[:, : rows.shape[1]], rows, where=~np.isnan(rows))
    return padded


def build_problem(
    actual: Floats,
    forecast: Floats,
    nodes: Floats,
    *,
    level_powers: int,
    own_lags: int,
    horizon: int = 1,
    extra_error_lags: int = 0,
    instruments: Floats | None = None,
    probit: bool = False,
    bound: float = BOUND,
) -> Problem:
    """Everything is standardized, so that the identity-weighted step does not depend on units."""
    error = actual - forecast
    seen = ~np.isnan(error)
    unit, centre, spread = error[seen].std(), actual[seen].mean(), actual[seen].std()
    error, outcome = error / unit, (actual - centre) / unit
    lags = np.arange(horizon, horizon + own_lags)
    columns = [np.ones(error.size), (forecast - centre) / unit]
    columns += [_lagged(values, lag) for lag in lags.tolist() for values in (error, outcome)]
    columns += [_lagged(error, horizon + own_lags + extra) for extra in range(extra_error_lags)]
    if instruments is not None:
        columns += list(instruments)
    fixed = np.array(columns)
    count, size = len(fixed) + own_lags, nodes.size * (1 + level_powers)
    if count <= size:
        raise InputError(
            f"{count} moment conditions cannot test {size} parameters. "
            "Raise own_lags, add instruments or use fewer nodes."
        )
    level = np.vander((actual - centre) / spread, 1 + level_powers, increasing=True).T
    return Problem(
        _padded(segment_lengths(error, nodes / unit).T),
        _padded(level),
        _padded(fixed),
        lags,
        equal_slope_offsets(nodes.size, probit),
        probit,
        float(bound),
        usable_rows(seen & ~np.isnan(fixed).any(axis=0), parameters=count),
        np.zeros(count),
    )
