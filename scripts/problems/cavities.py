"""Radiation in enclosures: holes and slots by `radiosity`, and spheres in closed form."""

import math
from itertools import pairwise

import numpy as np
from numpy.polynomial import Legendre, Polynomial
from scipy.constants import Stefan_Boltzmann as SIGMA
from scipy.optimize import brentq

from .body import cosine_polynomial
from .problem import Array, Draw, Json, Problem
from .radiosity import Point, effective_area


def draw_emissivity(draw: Draw) -> float:
    return draw.decades(0.03, 1)


def radiate(draw: Draw, problem: Problem, faces: list[Json], black_area: float) -> Problem:
    """Holds the region `block`, and expects its cavity to radiate as `black_area` would."""
    hot = draw.decades(20, 3000)
    ambient = hot * draw.uniform(0.05, 0.95)
    problem.thermal("temperatures", {"name": "heater", "in": "block", "value": problem.temperature(hot)})
    problem.thermal("enclosures", {"on": faces, "ambient": problem.temperature(ambient)})
    problem.expect_total("radiated", {"condition": "heater"}, black_area * SIGMA * (hot**4 - ambient**4))
    return problem


def polygon(problem: Problem, corners: list[Point]) -> Json:
    return {"polygon": [problem.lengths(*corner) for corner in corners]}


def lines(problem: Problem, corners: list[Point]) -> list[Json]:
    return [{"line": [problem.lengths(*start), problem.lengths(*stop)]} for start, stop in pairwise(corners)]


def blind_hole(draw: Draw) -> Problem:
    """A straight or tapered hole with a flat bottom."""
    problem = Problem(draw)
    mouth = draw.size() / 30
    depth = mouth * draw.decades(0.3, 30)
    bottom = mouth * draw.choice([1, draw.uniform(0.2, 1.5)])
    radius = mouth * draw.decades(2, 100)
    height = depth * draw.decades(1.2, 10)
    emissivity = draw_emissivity(draw)
    wall = [(mouth, 0.0), (bottom, depth), (0.0, depth)]
    shape = polygon(problem, [*wall, (0, height), (radius, height), (radius, 0)])
    problem.region("block", shape, conductivity=draw.conductivity(), emissivity=emissivity)
    area = effective_area([(0, 0), *wall], 0, emissivity, planar=False)
    return radiate(draw, problem, lines(problem, wall), area)


def groove(draw: Draw) -> Problem:
    """A planar slot, straight or tapered."""
    problem = Problem(draw, planar=True)
    mouth = draw.size() / 30
    depth = mouth * draw.decades(0.3, 60)
    bottom = mouth * draw.choice([1, draw.uniform(0.2, 1.5)])
    side = mouth * draw.decades(2, 100)
    height = depth * draw.decades(1.2, 10)
    emissivity = draw_emissivity(draw)
    wall = [(mouth, 0.0), (bottom, depth), (-bottom, depth), (-mouth, 0.0)]
    shape = polygon(problem, [*wall, (-side, 0), (-side, height), (side, height), (side, 0)])
    problem.region("block", shape, conductivity=draw.conductivity(), emissivity=emissivity)
    area = effective_area([(-mouth, 0), *wall], 0, emissivity, planar=True)
    return radiate(draw, problem, lines(problem, wall), area * problem.depth)


def slot_between_discs(draw: Draw) -> Problem:
    problem = Problem(draw)
    radius = draw.size()
    gap = radius * draw.decades(0.02, 2)
    thickness = radius * draw.decades(0.03, 1)
    emissivity = draw_emissivity(draw)
    discs = [
        problem.rectangle((0, radius), z)["rectangle"] for z in [(-thickness, 0), (gap, gap + thickness)]
    ]
    problem.region("block", {"rectangle": discs}, conductivity=draw.conductivity(), emissivity=emissivity)
    area = effective_area([(0, 0), (radius, 0), (radius, gap), (0, gap)], 1, emissivity, planar=False)
    return radiate(draw, problem, [{"z": 0}, {"z": problem.length(gap)}], area)


def open_sphere(draw: Draw) -> Problem:
    """A spherical cavity that breaks through a face.

    Every point of a sphere sees each part of it by its share of the area, so the irradiation is even. With f
    for the missing cap's share, the mouth's apparent emissivity is ε / (ε + (1 - ε) f).
    """
    problem = Problem(draw)
    radius = draw.size()
    angle = draw.decades(0.05, 1.5)
    emissivity = draw_emissivity(draw)
    reach = radius * draw.decades(1.2, 5)
    cavity = problem.circle(radius)
    shape = problem.rectangle((0, reach), (-reach, radius * math.cos(angle))) | {"holes": [cavity]}
    problem.region("block", shape, conductivity=draw.conductivity(), emissivity=emissivity)
    apparent = emissivity / (emissivity + (1 - emissivity) * (1 - math.cos(angle)) / 2)
    return radiate(draw, problem, [cavity], apparent * math.pi * (radius * math.sin(angle)) ** 2)


