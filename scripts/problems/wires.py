"""Electrostatics: thin wires, small balls, beads and beams inside grounded walls."""

import math

import numpy as np
from scipy.constants import epsilon_0
from scipy.optimize import minimize_scalar
from scipy.special import ellipkm1, exp1

from .eccentric import Eccentric
from .problem import Array, Draw, Json, Problem, converged
from .stack import Numbers


def draw_voltage(draw: Draw) -> float:
    return draw.choice([-1, 1]) * draw.decades(1e-3, 1e6)


def draw_permittivity(draw: Draw) -> float:
    return draw.choice([1, draw.decades(1, 1000)])


def add_electrodes(draw: Draw, problem: Problem, live: Json, wall: Json, capacitance: float) -> float:
    """Grounds the wall, and gives the live faces a potential or the charge for it. Returns that potential."""
    voltage = draw_voltage(draw)
    problem.electrostatic("conductors", {"name": "wall", "on": wall, "potential": 0})
    drive = {"potential": voltage} if draw.chance(0.75) else {"charge": capacitance * voltage}
    problem.electrostatic("conductors", {"name": "live", "on": live} | drive)
    if "potential" in drive:
        problem.expect_total("charge", {"charge": "live"}, capacitance * voltage)
        problem.expect_total("capacitance", {"capacitance": ["live", "wall"]}, capacitance)
    return voltage


def eccentric_electrodes(draw: Draw, planar: bool) -> Problem:
    gap = Eccentric.draw(draw, planar, smallest=1e-4)
    problem = Problem(draw, planar)
    permittivity = draw_permittivity(draw)
    problem.region("gap", gap.shape(problem), permittivity=permittivity)
    capacitance = epsilon_0 * permittivity * gap.shape_factor(problem.depth)
    voltage = add_electrodes(draw, problem, gap.inner_face(problem), gap.outer_face(problem), capacitance)
    point = gap.draw_point(draw)
    problem.expect_potential("inside", problem.at(*point), voltage * gap.potential(*point), voltage)
    problem.expect_peak("electric_field", voltage * gap.peak_gradient())
    return problem


def wire_in_a_pipe(draw: Draw) -> Problem:
    return eccentric_electrodes(draw, planar=True)


def ball_in_a_sphere(draw: Draw) -> Problem:
    return eccentric_electrodes(draw, planar=False)


def sleeved_wire(draw: Draw) -> Problem:
    """A wire on the axis with a dielectric sleeve. By Gauss's law the field is λ / (2 π ε r)."""
    problem = Problem(draw)
    wall = draw.size()
    wire = wall * draw.decades(1e-5, 0.3)
    sleeve = wire * (wall / wire) ** draw.uniform(0.1, 0.9)
    length = wall * draw.decades(0.1, 30)
    inner = draw.decades(1, 100)
    outer = draw_permittivity(draw)
    problem.region("sleeve", problem.rectangle((wire, sleeve), (0, length)), permittivity=inner)
    problem.region("gap", problem.rectangle((sleeve, wall), (0, length)), permittivity=outer)

    elastance = math.log(sleeve / wire) / inner + math.log(wall / sleeve) / outer
    capacitance = 2 * math.pi * epsilon_0 * length / elastance
    voltage = add_electrodes(
        draw, problem, {"r": problem.length(wire)}, {"r": problem.length(wall)}, capacitance
    )
    r = sleeve * (wall / sleeve) ** draw.uniform(0.05, 0.9)
    potential = voltage * math.log(wall / r) / outer / elastance
    problem.expect_potential("inside", problem.at(r, length / 3), potential, voltage)
    problem.expect_peak("electric_field", voltage / elastance / min(inner * wire, outer * sleeve))
    return problem


def ring_potential(r: Array, z: Array, ring_r: Array, ring_z: Array) -> Array:
    """The mean of 1 / distance round a ring."""
    farthest = np.hypot(r + ring_r, z - ring_z)
    return 2 / math.pi * ellipkm1((np.hypot(r - ring_r, z - ring_z) / farthest) ** 2) / farthest


