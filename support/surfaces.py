"""Exact solutions of flows with a free surface, and what measures a run against them."""
from __future__ import annotations

from math import erfc, pi, sqrt, tanh

import numpy as np

from support.runs import Result

TANK_FREQUENCY = sqrt(9.81 * pi * tanh(pi / 2))  # of prm/examples/sloshing.prm


def prosperetti(times: np.ndarray, gravity: float = 0, viscosity: float = 0.02) -> np.ndarray:
    """The height of a small wave over its first value (Prosperetti 1976), for k = σ/ρ = 1."""
    square = gravity + 1
    roots = np.roots([1, 0, 2 * viscosity, 4 * viscosity**1.5, viscosity**2 + square])
    places, weights = np.polynomial.legendre.leggauss(100)
    heights = (4 * viscosity**2 / (8 * viscosity**2 + square)
               * np.array([erfc(sqrt(viscosity * time)) for time in times]))
    for index, root in enumerate(roots):
        z = root * np.sqrt(times)
        complex_erfc = 1 - z / sqrt(pi) * (np.exp(-np.outer(z, places)**2) @ weights)
        rate = root**2 - viscosity
        heights += (root * square / (np.prod(np.delete(roots, index) - root) * rate)
                    * np.exp(rate * times) * complex_erfc).real
    return heights


def series(result: Result, name: str) -> tuple[np.ndarray, np.ndarray]:
    """The times and the values of a quantity."""
    return (np.array(result.column("quantities", "time")),
            np.array(result.column("quantities", name)))


def wave_error(result: Result, gravity: float = 0) -> float:
    """The root mean square of the error of the quantity `height`."""
    times, heights = series(result, "height")
    return float(np.sqrt(np.mean((heights - prosperetti(times, gravity))**2)))


def angular_frequency(times: np.ndarray, values: np.ndarray) -> float:
    """From the times at which the values pass their mid-range."""
    values = values - (values.max() + values.min()) / 2
    crossings = np.flatnonzero(values[:-1] * values[1:] < 0)
    at = times[crossings] + (np.diff(times) * values[:-1])[crossings] / -np.diff(values)[crossings]
    # A mean of a rise and a fall does not feel an offset.
    middles = (at[1:] + at[:-1]) / 2
    return float(pi * (len(middles) - 1) / (middles[-1] - middles[0]))


def growth_rate(times: np.ndarray, values: np.ndarray) -> float:
    """Of an oscillation, from the heights of its crests over the next troughs."""
    slopes = np.diff(values)
    turns = np.flatnonzero(slopes[:-1] * slopes[1:] < 0) + 1
    return float(np.polyfit(times[turns[1:]], np.log(abs(np.diff(values[turns]))), 1)[0])
