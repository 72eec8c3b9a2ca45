"""Specification tests for a fitted ACD model."""

from dataclasses import replace

import numpy as np
from scipy import special

from asymloss import checks
from asymloss.evaluation.results import TestResult, chi_squared_result
from asymloss.models.acd import recursion
from asymloss.models.acd.densities import DENSITIES
from asymloss.models.acd.fit import ACDFit
from asymloss.models.acd.likelihood import Likelihood


def _remaining_acd(fit: ACDFit, lags: int) -> TestResult:
    """The LM test of extra forcing lags, in the form that is robust to the density."""
    model, theta = fit.model, fit._split[0]
    arrays = fit._likelihood.arrays._replace(p=model.p + lags)
    wider = np.insert(theta, model.p + 1, np.zeros(lags))
    path = recursion.new_path(arrays.exponent.size, wider.size)
    recursion.run(arrays, wider, path, max(model.p, model.q))
    # Leave out the periods whose extra lags are unknown; the recursion itself is unchanged.
    known = np.convolve(np.isfinite(arrays.exponent), np.ones(arrays.p + 1))[: -arrays.p]
    path.mean[:-1][known <= arrays.p] = np.nan
    eta, gradient = Likelihood(replace(model, p=arrays.p), arrays).errors(path)
    extra = np.arange(model.p + 1, model.p + 1 + lags)
    own = np.delete(gradient, extra, axis=1)
    scores = (gradient[:, extra] - own @ np.linalg.lstsq(own, gradient[:, extra])[0]) * (
        eta[:, None] - 1
    )
    explained = scores @ np.linalg.lstsq(scores, np.ones(eta.size))[0]
    null = f"{lags} more lags add nothing to the conditional mean"
    return chi_squared_result("meitz_terasvirta", null, explained.sum(), lags, eta.size)


def _dispersion(fit: ACDFit) -> TestResult:
    """√n (s² − σ²) / sd((η − 1)²), where σ² is the variance of the fitted density.

    The denominator is Engle and Russell's √8 under the exponential, else the sample's own.
    """
    name, eta = fit.model.density, fit.residuals.dropna()
    spread = np.sqrt(8) if name == "exponential" else ((eta - 1) ** 2).std()
    statistic = float(
        np.sqrt(fit.n) * (eta.var() - DENSITIES[name].variance(fit._split[1])) / spread
    )
    null = f"η has the variance of the fitted {name} density"
    return TestResult(
        "dispersion", null, statistic, None, 2 * special.ndtr(-abs(statistic)), fit.n, 0
    )


def _pearson(fit: ACDFit, classes: int) -> TestResult:
    levels = DENSITIES[fit.model.density].cdf(fit.residuals.dropna().to_numpy(), fit._split[1])
    counts, expected = np.histogram(levels, classes, range=(0, 1))[0], fit.n / classes
    statistic = ((counts - expected) ** 2 / expected).sum()
    null = f"η follows the fitted {fit.model.density} density"
    return chi_squared_result("pearson", null, statistic, classes - 1, fit.n)


def acd_diagnostics(fit: ACDFit, *, lags: int = 3, classes: int = 10) -> dict[str, TestResult]:
    """The Meitz–Teräsvirta, excess dispersion and Pearson tests, by name.

    The last two treat the shape parameters as known, which makes them conservative.
    """
    checks.whole("lags", lags, least=1)
    checks.whole("classes", classes, least=2)
    results = (_remaining_acd(fit, lags), _dispersion(fit), _pearson(fit, classes))
    return {result.test: result for result in results}
