"""Figures 1 and 6, and the numbers of sections 4.1 and 7.1 that follow from given parameters."""

from typing import Any

import numpy as np

from asymloss.losses import Linex
from asymloss.models.garch_process import GarchProcess
from asymloss.models.markov_properties import MarkovLinexErrors
from asymloss.render.exhibits import Curve, Figure, Panel, Table
from scripts.artifacts import Inputs
from scripts.markov_properties.process import two_states

_WEEKS = 52


def error_density(inputs: Inputs, *, process: dict[str, Any], a: float) -> Figure:
    distribution = MarkovLinexErrors(two_states(process), a).distribution
    errors = np.linspace(-7, 3, 401)[:: int(np.sign(a))] * np.sign(a)
    density, loss = distribution.pdf(errors), Linex(a)(errors, 0.0)
    scale = float(f"{loss.max() / density.max():.2g}")
    curves = [
        Curve("Linex loss", errors, loss),
        Curve(f"Error density × {scale:g}", errors, scale * density),
    ]
    return Figure(
        f"Linex loss with a = {a:g}, and the unconditional density of the one-step error in the "
        "two-state example, rescaled to the range of the loss.",
        [Panel("Error (actual − forecast)", "Loss, and rescaled density", curves)],
    )


def garch_volatility(inputs: Inputs, *, garch: dict[str, float], horizons: int) -> Figure:
    process, steps = GarchProcess(**garch), np.arange(1, horizons + 1)
    curve = Curve("GARCH(1,1)", steps, process.variance_of_variance(steps), "marked")
    return Figure(
        f"Section 4.4, with (ω, α, β) = ({process.omega:g}, {process.alpha:g}, {process.beta:g}).",
        [Panel("Horizon (periods)", "Variance of the conditional variance", [curve])],
    )


def table(inputs: Inputs, *, process: dict[str, Any], a: float, key: str) -> Table:
    regimes = two_states(process)
    one, ten = MarkovLinexErrors(regimes, a), MarkovLinexErrors(regimes, a, 10)
    steady = regimes.predictive(regimes.steady_state)
    above = 1 - steady.cdf(process["mu"] - one.limiting_bias)
    rows = {
        "annual_return": (f"Annual return, {_WEEKS}μ (%)", _WEEKS * process["mu"]),
        "steady_state_1": ("Steady-state probability of state 1", regimes.steady_state[0]),
        "variance": ("Variance of the series", steady.variance),
        "bias_h1": ("Mean error, h = 1", one.bias),
        "bias_limit": ("Mean error as h grows without bound", one.limiting_bias),
        "mass_above_forecast": ("Probability above the limiting forecast", above),
        "variance_h1": ("Variance of the error, h = 1", one.variance),
        "variance_h10": ("Variance of the error, h = 10", ten.variance),
        "loss_h1": ("Expected loss, h = 1", one.expected_loss),
        "loss_h10": ("Expected loss, h = 10", ten.expected_loss),
        "autocorrelation_1": ("First autocorrelation, h = 1", one.autocovariance(1) / one.variance),
    }
    if key == "example":
        del rows["annual_return"]
    result = Table(
        f"Closed forms under linex loss with a = {a:g}, for μ = {process['mu']:g}, σ = "
        f"{tuple(process['sigma'])} and staying probabilities {tuple(process['stay'])}."
    )
    for name, (row, value) in rows.items():
        result.add(f"{key}.{name}", row, "Value", value, digits=4)
    return result
