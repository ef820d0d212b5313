"""Conduction through layers, for one mode along them and one Laplace variable s.

Separating the variables of C dT/dt = div(k grad T) leaves an ordinary equation across the layers, in x:

    shape   mode along the layers        q^2                       solutions           if q = 0
    slab    cos(m y) or J0(m r)          (C s + k_along m^2) / k   exp(qx), exp(-qx)   1, x
    tube    cos(m z)                     (C s + k_along m^2) / k   I0(qx), K0(qx)      1, ln x
    ring    cos(m angle), planar         C s / k                   Im(qx), Km(qx)      x^m, x^-m
    sphere  Legendre's Pm(cos angle)     C s / k                   the same of order   x^m, x^-(m+1)
                                                                   m + 1/2, over √x

The temperature and flux are carried from the far face to the near one, where the load is. That is the
direction in which the solution grows, so the march is stable.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy.special import ive, kve

from .problem import Array

Shape = Literal["slab", "tube", "ring", "sphere"]
# A number or an array, real or complex.
Numbers = Any


@dataclass(frozen=True)
class Layer:
    conductivity: float
    capacity: float = 0.0
    # The conductivity along the layer, over that across it.
    anisotropy: float = 1.0
    # The resistance of the contact with the next layer towards the far face.
    resistance: float = 0.0


class State(NamedTuple):
    temperature: Numbers
    # The flux is positive towards the far face.
    flux: Numbers


class Solutions(NamedTuple):
    """Two solutions and their slopes. Against overflow, they lack their factors exp(qx) and exp(-qx)."""

    q: Numbers
    growing: Numbers
    growing_slope: Numbers
    decaying: Numbers
    decaying_slope: Numbers


@dataclass(frozen=True)
class Stack:
    """Layers between `edges`, from the near face to the far one. A round stack that ends at 0 is solid."""

    shape: Shape
    edges: list[float]
    layers: list[Layer]
    # The film from the far face to a temperature of 0. It is infinite if that face is held.
    far_film: float

    @property
    def solid(self) -> bool:
        return self.shape != "slab" and self.edges[-1] == 0

    def response(self, x: float, film: float | None, mode: Numbers = 0, s: Numbers = 0) -> State:
        """The state at x under a unit ambient behind `film` on the near face, or a unit flux if None."""
        near, near_exponent = self._march(self.edges[0], mode, s)
        here, exponent = self._march(x, mode, s)
        load = near.flux if film is None else near.temperature + near.flux / film
        factor = np.exp(exponent - near_exponent) / load
        return State(here.temperature * factor, here.flux * factor)

    def step_response(self, x: float, film: float | None, mode: float, times: Array) -> State:
        """The state at some times after that load is switched on."""
        return State(*invert_laplace(lambda s: np.array(self.response(x, film, mode, s)) / s, times))

    def _march(self, x: float, mode: Numbers, s: Numbers) -> tuple[State, Numbers]:
        """A solution that meets the far condition, as a state at x and the logarithm of a factor on it."""
        direction = math.copysign(1, self.edges[-1] - self.edges[0])
        state = State(0.0, 1.0) if math.isinf(self.far_film) else State(1.0, self.far_film)
        exponent: Numbers = 0.0
        for index in reversed(range(len(self.layers))):
            layer = self.layers[index]
            start = self.edges[index + 1]
            arrived = direction * (x - self.edges[index]) >= 0
            stop = x if arrived else self.edges[index]
            flux_per_slope = -direction * layer.conductivity
            if self.solid and start == 0:
                # Only the growing solution is finite at the centre. It is flat there, so a near point serves.
                stop = max(stop, 1e-9 * self.edges[index])
                core = self._solutions(layer, stop, mode, s)
                state = State(core.growing, flux_per_slope * core.growing_slope)
                exponent = core.q * stop
            else:
                old = self._solutions(layer, start, mode, s)
                new = self._solutions(layer, stop, mode, s)
                value = state.temperature + layer.resistance * state.flux
                slope = state.flux / flux_per_slope
                wronskian = old.growing * old.decaying_slope - old.growing_slope * old.decaying
                growth = old.q * abs(stop - start)
                growing = (value * old.decaying_slope - slope * old.decaying) / wronskian
                growing = growing * np.exp(old.q * (stop - start) - growth)
                decaying = (slope * old.growing - value * old.growing_slope) / wronskian
                decaying = decaying * np.exp(old.q * (start - stop) - growth)
                state = State(
                    growing * new.growing + decaying * new.decaying,
                    flux_per_slope * (growing * new.growing_slope + decaying * new.decaying_slope),
                )
                exponent = exponent + growth
            if arrived:
                break
        return state, exponent

    def _solutions(self, layer: Layer, x: float, mode: Numbers, s: Numbers) -> Solutions:
        angular = self.shape in ("ring", "sphere")
        q = np.sqrt(layer.capacity * s / layer.conductivity + (0 if angular else layer.anisotropy * mode**2))
        degree = mode if angular else 0
        if self.shape == "slab":
            return Solutions(q, 1, q, 1, -q) if np.any(q) else Solutions(0, 1, 0, x, 1)

        half = 0.5 if self.shape == "sphere" else 0
        if not np.any(q):
            power = -degree - 2 * half
            if power == 0:
                return Solutions(0, 1, 0, math.log(x), 1 / x)
            return Solutions(0, x**degree, degree * x ** (degree - 1), x**power, power * x ** (power - 1))

        growing, decaying = scaled_bessel(degree + half, q * x) / x**half
        next_growing, next_decaying = scaled_bessel(degree + half + 1, q * x) / x**half
        growing_slope = degree / x * growing + q * next_growing
        decaying_slope = degree / x * decaying - q * next_decaying
        return Solutions(q, growing, growing_slope, decaying, decaying_slope)


def scaled_bessel(order: float, z: Numbers) -> Array:
    """I(z) exp(-z) and K(z) exp(z). SciPy gives up near |z| = 1e9, so Hankel's expansion takes over before."""
    correction = (4 * order**2 - 1) / (8 * z)
    hankel = np.array([1 - correction, math.pi * (1 + correction)]) / np.sqrt(2 * math.pi * z)
    # SciPy takes only the real part of the exponent out of I.
    direct = np.array([ive(order, z) * np.exp(np.real(z) - z), kve(order, z)])
    return np.where(np.abs(z) > 1e7, hankel, direct)


def invert_laplace(transform: Callable[[Numbers], Numbers], times: Array) -> Array:
    """Bromwich's integral by the midpoint rule on a Talbot contour, good to about 1e-12.

    The contour is that of Trefethen, Weideman and Schmelzer (BIT 46, 2006), whose error falls as 3.89^-n.
    Its lower half is the conjugate of the upper.
    """
    count = 24
    angle = (np.arange(count // 2) + 0.5) * 2 * np.pi / count
    turn = 0.6407 * angle
    contour = count * (0.5017 * angle / np.tan(turn) - 0.6122 + 0.2645j * angle)
    tangent = count * (0.5017 * (1 / np.tan(turn) - turn / np.sin(turn) ** 2) + 0.2645j)
    terms = np.exp(contour) * tangent * transform(contour / times[:, None])
    return 2 / count * terms.imag.sum(axis=-1) / times