def nested_shields(draw: Draw) -> Problem:
    """Concentric spheres, held on the innermost and outermost faces.

    Christiansen's formula gives each gap's resistance to σ T^4: 1 / (ε1 A1) + (1 / ε2 - 1) / A2.
    """
    problem = Problem(draw)
    hot = draw.decades(50, 3000)
    cold = hot * draw.uniform(0.05, 0.9)
    count = draw.randint(2, 4)
    radii = [draw.size()]
    for _ in range(2 * count - 1):
        radii.append(radii[-1] * (1 + draw.decades(0.03, 1)))
    inner = np.array(radii[0::2])
    outer = np.array(radii[1::2])
    emissivity = np.array([draw_emissivity(draw) for _ in range(count)])
    biot = np.array([draw.decades(1e-3, 3) for _ in range(count)])
    conductivity = 4 * emissivity * SIGMA * hot**3 * (outer - inner) / biot
    walls = (1 / inner - 1 / outer) / (4 * math.pi * conductivity)
    gaps = (1 / emissivity[:-1] / outer[:-1] ** 2 + (1 / emissivity[1:] - 1) / inner[1:] ** 2) / (4 * math.pi)

    def inner_temperatures(flow: float) -> list[float]:
        temperatures = [cold + flow * walls[-1]]
        for wall, gap in zip(walls[-2::-1], gaps[::-1], strict=True):
            temperatures.insert(0, (temperatures[0] ** 4 + flow * gap / SIGMA) ** 0.25 + flow * wall)
        return temperatures

    most = (hot - cold) / walls.sum()
    flow = most * brentq(lambda share: inner_temperatures(share * most)[0] - hot, 0, 1, xtol=1e-18)

    for index in range(count):
        shape = problem.annulus(inner[index], outer[index])
        problem.region(
            f"shield{index}", shape, conductivity=conductivity[index], emissivity=emissivity[index]
        )
    for start, stop in zip(outer, inner[1:], strict=False):
        problem.thermal("enclosures", {"on": [problem.circle(start), problem.circle(stop)]})
    problem.hold("heater", problem.circle(inner[0]), hot)
    problem.hold("cooler", problem.circle(outer[-1]), cold)
    problem.expect_total("flow", {"condition": "heater"}, flow)
    problem.expect_temperature("second_shield", {"max": "shield1"}, inner_temperatures(flow)[1], hot - cold)
    return problem


def unevenly_heated_sphere(draw: Draw) -> Problem:
    """A hollow sphere in which radiation and conduction both carry heat from pole to pole.

    The inner face's temperature is chosen, linear in the cosine. Its irradiation is the mean of σ T^4, so its
    net flux is a quartic. Each Legendre mode, A r^n + B r^-(n+1), then has a known value and slope there, and
    gives the temperature at which to hold the outer face.
    """
    problem = Problem(draw)
    radius = draw.size()
    ratio = 1 + draw.decades(0.02, 0.5)
    mean = draw.decades(50, 3000)
    inner_face = Polynomial([mean, mean * draw.decades(0.01, 0.2)])
    emissivity = draw_emissivity(draw)
    conductivity = 4 * emissivity * SIGMA * mean**3 * radius * (ratio - 1) / draw.decades(0.03, 2)

    values: Array = np.pad(inner_face.coef, (0, 3))
    fourth_power: Array = (inner_face**4).convert(kind=Legendre).coef
    slopes = fourth_power * emissivity * SIGMA * radius / conductivity
    slopes[0] = 0
    degrees = np.arange(5)
    growing = ((degrees + 1) * values + slopes) / (2 * degrees + 1)

    def temperature(scaled_radius: float) -> Legendre:
        return Legendre(
            growing * scaled_radius**degrees + (values - growing) / scaled_radius ** (degrees + 1)
        )

    shape = problem.annulus(radius, ratio * radius)
    problem.region("shell", shape, conductivity=conductivity, emissivity=emissivity)
    problem.thermal("enclosures", {"on": problem.circle(radius)})
    held = cosine_polynomial(temperature(ratio).convert(kind=Polynomial).coef)
    problem.hold("outside", problem.circle(ratio * radius), f"{held} - {problem.kelvin_at_zero}")

    span = float(np.ptp(temperature(ratio)(np.linspace(-1, 1, 201))))
    within = 1 + (ratio - 1) * draw.uniform(0.1, 0.6)
    angle = draw.uniform(0, math.pi)
    point = problem.at(within * radius * math.sin(angle), within * radius * math.cos(angle))
    problem.expect_temperature("hot_pole", {"max": problem.circle(radius)}, float(inner_face(1)), span)
    problem.expect_temperature("cold_pole", {"min": problem.circle(radius)}, float(inner_face(-1)), span)
    problem.expect_temperature("inside", point, float(temperature(within)(math.cos(angle))), span)
    return problem


KINDS = [blind_hole, groove, slot_between_discs, open_sphere, nested_shields, unevenly_heated_sphere]
