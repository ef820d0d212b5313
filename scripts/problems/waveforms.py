"""Pulses of unit height, and the response to one by Duhamel's integral over the response to a step."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import minimize_scalar

from .problem import Array, Draw, Json, gauss_rule

OfTime = Callable[[Array], Array]


@dataclass(frozen=True)
class Waveform:
    # A formula in t, or a table.
    statement: str | list[list[float]]
    # The times between which the heated point is hottest. The second ends the load.
    peak_window: tuple[float, float]
    # Each is a time and a change of height.
    jumps: list[tuple[float, float]] = field(default_factory=list)
    # Each is a start, a stop and the slope between them.
    slopes: list[tuple[float, float, OfTime]] = field(default_factory=list)

    def load(self, draw: Draw, key: str, peak: float, power: float, shape: str) -> Json:
        """States the load by its local value under `key`, or by its power and shape."""
        if not isinstance(self.statement, str):
            return {"power": {"table": self.statement, "scale": power}, "shape": shape}
        if draw.chance(0.5):
            return {"power": f"{power} * {self.statement}", "shape": shape}
        return {key: f"{peak} * {self.statement} * {shape}"}

    def response(self, step_response: OfTime, time: float) -> float:
        total = sum(
            change * step_response(np.array([time - start]))[0]
            for start, change in self.jumps
            if start < time
        )
        for start, stop, slope in self.slopes:
            if start < time:
                # A step response starts as the root of its age, so the integral is over that root.
                low = math.sqrt(max(time - stop, 0))
                high = math.sqrt(time - start)
                graded = high / 10 / 3.0 ** np.arange(1, 5)
                roots, weights = gauss_rule(np.union1d(np.linspace(low, high, 11), graded[graded > low]))
                total += (2 * roots * weights) @ (slope(time - roots**2) * step_response(roots**2))
        return float(total)

    def peak(self, step_response: OfTime) -> float:
        """The greatest response of the heated point, where the response to an impulse only falls.

        A pulse with a concave logarithm then gives a single maximum.
        """
        first, last = self.peak_window
        if first == last:
            return self.response(step_response, last)
        best = minimize_scalar(
            lambda share: -self.response(step_response, first + share * (last - first)),
            bounds=(0, 1),
            options={"xatol": 1e-6},
        )
        return -float(best.fun)


def square(draw: Draw, width: float) -> Waveform:
    start = draw.choice([0, width * draw.decades(0.1, 100)])
    stop = start + width
    return Waveform(f"(t >= {start}) * (t < {stop})", (stop, stop), jumps=[(start, 1), (stop, -1)])


def train(draw: Draw, width: float) -> Waveform:
    period = width * draw.decades(1.5, 30)
    starts = [index * period for index in range(draw.randint(2, 4))]
    stop = starts[-1] + width
    jumps = [jump for start in starts for jump in [(start, 1.0), (start + width, -1.0)]]
    return Waveform(
        f"pulse(t, {period}, {width}) * (t < {(stop + starts[-1] + period) / 2})", (stop, stop), jumps
    )


def triangle(draw: Draw, width: float) -> Waveform:
    start = width * draw.decades(0.1, 100)
    top = start + width * draw.uniform(0.1, 0.9)
    stop = start + width
    slopes: list[tuple[float, float, OfTime]] = [
        (start, top, lambda t: np.full_like(t, 1 / (top - start))),
        (top, stop, lambda t: np.full_like(t, -1 / (stop - top))),
    ]
    return Waveform([[start, 0], [top, 1], [stop, 0]], (top, stop), slopes=slopes)


def gaussian(draw: Draw, width: float) -> Waveform:
    deviation = width / 2
    # Beyond this the pulse is below 1e-10.
    reach = 7 * deviation
    centre = reach * draw.decades(1, 100)

    def slope(t: Array) -> Array:
        return (centre - t) / deviation**2 * np.exp(-(((t - centre) / deviation) ** 2) / 2)

    formula = f"exp(-((t - {centre}) / {deviation})^2 / 2)"
    return Waveform(formula, (centre, centre + reach), slopes=[(centre - reach, centre + reach, slope)])


def draw_waveform(draw: Draw, width: float) -> tuple[Waveform, float]:
    """A waveform whose pulses last about `width`, and a time after it at which to end."""
    waveform = draw.choice([square, train, triangle, gaussian])(draw, width)
    return waveform, waveform.peak_window[1] + width * draw.decades(0.3, 30)
