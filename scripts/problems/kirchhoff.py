"""Conductivities that vary with temperature, by Kirchhoff's transform.

The integral of k dT from the cold face obeys the linear equation with k = 1, as long as every face is held or
has a given flux. So a linear answer, scaled to run from 0 to 1, is the share of that integral at each point.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from .eccentric import Eccentric
from .problem import Draw, Problem
from .spots import HeatedDisc
from .stack import Layer, Stack


@dataclass(frozen=True)
class Conductivity:
    """A conductivity as the model states it, and an antiderivative in kelvin, for use from `cold` to `hot`."""

    statement: str | list[list[float]]
    antiderivative: Callable[[float], float]
    cold: float
    hot: float

    @property
    def integral(self) -> float:
        return self.antiderivative(self.hot) - self.antiderivative(self.cold)

    def expect(self, problem: Problem, name: str, r: float, z: float, share: float) -> None:
        """Expects the temperature at which `share` of the integral is reached."""
        target = self.antiderivative(self.cold) + share * self.integral
        kelvin = brentq(lambda t: self.antiderivative(t) - target, self.cold, self.hot)
        problem.expect_temperature(name, problem.at(r, z), kelvin, self.hot - self.cold)


def power_law(draw: Draw, problem: Problem) -> Conductivity:
    """From a crystal above its peak, near 1 / T, to one below it, at T^3."""
    cold = draw.cold()
    exponent = draw.choice([-1.3, -0.5, 1, 2, 3])
    factor = draw.conductivity()
    return Conductivity(
        f"{factor} * ((T + {problem.kelvin_at_zero}) / {cold})^({exponent})",
        lambda t: factor * cold * (t / cold) ** (exponent + 1) / (exponent + 1),
        cold,
        hot=cold * draw.decades(1.2, 12),
    )


def exponential(draw: Draw, problem: Problem) -> Conductivity:
    cold = draw.cold()
    rise = draw.decades(1, 2000)
    rate = draw.choice([-1, 1]) * math.log(draw.decades(2, 300)) / rise
    factor = draw.conductivity()
    return Conductivity(
        f"{factor} * exp({rate} * (T - ({problem.temperature(cold)})))",
        lambda t: factor * math.exp(rate * (t - cold)) / rate,
        cold,
        hot=cold + rise,
    )


def spike(draw: Draw, problem: Problem) -> Conductivity:
    """A constant with a narrow Gaussian peak, as at a change of phase."""
    cold = draw.cold()
    rise = draw.decades(1, 2000)
    centre = cold + rise * draw.uniform(0.2, 0.8)
    width = rise * draw.decades(0.01, 0.2)
    height = draw.decades(1, 30)
    factor = draw.conductivity()
    return Conductivity(
        f"{factor} * (1 + {height} * exp(-((T - ({problem.temperature(centre)})) / {width})^2))",
        lambda t: factor * (t + height * width * math.sqrt(math.pi) / 2 * math.erf((t - centre) / width)),
        cold,
        hot=cold + rise,
    )


def cryogenic_table(draw: Draw, problem: Problem) -> Conductivity:
    """A table that rises as T or T^3 to a peak and falls to a plateau, as for a pure metal or a crystal."""
    kelvin = np.geomspace(1, 400, draw.randint(12, 40))
    reduced = kelvin / draw.uniform(10, 40)
    rising = reduced ** draw.choice([1, 3])
    falling = reduced**-2.0 + draw.decades(0.01, 0.3)
    values = draw.decades(10, 2e4) / (1 / rising + 1 / falling)

    def antiderivative(t: float) -> float:
        # The trapezoidal rule is exact, since the model takes a table as linear between its points.
        points = np.append(kelvin[kelvin < t], t)
        return float(np.trapezoid(np.interp(points, kelvin, values), points))

    table = [[problem.temperature(t), value] for t, value in zip(kelvin, values, strict=True)]
    return Conductivity(table, antiderivative, cold=draw.uniform(2, 10), hot=draw.decades(20, 300))


def draw_conductivity(draw: Draw, problem: Problem) -> Conductivity:
    return draw.choice([power_law, exponential, spike, cryogenic_table, cryogenic_table])(draw, problem)


def support(draw: Draw) -> Problem:
    """A rod along its length or a tube through its wall. The warm face is held or heated."""
    problem = Problem(draw)
    conductivity = draw_conductivity(draw, problem)
    radius = draw.size()
    length = radius * draw.decades(0.1, 100)
    bore = radius * draw.decades(1e-3, 0.7) if draw.chance(0.5) else 0
    problem.region(
        "body", problem.rectangle((bore, radius), (0, length)), conductivity=conductivity.statement
    )
    share = draw.uniform(0.03, 0.97)
    if bore:
        warm_face = {"r": problem.length(bore)}
        problem.hold("cold", {"r": problem.length(radius)}, conductivity.cold)
        flow = conductivity.integral * 2 * math.pi * length / math.log(radius / bore)
        conductivity.expect(problem, "inside", radius * (bore / radius) ** share, length / 3, share)
    else:
        warm_face = {"z": problem.length(length)}
        problem.hold("cold", {"z": 0}, conductivity.cold)
        flow = conductivity.integral * math.pi * radius**2 / length
        conductivity.expect(problem, "inside", radius / 3, share * length, share)

    if draw.chance(0.5):
        problem.hold("warm", warm_face, conductivity.hot)
        problem.expect_total("flow", {"condition": "warm"}, flow)
    else:
        problem.thermal("fluxes", {"on": warm_face, "power": flow})
        problem.expect_temperature(
            "hottest", {"max": "all"}, conductivity.hot, conductivity.hot - conductivity.cold
        )
    return problem


def nonlinear_shell(draw: Draw) -> Problem:
    shell = Eccentric.draw(draw, planar=draw.chance(0.5), smallest=0.01)
    problem = Problem(draw, shell.planar)
    conductivity = draw_conductivity(draw, problem)
    problem.region("shell", shell.shape(problem), conductivity=conductivity.statement)
    problem.hold("bore", shell.inner_face(problem), conductivity.hot)
    problem.hold("rim", shell.outer_face(problem), conductivity.cold)
    point = shell.draw_point(draw)
    conductivity.expect(problem, "inside", *point, shell.potential(*point))
    problem.expect_total(
        "flow", {"condition": "bore"}, conductivity.integral * shell.shape_factor(problem.depth)
    )
    return problem


def nonlinear_spot(draw: Draw) -> Problem:
    """A Gaussian flux on a disc whose back is held."""
    problem = Problem(draw)
    conductivity = draw_conductivity(draw, problem)
    radius = draw.size()
    height = radius * draw.decades(0.1, 3)
    spot = radius * draw.decades(2e-3, 0.14)
    stack = Stack("slab", [0, height], [Layer(1)], math.inf)
    disc = HeatedDisc(stack, radius, spot, gaussian=True, held_rim=False)
    peak = disc.rise(0, 0)
    problem.region("disc", problem.rectangle((0, radius), (0, height)), conductivity=conductivity.statement)
    disc.add_flux(problem, conductivity.integral / peak, as_power=draw.chance(0.5))
    problem.hold("back", {"z": problem.length(height)}, conductivity.cold)

    r = spot * draw.uniform(0, 3)
    z = min(height, 3 * spot) * draw.uniform(0.1, 0.9)
    problem.expect_temperature(
        "hottest", {"max": "all"}, conductivity.hot, conductivity.hot - conductivity.cold
    )
    conductivity.expect(problem, "below", r, z, disc.rise(r, z) / peak)
    return problem


KINDS = [support, nonlinear_shell, nonlinear_spot]
