"""Small steady spots on large bodies: a Gaussian flux, an even flux, or a held temperature."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import numpy as np
from scipy.special import j0, j1

from .body import add_layers, draw_far_film, draw_layers
from .problem import Array, Draw, Json, Problem, converged
from .stack import Stack


@dataclass(frozen=True)
class HeatedDisc:
    """A layered disc with a spot of unit peak flux on z = 0, as a Fourier-Bessel series of `stack`'s modes.

    The modes are J0(m r), with J0(m b) = 0 for a held rim and J1(m b) = 0 for an insulated one. The integral
    of flux * J0(m r) r dr is a J1(m a) / m for an even spot of radius a, and a^2 exp(-m^2 a^2 / 2) for a
    Gaussian of deviation a that ends well inside the rim.
    """

    stack: Stack
    radius: float
    spot: float
    gaussian: bool
    held_rim: bool

    def add_flux(self, problem: Problem, peak: float, as_power: bool) -> None:
        spot = problem.length(self.spot)
        shape = f"exp(-r^2 / (2 * {spot}^2))"
        power = peak * 2 * math.pi * self._moment
        flux: Json
        if self.gaussian:
            flux = {"power": power, "shape": shape} if as_power else {"value": f"{peak} * {shape}"}
        else:
            flux = {"power": power} if as_power else {"value": peak}
        problem.thermal("fluxes", {"on": {"z": 0} if self.gaussian else {"z": 0, "r": [0, spot]}} | flux)

    def rise(self, r: float, z: float) -> float:
        return self._sum(z, j0(self._modes * r))

    def mean_rise_of_spot(self) -> float:
        return self._sum(0, 2 * j1(self._modes * self.spot) / (self._modes * self.spot))

    @property
    def _moment(self) -> float:
        return self.spot**2 * (1 if self.gaussian else 0.5)

    @cached_property
    def _modes(self) -> Array:
        """McMahon's first term for the zeros of J0 or J1, polished by Newton's method."""
        count = math.ceil((12 if self.gaussian else 800) * self.radius / self.spot / math.pi)
        zeros = math.pi * (np.arange(1, count + 1) + (-0.25 if self.held_rim else 0.25))
        for _ in range(4):
            zeros += j0(zeros) / j1(zeros) if self.held_rim else j1(zeros) / (j1(zeros) / zeros - j0(zeros))
        return zeros / self.radius

    def _sum(self, z: float, weights: Array) -> float:
        modes = self._modes
        if self.gaussian:
            transform = self.spot**2 * np.exp(-((modes * self.spot) ** 2) / 2)
        else:
            transform = self.spot * j1(modes * self.spot) / modes
        norms = self.radius**2 / 2 * (j0(modes * self.radius) ** 2 + j1(modes * self.radius) ** 2)
        terms = transform / norms * self.stack.response(z, None, modes).temperature * weights
        mean_flux = 0 if self.held_rim else 2 * self._moment / self.radius**2
        even_part = mean_flux * self.stack.response(z, None).temperature
        if self.gaussian:
            return float(even_part + terms.sum())

        # A smooth cut-off sums an oscillating tail. What it leaves of a steady one falls as its square.
        sums = [even_part + terms @ np.exp(-36 * (cut * modes / modes[-1]) ** 8) for cut in (1, 2, 4)]
        scale = max(abs(sums[0]), np.abs(terms).max())
        return converged((4 * sums[0] - sums[1]) / 3, (4 * sums[1] - sums[2]) / 3, scale)


def flux_spot(draw: Draw, gaussian: bool) -> Problem:
    problem = Problem(draw)
    radius = draw.size()
    spot = radius * (draw.decades(1e-4, 0.14) if gaussian else draw.decades(2e-3, 0.5))
    thicknesses = [radius * draw.decades(0.05, 3)]
    if draw.chance(0.4):
        thicknesses.insert(0, spot * draw.decades(0.5, 5))
    layers = draw_layers(draw, thicknesses, anisotropic=gaussian, transient=False)
    stack = Stack("slab", [0.0, *accumulate(thicknesses)], layers, draw_far_film(draw, thicknesses, layers))
    disc = HeatedDisc(stack, radius, spot, gaussian, held_rim=draw.chance(0.5))
    back = stack.edges[-1]

    cold = draw.cold()
    rise = draw.rise()
    flux = rise / disc.rise(0, 0)
    add_layers(problem, stack, radius)
    disc.add_flux(problem, flux, as_power=draw.chance(0.5))
    problem.film("back", {"z": problem.length(back)}, stack.far_film, cold)
    if disc.held_rim:
        problem.hold("rim", {"r": problem.length(radius)}, cold)

    span = rise if disc.held_rim or math.isinf(stack.far_film) else rise - flux * disc.rise(radius, back)
    r = spot * draw.uniform(0, 1.9)
    z = min(thicknesses[0], 2 * spot) * draw.uniform(0.5, 0.9)
    problem.expect_temperature("hottest", {"max": "all"}, cold + rise, span)
    problem.expect_temperature("below", problem.at(r, z), cold + flux * disc.rise(r, z), span)
    if not gaussian:
        face = {"z": 0, "r": problem.lengths(0, spot)}
        problem.expect_temperature("spot_mean", {"mean": face}, cold + flux * disc.mean_rise_of_spot(), span)
    return problem


def gaussian_spot(draw: Draw) -> Problem:
    return flux_spot(draw, gaussian=True)


def even_spot(draw: Draw) -> Problem:
    return flux_spot(draw, gaussian=False)


def held_spot(draw: Draw) -> Problem:
    """A held disc or strip on an insulated face. The flux at its edge has no limit, but the flow has one.

    The isotherms are the ellipses with foci at r = ±a. With ξ for the major semi-axis over a, Weber's disc
    falls by acos(1 / ξ) for a flow of 2 π k a. Half a strip falls by acosh ξ for k π / 2 per depth.
    The far faces are held at that field.
    """
    planar = draw.chance(0.3)
    problem = Problem(draw, planar)
    radius = draw.size()
    height = radius * draw.decades(0.3, 3)
    spot = min(radius, height) * draw.decades(1e-3, 0.5)
    conductivity = draw.conductivity()

    def drop(r: float, z: float) -> float:
        axis = (math.hypot(r - spot, z) + math.hypot(r + spot, z)) / (2 * spot)
        return math.acosh(axis) if planar else math.acos(1 / axis)

    edge = problem.length(spot)
    axis = f"((hypot(r - {edge}, z) + hypot(r + {edge}, z)) / (2 * {edge}))"
    drop_formula = f"ln({axis} + sqrt({axis}^2 - 1))" if planar else f"acos(1 / {axis})"
    span = draw.rise()
    hot = draw.cold() + span
    factor = span / drop(radius, height)

    if draw.chance(0.5):
        shape = problem.rectangle((0, radius), (0, height))
    else:
        shape = {"polygon": [[0, 0], problem.lengths(radius, 0), problem.lengths(radius, height)]}
        shape["polygon"].append(problem.lengths(0, height * 0.8))
    problem.region("body", shape, conductivity=conductivity)
    problem.hold("spot", {"z": 0, "r": [0, edge]}, hot)
    far_faces = [{"r": problem.length(radius)}, {"facing": "+z"}]
    problem.hold("far", far_faces, f"{problem.temperature(hot)} - {factor} * {drop_formula}")

    flow = conductivity * factor * (math.pi / 2 * problem.depth if planar else 2 * math.pi * spot)
    r = spot * draw.uniform(0, 1.9)
    z = spot * draw.uniform(0.2, 1.5)
    problem.expect_total("flow", {"condition": "spot"}, flow)
    problem.expect_temperature("below", problem.at(r, z), hot - factor * drop(r, z), span)
    return problem


KINDS = [gaussian_spot, even_spot, held_spot]
