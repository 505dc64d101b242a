"""What the other rows of a column lead one to expect of a row. This is the law of smoothness along a series.

It is a Gaussian process on logarithms: a power law in the size, and a local deviation from it.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from rollbook.interpret.search.path import Prices

_GROWTH = 0.6
"""The exponent that is expected of a column before any of its rows is seen."""
_LEVEL, _SLOPE, _LOCAL, _OWN = 10.0, 0.7, 0.1, 0.05
"""Standard deviations: of a column's level, of its exponents, of what neighbours share, and of each row by itself."""
_REACH = 0.5
"""Sizes that differ by this much share little."""
_TIGHTEST = 0.3
"""No column is taken to be smoother than this share of the usual."""
_ANY_FIGURE = 1.7
"""The price of a figure of which nothing is known."""
MISPRINT = 1.0
"""The most that an unexpected figure costs."""
SPELLED = 0.005
"""The deviation of a figure that the designation spells."""


class Series:
    def __init__(self, features: Prices) -> None:
        self._features = features - features.mean(axis=0)
        self._trend = self._features.sum(axis=1) * _GROWTH
        self._inverses: dict[tuple[int, ...], Prices] = {}

    @cached_property
    def _kernel(self) -> Prices:
        apart = np.abs(self._features[:, None] - self._features[None, :]).sum(axis=2)
        kernel: Prices = _LEVEL**2 + _SLOPE**2 * self._features @ self._features.T + _LOCAL**2 * np.exp(-apart / _REACH)
        return kernel

    def _inverse(self, rows: tuple[int, ...]) -> Prices:
        if rows not in self._inverses:
            covariance = self._kernel[np.ix_(rows, rows)] + _OWN**2 * np.eye(len(rows))
            self._inverses[rows] = np.asarray(np.linalg.inv(covariance), dtype=np.float64)
        return self._inverses[rows]

    def left_out(self, rows: Sequence[int], logs: Prices) -> tuple[Prices, Prices, Prices]:
        """For columns in these rows: what the other rows lead one to expect, how surely, and how rough each is."""
        inverse = self._inverse(tuple(rows))
        missing, trend = np.isnan(logs), self._trend[list(rows), None]
        level = np.where(missing, 0, logs - trend).sum(axis=0) / np.maximum((~missing).sum(axis=0), 1)
        filled = np.where(missing, level, logs - trend)
        precision = np.diag(inverse)[:, None]
        errors = inverse @ filled / precision
        rough = np.median(np.abs(errors) * np.sqrt(precision), axis=0) / 0.6745
        # Few rows say little of how smooth a column is.
        rough = (len(rows) * np.maximum(rough, _TIGHTEST) + 1) / (len(rows) + 1)
        return filled + trend - errors, rough / np.sqrt(precision), rough

    def expected(self, figures: Mapping[int, float]) -> tuple[Prices, Prices]:
        """The mean and the deviation for every row, each without its own figure."""
        rows, logs = [*figures], [*figures.values()]
        known = np.array(logs)[:, None]
        own, deviation, rough = self.left_out(rows, known)
        weights = self._kernel[:, rows] @ self._inverse(tuple(rows))
        means = self._trend + weights @ (known[:, 0] - self._trend[rows])
        variances = np.diag(self._kernel) + _OWN**2 - (weights * self._kernel[:, rows]).sum(axis=1)
        means[rows], variances[rows] = own[:, 0], (deviation[:, 0] / rough) ** 2
        if len(rows) == 1:
            means[rows], variances[rows] = logs, _OWN**2
        # However smooth a column is among its rows, that says nothing of sizes unlike them.
        amid = np.minimum(variances, np.median(variances[rows]) * (len(rows) > 1))
        return means, np.sqrt(rough**2 * amid + np.maximum(rough, 1) ** 2 * (variances - amid))


def price_of(logs: Prices, means: Prices | float, deviations: Prices | float) -> Prices:
    """By Student's distribution with three degrees of freedom, whose tails leave room for misprints."""
    prices = 1 + np.log(deviations) + 2 * np.log1p(((logs - means) / deviations) ** 2 / 3) - _ANY_FIGURE
    return np.asarray(np.nan_to_num(np.minimum(prices, MISPRINT), nan=0.0))
