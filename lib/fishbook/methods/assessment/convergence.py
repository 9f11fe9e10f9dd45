"""Whether chains agree, and what their draws are worth: R-hat and bulk ESS, as given in RStan's manual."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from fishbook.arrays import Floats

LARGEST_R_HAT, LEAST_EFFECTIVE_SIZE, MOST_DIVERGENCES = 1.01, 400, 0.01


def _halves(chains: Floats) -> Floats:
    half = chains.shape[1] // 2
    return np.concatenate([chains[:, :half], chains[:, -half:]])


def _normal_scores(chains: Floats) -> Floats:
    ranks = pd.Series(chains.ravel()).rank().to_numpy()
    return np.asarray(ndtri((ranks - 0.375) / (chains.size + 0.25))).reshape(chains.shape)


def _variances(chains: Floats) -> tuple[float, float]:
    """Return the variance within a chain, and that of the target, which adds the variance between them."""
    within, length = chains.var(axis=1, ddof=1).mean(), chains.shape[1]
    return within, within * (length - 1) / length + chains.mean(axis=1).var(ddof=1)


def r_hat(chains: Floats) -> float:
    """Return the larger of the rank-normalised split R-hats of the draws and of their spread."""
    split = _halves(chains)
    variances = [_variances(_normal_scores(values)) for values in (split, np.abs(split - np.median(split)))]
    return float(
        max(np.sqrt(total / within) if within else np.inf if total else 1 for within, total in variances)
    )


def effective_size(chains: Floats) -> float:
    """Return the bulk effective sample size, summing autocorrelations in pairs while these stay positive."""
    scores = _normal_scores(_halves(chains))
    length, (within, total) = scores.shape[1], _variances(scores)
    power = np.abs(np.fft.rfft(scores - scores.mean(axis=1, keepdims=True), 2 * length)) ** 2
    covariances = np.fft.irfft(power)[:, :length].mean(axis=0) / length
    correlations = np.append(1, 1 - (within - covariances[1:]) / total)
    pairs = correlations[: length // 2 * 2].reshape(-1, 2).sum(axis=1)
    positive = pairs[: np.argmax(np.append(pairs, 0) <= 0)]
    time = 2 * np.minimum.accumulate(positive).sum() - 1
    return float(scores.size / max(time, 1 / np.log10(scores.size)))


def convergence_table(draws: pd.DataFrame, chains: int) -> pd.DataFrame:
    """Return ``quantity, ess, r_hat`` for each column. One that the settings fix is exact in every draw."""
    rows = []
    for name, column in draws.items():
        values = column.to_numpy(float).reshape(chains, -1)
        is_fixed = np.ptp(values) <= 1e-6 * np.abs(values).max()
        rows.append((name, values.size, 1) if is_fixed else (name, effective_size(values), r_hat(values)))
    return pd.DataFrame(rows, columns=["quantity", "ess", "r_hat"]).astype({"ess": float, "r_hat": float})


def failures(convergence: pd.DataFrame, diverged: float) -> list[str]:
    """Return a clause for each check that the sampler did not pass. ``diverged`` is a share of the draws."""
    table = convergence.set_index("quantity").fillna({"r_hat": np.inf, "ess": 0})
    r_hats, sizes, failed = table["r_hat"], table["ess"], []
    if r_hats.max() > LARGEST_R_HAT:
        failed.append(
            f"the chains disagree on {r_hats.idxmax()} (R-hat {r_hats.max():.3f}, over {LARGEST_R_HAT})"
        )
    if sizes.min() < LEAST_EFFECTIVE_SIZE:
        least = f"{sizes.min():.0f}, under {LEAST_EFFECTIVE_SIZE}"
        failed.append(f"the effective sample size of {sizes.idxmin()} is {least}")
    if diverged > MOST_DIVERGENCES:
        failed.append(f"{diverged:.1%} of the draws ended in divergences, over {MOST_DIVERGENCES:.0%}")
    return failed
