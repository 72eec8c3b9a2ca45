"""The Gibbs sampler of Patton and Timmermann (2006), section 7.2."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from asymloss import checks
from asymloss.compiled import Floats, Integers, kernel
from asymloss.distributions import NormalMixture
from asymloss.models.chain_diagnostics import effective_size, split_rhat
from asymloss.models.markov_process import hamilton_filter, pick
from asymloss.periods import single_series
from asymloss.seeds import stream

_PARAMETERS = ("mu_1", "mu_2", "variance_1", "variance_2", "p11", "p22")
_LARGEST_RHAT = 1.05


@dataclass(frozen=True)
class GibbsPrior:
    """N(mean, mean_variance), IG(degrees/2, scale/2) and Beta(transition, transition).

    The defaults are the paper's, and suit growth in percent. A regime must hold at least
    `min_observations`: an empty one would draw its parameters from the diffuse prior. Its variance
    must be at least `min_variance_share` of the series' own, or it can shrink onto a few nearly
    equal values and trap the chain there.
    """

    mean: float = 0.0
    mean_variance: float = 1000.0
    degrees: float = 2.0
    scale: float = 0.001
    transition: float = 1.5
    min_observations: int = 5
    min_variance_share: float = 0.05

    def __post_init__(self) -> None:
        for name in ("mean_variance", "degrees", "scale", "transition", "min_variance_share"):
            checks.number(name, getattr(self, name), above=0)
        checks.whole("min_observations", self.min_observations, least=1)


@dataclass(frozen=True, eq=False)
class MarkovPosterior:
    """Draws of a two-state model whose first regime has the higher mean.

    `draws` has the columns chain, mu_1, mu_2, variance_1, variance_2, p11, p22 and last_state_1,
    the probability of regime 1 at the end of the sample.
    """

    draws: pd.DataFrame

    def summary(self) -> pd.DataFrame:
        """Posterior mean and s.d., with split R-hat, effective size and Monte Carlo error."""
        rows = {}
        for name in _PARAMETERS:
            chains = np.stack([chain for _, chain in self.draws.groupby("chain")[name]])
            size, spread = effective_size(chains), chains.std(ddof=1)
            rows[name] = [chains.mean(), spread, split_rhat(chains), size, spread / np.sqrt(size)]
        return pd.DataFrame(rows, index=["mean", "sd", "rhat", "effective_size", "mc_se"]).T

    @property
    def converged(self) -> bool:
        return bool((self.summary()["rhat"] < _LARGEST_RHAT).all())

    def predictive(self, horizon: int = 1) -> NormalMixture:
        """Equation 28, as a mixture over the draws.

        The exact density has Student-t tails and no moment generating function, so a Linex
        forecast exists only for this finite mixture.
        """
        checks.whole("horizon", horizon, least=1)
        first = self.draws["last_state_1"]
        for _ in range(horizon):
            first = first * self.draws["p11"] + (1 - first) * (1 - self.draws["p22"])
        return NormalMixture(
            np.r_[first, 1 - first] / first.size,
            np.r_[self.draws["mu_1"], self.draws["mu_2"]],
            np.r_[self.draws["variance_1"], self.draws["variance_2"]],
        )


@kernel
def _sample_backwards(filtered: Floats, transition: Floats, uniforms: Floats) -> Integers:
    states = np.empty(uniforms.size, dtype=np.int64)
    states[-1] = pick(filtered[-1], uniforms[-1])
    for t in range(uniforms.size - 2, -1, -1):
        first = filtered[t, 0] * transition[0, states[t + 1]]
        second = filtered[t, 1] * transition[1, states[t + 1]]
        states[t] = uniforms[t] * (first + second) >= first
    return states


def _chain(values: Floats, length: int, prior: GibbsPrior, rng: np.random.Generator) -> Floats:
    observed = ~np.isnan(values)
    seen, even = values[observed], np.full(2, 0.5)
    # Chains start from different splits of the data, which is what R-hat compares.
    ranks = np.argsort(np.argsort(values))
    low = rng.uniform(prior.min_observations, seen.size - prior.min_observations)
    states = (ranks < low).astype(np.int64)
    variances, draws = np.full(2, seen.var()), np.empty((length, 7))
    floor = prior.min_variance_share * seen.var()
    for draw in draws:
        regime = states[observed]
        counts = np.bincount(regime, minlength=2)
        precision = 1 / prior.mean_variance + counts / variances
        pull = prior.mean / prior.mean_variance + np.bincount(regime, seen, 2) / variances
        means = rng.normal(pull / precision, precision**-0.5)
        squares = np.bincount(regime, (seen - means[regime]) ** 2, 2)
        proposed = (prior.scale + squares) / rng.chisquare(prior.degrees + counts)
        variances = np.where(proposed >= floor, proposed, variances)
        moves = np.bincount(2 * states[:-1] + states[1:], minlength=4) + prior.transition
        stay = rng.beta(moves[[0, 3]], moves[[1, 2]])
        transition = np.array([[stay[0], 1 - stay[0]], [1 - stay[1], stay[1]]])

        filtered = hamilton_filter(values, means, variances, transition, even)
        proposal = _sample_backwards(filtered, transition, rng.random(values.size))
        # Keeping the old path when the new one starves a regime, like keeping the old variance
        # above, is a Metropolis step for the restricted prior.
        if np.bincount(proposal[observed], minlength=2).min() >= prior.min_observations:
            states = proposal
        order = np.argsort(-means)
        draw[:] = *means[order], *variances[order], *stay[order], filtered[-1, order[0]]
    return draws


def sample_markov(
    series: Any,
    *,
    draws: int = 7500,
    burn_in: int = 1000,
    chains: int = 4,
    prior: GibbsPrior | None = None,
    seed: int = 0,
) -> MarkovPosterior:
    """Sample two regimes that differ in mean and variance. `draws` counts all chains together."""
    prior = prior or GibbsPrior()
    checks.whole("chains", chains, least=1)
    checks.whole("draws", draws, least=10 * chains)
    checks.whole("burn_in", burn_in, least=0)
    values = np.array(single_series(series, least=max(20, 4 * prior.min_observations)))
    length = burn_in + -(-draws // chains)
    parts = [
        pd.DataFrame(
            _chain(values, length, prior, stream(seed, "gibbs", chain))[burn_in:],
            columns=[*_PARAMETERS, "last_state_1"],
        ).assign(chain=chain + 1)
        for chain in range(chains)
    ]
    return MarkovPosterior(pd.concat(parts, ignore_index=True))
