"""Toxic thresholds for an exposure time."""

import math
from collections.abc import Sequence

import numpy as np

from hazmap.errors import InputError


def threshold(minutes: float, times: Sequence[float], values: Sequence[float]) -> float:
    """Between the published times, in logarithms. Under the first, its value; past the last, the last slope.

    >>> round(threshold(3, [1, 10], [910, 280]))
    519
    """
    if len(values) == 1:
        return float(values[0])
    if len(times) != len(values) or list(times) != sorted(set(times)):
        raise InputError(
            "the thresholds do not match exposure_min", "Give one value for each time, the times increasing."
        )
    at, logs = np.log(times), np.log(values)
    beyond = max(math.log(minutes) - at[-1], 0) * (logs[-1] - logs[-2]) / (at[-1] - at[-2])
    return float(np.exp(np.interp(math.log(minutes), at, logs) + beyond))