def hoop_in_a_sphere(draw: Draw) -> Problem:
    """A hoop of wire, by rings of charge inside it, each with its Kelvin image in the wall.

    The charges are fitted to a potential of 1 on the wire. By the maximum principle, the misfit there bounds
    the error everywhere.
    """
    problem = Problem(draw)
    wall = draw.size()
    distance = wall * draw.uniform(0.1, 0.9)
    latitude = draw.uniform(-1.2, 1.2)
    hoop_r = distance * math.cos(latitude)
    hoop_z = distance * math.sin(latitude)
    room = min(hoop_r, wall - distance)
    wire = room * draw.decades(1e-3, 0.3)

    def round_wire(radius: float, angle: Numbers) -> tuple[Array, Array]:
        return hoop_r + radius * np.cos(angle), hoop_z + radius * np.sin(angle)

    ring_r, ring_z = round_wire(0.4 * wire, np.linspace(0, 2 * math.pi, 28, endpoint=False))
    inversion = wall**2 / (ring_r**2 + ring_z**2)

    def influence(radius: float, angle: Numbers) -> Array:
        r, z = (np.asarray(value)[..., None] for value in round_wire(radius, angle))
        images = np.sqrt(inversion) * ring_potential(r, z, inversion * ring_r, inversion * ring_z)
        return ring_potential(r, z, ring_r, ring_z) - images

    angles = np.linspace(0, 2 * math.pi, 120, endpoint=False)
    on_wire = influence(wire, angles)
    charges = np.linalg.lstsq(on_wire, np.ones_like(angles))[0]
    converged(np.abs(on_wire @ charges - 1).max(), 0, scale=0.01)

    def field(angle: Numbers) -> Numbers:
        step = 2e-4 * wire
        return (influence(wire - step, angle) - influence(wire + step, angle)) @ charges / (2 * step)

    nearest = angles[np.argmax(field(angles))]
    peak = -minimize_scalar(lambda angle: -field(angle), bounds=(nearest - 0.1, nearest + 0.1)).fun

    permittivity = draw_permittivity(draw)
    hoop = problem.circle(wire, hoop_r, hoop_z)
    problem.region("gap", problem.circle(wall) | {"holes": [hoop]}, permittivity=permittivity)
    capacitance = 4 * math.pi * epsilon_0 * permittivity * charges.sum()
    voltage = add_electrodes(draw, problem, hoop, problem.circle(wall), capacitance)
    reach = draw.decades(1.2 * wire, 0.9 * room)
    angle = draw.uniform(0, 2 * math.pi)
    point = problem.at(*map(float, round_wire(reach, angle)))
    problem.expect_potential("inside", point, voltage * float(influence(reach, angle) @ charges), voltage)
    problem.expect_peak("electric_field", voltage * peak)
    return problem


def bead_in_a_field(draw: Draw) -> Problem:
    """A dielectric bead or a void, inside a sphere whose potential is linear in z.

    The field is even in the bead, and outside it is an even field plus a dipole's. It peaks just outside the
    pole of a bead, and inside a void.
    """
    problem = Problem(draw)
    wall = draw.size()
    bead = wall * draw.decades(1e-3, 0.7)
    inner = draw.decades(1, 100)
    outer = draw.decades(1, 100)
    voltage = draw_voltage(draw)
    problem.region("host", problem.circle(wall), permittivity=outer)
    problem.region("bead", problem.circle(bead), permittivity=inner)
    potential = f"{voltage / problem.length(wall)} * z"
    problem.electrostatic("conductors", {"on": problem.circle(wall), "potential": potential})

    slope = voltage / wall * 3 * outer / (inner + 2 * outer - (inner - outer) * (bead / wall) ** 3)
    problem.expect_potential("inside", problem.at(bead / 2, bead / 2), slope * bead / 2, 2 * voltage)
    problem.expect_peak("electric_field", slope * max(1, inner / outer))
    return problem


def beam_in_a_pipe(draw: Draw) -> Problem:
    """A Gaussian space charge. With u = r^2 / 2σ^2, Gauss's law gives a field of λ (1 - exp(-u)) / (2 π ε r).

    Its integral from the axis to the wall is λ (γ + ln u + E1(u)) / (4 π ε).
    """
    problem = Problem(draw)
    wall = draw.size()
    deviation = wall * draw.decades(1e-4, 0.3)
    length = wall * draw.decades(0.1, 30)
    at_wall = (wall / deviation) ** 2 / 2
    voltage = draw_voltage(draw)
    line_charge = 4 * math.pi * epsilon_0 * voltage / (np.euler_gamma + math.log(at_wall) + exp1(at_wall))
    density = (
        f"{line_charge / (2 * math.pi * deviation**2)} * exp(-r^2 / (2 * {problem.length(deviation)}^2))"
    )
    problem.region("bore", problem.rectangle((0, wall), (0, length)), permittivity=1)
    problem.electrostatic("conductors", {"name": "wall", "on": {"r": problem.length(wall)}, "potential": 0})
    problem.electrostatic("charges", {"in": "bore", "density": density})

    peak = -minimize_scalar(lambda x: math.expm1(-(x**2) / 2) / x, bounds=(1, 2)).fun
    problem.expect_potential("on_axis", problem.at(0, length / 3), voltage, voltage)
    problem.expect_total("charge", {"charge": "wall"}, line_charge * length * math.expm1(-at_wall))
    problem.expect_peak("electric_field", peak * line_charge / (2 * math.pi * epsilon_0 * deviation))
    return problem


KINDS = [wire_in_a_pipe, ball_in_a_sphere, sleeved_wire, hoop_in_a_sphere, bead_in_a_field, beam_in_a_pipe]
