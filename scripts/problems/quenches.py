"""Bodies at one temperature that meet another at t = 0, through a film or at a held face.

The answers are step responses of `stack`. The span runs from the initial temperature to that of the face.
"""

import math
from dataclasses import replace

import numpy as np

from .body import draw_body
from .problem import Draw, Problem
from .stack import Layer, Shape, Stack, invert_laplace


def draw_temperatures(draw: Draw) -> tuple[float, float]:
    """The initial temperature and the change towards the ambient, which has either sign."""
    cold = draw.cold()
    rise = draw.rise()
    return (cold + rise, -rise) if draw.chance(0.7) else (cold, rise)


def quenched_layers(draw: Draw, shape: Shape) -> Problem:
    """The far face is insulated. At the end the quench has reached from a 300th to 0.6 of the first layer."""
    body = draw_body(draw, shape, draw.randint(1, 2), transient=True, ripple=0)
    problem = body.problem
    stack = replace(body.stack, far_film=0)
    near = stack.edges[0]
    thickness = stack.edges[1] - near
    depth = abs(thickness) * draw.decades(0.003, 0.6)
    skin = stack.layers[0]
    end = depth**2 * skin.capacity / skin.conductivity
    film = math.inf if draw.chance(0.4) else skin.conductivity / depth * draw.decades(0.01, 100)

    initial, change = draw_temperatures(draw)
    problem.film("bath", body.face(near), film, initial + change)
    problem.transient(end, initial)

    x = near + math.copysign(depth, thickness) * draw.uniform(0.1, 1.5)
    face = stack.step_response(near, film, 0, np.array([end]))
    inside = stack.step_response(x, film, 0, np.array([end])).temperature[0]
    span = abs(change) * face.temperature[0]
    problem.expect_temperature("inside", body.at(x, draw.random()), initial + change * inside, span)
    problem.expect_total("flow", {"condition": "bath"}, change * face.flux[0] * body.area(near))
    # Nothing may overshoot the initial temperature, however thin the quenched layer is at first.
    extreme = "max" if change < 0 else "min"
    problem.expect_temperature("untouched", {extreme: "all", "when": extreme}, initial, span)
    if math.isfinite(film):
        problem.expect_temperature(
            "face", {"mean": body.face(near)}, initial + change * face.temperature[0], span
        )
    return problem


def quenched_slab(draw: Draw) -> Problem:
    return quenched_layers(draw, "slab")


def quenched_cylinder(draw: Draw) -> Problem:
    return quenched_layers(draw, "tube")


def quenched_round_body(draw: Draw) -> Problem:
    return quenched_layers(draw, "sphere" if draw.chance(0.7) else "ring")


def quenched_billet(draw: Draw) -> Problem:
    """A short cylinder, quenched on its side and one end.

    The share of the change that is still to come is the product of a long cylinder's and a slab's.
    """
    problem = Problem(draw)
    radius = draw.size()
    height = radius * draw.decades(0.1, 10)
    layer = Layer(draw.conductivity(), draw.capacity())
    depth = min(radius, height) * draw.decades(0.01, 0.6)
    end = np.array([depth**2 * layer.capacity / layer.conductivity])
    film = math.inf if draw.chance(0.3) else layer.conductivity / depth * draw.decades(0.01, 100)
    cylinder = Stack("tube", [radius, 0], [layer], 0)
    slab = Stack("slab", [height, 0], [layer], 0)

    def done(r: float, z: float) -> float:
        radial = cylinder.step_response(r, film, 0, end).temperature[0]
        axial = slab.step_response(z, film, 0, end).temperature[0]
        return 1 - (1 - radial) * (1 - axial)

    def mean_to_come(stack: Stack, area_per_volume: float) -> float:
        """The mean follows from the heat that has crossed the face."""
        heat = invert_laplace(lambda s: stack.response(stack.edges[0], film, 0, s).flux / s**2, end)[0]
        return 1 - heat * area_per_volume / layer.capacity

    initial, change = draw_temperatures(draw)
    shape = problem.rectangle((0, radius), (0, height))
    problem.region(
        "billet", shape, conductivity=layer.conductivity, density=layer.capacity / 500, specific_heat=500
    )
    problem.film(
        "bath", [{"r": problem.length(radius)}, {"z": problem.length(height)}], film, initial + change
    )
    problem.transient(end[0], initial)

    span = abs(change) * done(radius, height)
    r = radius - depth * draw.uniform(0.1, 1.5)
    z = height - depth * draw.uniform(0.1, 1.5)
    radial_mean = mean_to_come(cylinder, 2 / radius)
    axial_mean = mean_to_come(slab, 1 / height)
    side_flow = (
        cylinder.step_response(radius, film, 0, end).flux[0] * axial_mean * 2 * math.pi * radius * height
    )
    end_flow = slab.step_response(height, film, 0, end).flux[0] * radial_mean * math.pi * radius**2
    problem.expect_temperature("near_edge", problem.at(r, z), initial + change * done(r, z), span)
    problem.expect_temperature(
        "mean", {"mean": "billet"}, initial + change * (1 - radial_mean * axial_mean), span
    )
    problem.expect_total("flow", {"condition": "bath"}, change * (side_flow + end_flow))
    return problem


KINDS = [quenched_slab, quenched_cylinder, quenched_round_body, quenched_billet]
