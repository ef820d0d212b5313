"""A model with the exact values of its outputs, and the random draws that it is made from.

The families work in SI and kelvin. `Problem` converts to the units that it drew for the model.
"""

import math
import random
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Json = dict[str, Any]
Array = NDArray[Any]

GOAL = 1e-3
GRADIENT_GOAL = 5e-3
# The share of its scale to which every reference is right.
REFERENCE_ERROR = 1e-6

METRES = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "in": 0.0254}
KELVIN_AT_ZERO = {"K": 0.0, "C": 273.15}


class Draw(random.Random):
    """Random numbers, with the ranges that all families share."""

    def decades(self, low: float, high: float) -> float:
        """A number whose logarithm is uniform."""
        return math.exp(self.uniform(math.log(low), math.log(high)))

    def chance(self, share: float) -> bool:
        return self.random() < share

    def size(self) -> float:
        return self.decades(1e-4, 10)

    def conductivity(self) -> float:
        return self.decades(0.02, 2000)

    def capacity(self) -> float:
        """Heat capacity by volume."""
        return self.decades(1e3, 5e6)

    def cold(self) -> float:
        """The lowest temperature of a problem."""
        return self.choice([4.2, 77.0, 293.15, self.decades(2, 1500)])

    def rise(self) -> float:
        return self.decades(0.01, 2000)


@dataclass(frozen=True)
class Value:
    """An output's exact value. Its goal is `share` of `scale`. All are in the model's units."""

    exact: float
    scale: float
    share: float

    @property
    def goal(self) -> float:
        return self.share * self.scale


class Problem:
    """A model under construction, with no mesh settings."""

    def __init__(self, draw: Draw, planar: bool = False) -> None:
        length_unit = draw.choice(list(METRES))
        temperature_unit = draw.choice(list(KELVIN_AT_ZERO))
        self.metres = METRES[length_unit]
        self.kelvin_at_zero = KELVIN_AT_ZERO[temperature_unit]
        self.depth = draw.decades(1e-3, 10)
        self.values: dict[str, Value] = {}
        self.model: Json = {
            "format": 1,
            "units": {"length": length_unit, "temperature": temperature_unit},
            "materials": {},
            "regions": [],
            "outputs": {},
        }
        if planar:
            self.model["planar"] = {"depth": self.length(self.depth)}

    def length(self, metres: float) -> float:
        return metres / self.metres

    def lengths(self, *metres: float) -> list[float]:
        return [self.length(value) for value in metres]

    def temperature(self, kelvin: float) -> float:
        return kelvin - self.kelvin_at_zero

    def rectangle(self, r: tuple[float, float], z: tuple[float, float]) -> Json:
        return {"rectangle": {"r": self.lengths(*sorted(r)), "z": self.lengths(*sorted(z))}}

    def circle(self, radius: float, r: float = 0, z: float = 0) -> Json:
        """A circle, which serves as a shape and as a selection."""
        return {"circle": {"centre": self.lengths(r, z), "radius": self.length(radius)}}

    def annulus(self, inner: float, outer: float) -> Json:
        return self.circle(outer) | ({"holes": [self.circle(inner)]} if inner > 0 else {})

    def at(self, r: float, z: float) -> Json:
        return {"at": self.lengths(r, z)}

    def region(self, name: str, shape: Json, **properties: Any) -> None:
        """Adds a region with a material of its own."""
        self.model["materials"][f"{name}-material"] = properties
        self.model["regions"].append({"name": name, "material": f"{name}-material"} | shape)

    def thermal(self, key: str, condition: Json) -> None:
        self.model.setdefault("thermal", {}).setdefault(key, []).append(condition)

    def electrostatic(self, key: str, condition: Json) -> None:
        self.model.setdefault("electrostatic", {}).setdefault(key, []).append(condition)

    def film(self, name: str, faces: Any, h: float, ambient: float | str) -> None:
        """Adds a film to a temperature in kelvin, or to a formula in the model's units.

        An infinite film holds the faces, and one of zero leaves them insulated.
        """
        value = ambient if isinstance(ambient, str) else self.temperature(ambient)
        if math.isinf(h):
            self.thermal("temperatures", {"name": name, "on": faces, "value": value})
        elif h > 0:
            self.thermal("convection", {"name": name, "on": faces, "h": h, "ambient": value})

    def hold(self, name: str, faces: Any, value: float | str) -> None:
        self.film(name, faces, math.inf, value)

    def transient(self, end: float, initial: float) -> None:
        self.model.setdefault("thermal", {})["transient"] = {"end": end, "initial": self.temperature(initial)}

    def expect_temperature(self, name: str, output: Json, kelvin: float, span: float) -> None:
        """`span` is that of the body's temperatures over the run. It leaves out a film's ambient."""
        self._expect(name, output, Value(float(self.temperature(kelvin)), float(span), GOAL))

    def expect_potential(self, name: str, output: Json, volts: float, span: float) -> None:
        self._expect(name, output, Value(float(volts), abs(float(span)), GOAL))

    def expect_total(self, name: str, output: Json, exact: float) -> None:
        """Expects a heat flow, a charge or a capacitance."""
        self._expect(name, output, Value(float(exact), abs(float(exact)), GOAL))

    def expect_peak(self, field: str, exact: float) -> None:
        """Expects the greatest magnitude of a gradient."""
        magnitude = abs(float(exact))
        output = {"max": "all", "field": field}
        self._expect(f"peak_{field}", output, Value(magnitude, magnitude, GRADIENT_GOAL))

    def _expect(self, name: str, output: Json, value: Value) -> None:
        if not (math.isfinite(value.exact) and 0 < value.scale < math.inf):
            raise ArithmeticError(f"the reference for {name} is {value}")
        self.model["outputs"][name] = output
        self.values[name] = value


def converged(fine: float, coarse: float, scale: float) -> float:
    """Returns the finer of two approximations to a reference, if they show that it is good enough."""
    if not abs(fine - coarse) <= REFERENCE_ERROR * abs(scale):
        raise ArithmeticError(f"a reference has not converged: {coarse}, then {fine}")
    return float(fine)


def gauss_rule(breaks: Array, order: int = 10) -> tuple[Array, Array]:
    """The points and weights of Gauss and Legendre's rule on each interval between the breaks."""
    points, weights = np.polynomial.legendre.leggauss(order)
    halves = np.diff(breaks)[:, None] / 2
    return (breaks[:-1, None] + halves * (1 + points)).ravel(), (halves * weights).ravel()
