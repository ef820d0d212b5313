"""Pulses of flux or of volume heating, in the forms of `waveforms`."""

import math

import numpy as np
from scipy.special import erfcx

from .body import draw_body
from .problem import Array, Draw, Problem, gauss_rule
from .stack import Shape
from .waveforms import OfTime, draw_waveform


def pulsed_layers(draw: Draw, shape: Shape) -> Problem:
    """A flux on a body of `stack`. A pulse heats from a 300th of the first layer to all of it."""
    ripple = draw.choice([0, draw.uniform(0.2, 1)])
    body = draw_body(draw, shape, draw.randint(1, 2), transient=True, ripple=ripple)
    problem = body.problem
    stack = body.stack
    near = stack.edges[0]
    thickness = stack.edges[1] - near
    heated_depth = abs(thickness) * draw.decades(0.003, 1)
    skin = stack.layers[0]
    waveform, end = draw_waveform(draw, heated_depth**2 * skin.capacity / skin.conductivity)

    def step_response(x: float, place: float) -> OfTime:
        return lambda t: body.superpose(lambda mode: stack.step_response(x, None, mode, t).temperature, place)

    cold = draw.cold()
    rise = draw.rise()
    flux = rise / waveform.peak(step_response(near, 0))
    load = waveform.load(draw, "value", flux, flux * body.area(near), body.load_formula())
    problem.thermal("fluxes", {"on": body.face(near)} | load)
    problem.film("sink", body.face(stack.edges[-1]), stack.far_film, cold)
    problem.transient(end, cold)

    x = near + math.copysign(heated_depth, thickness) * draw.uniform(0.1, 0.9)
    place = draw.random()
    inside = cold + flux * waveform.response(step_response(x, place), end)
    face = cold + flux * waveform.response(lambda t: stack.step_response(near, None, 0, t).temperature, end)
    problem.expect_temperature("hottest", {"max": "all", "when": "max"}, cold + rise, rise)
    problem.expect_temperature("coldest", {"min": "all", "when": "min"}, cold, rise)
    problem.expect_temperature("inside_at_end", body.at(x, place), inside, rise)
    problem.expect_temperature("face_at_end", {"mean": body.face(near)}, face, rise)
    return problem


def pulsed_beam(draw: Draw, absorbed_in_depth: bool) -> Problem:
    """A Gaussian beam on a body so large that it is a half-space, by Green's function.

    After a time t, with l^2 = α t, a Gaussian's variance has grown by 2 l^2. At the insulated face, heat laid
    on that face is left with a density of 1 / (l √π), and heat laid as exp(-z / d) / d with erfcx(l / d) / d.
    """
    problem = Problem(draw)
    deviation = draw.size() / 30
    conductivity = draw.conductivity()
    capacity = draw.capacity()
    diffusivity = conductivity / capacity
    heated_depth = deviation * draw.decades(0.01, 3)
    absorption_depth = heated_depth * draw.decades(0.1, 30) if absorbed_in_depth else 0
    waveform, end = draw_waveform(draw, heated_depth**2 / diffusivity)
    shares, weights = gauss_rule(np.append(0, 2.0 ** np.arange(-12, 1)), order=8)

    def step_response(r: float) -> OfTime:
        def integral(times: Array) -> Array:
            reach = np.sqrt(diffusivity * times)
            length = reach[:, None] * shares
            variance = deviation**2 + 2 * length**2
            across = deviation**2 / variance * np.exp(-(r**2) / (2 * variance))
            if absorbed_in_depth:
                down = erfcx(length / absorption_depth) / absorption_depth
            else:
                down = 1 / (length * math.sqrt(math.pi))
            return (across * down * 2 * length) @ weights * reach / conductivity

        return integral

    # The walls are seven deviations of the final spread away, or twenty depths of absorption.
    spread = math.sqrt(2 * diffusivity * end)
    radius = 7 * math.hypot(deviation, spread) * draw.decades(1, 5)
    height = (7 * spread + 20 * absorption_depth) * draw.decades(1, 5)
    block = problem.rectangle((0, radius), (0, height))
    problem.region("target", block, conductivity=conductivity, density=capacity / 500, specific_heat=500)

    cold = draw.cold()
    rise = draw.rise()
    flux = rise / waveform.peak(step_response(0))
    power = flux * 2 * math.pi * deviation**2
    shape = f"exp(-r^2 / (2 * {problem.length(deviation)}^2))"
    if absorbed_in_depth:
        shape += f" * exp(-z / {problem.length(absorption_depth)})"
        load = waveform.load(draw, "density", flux / absorption_depth, power, shape)
        problem.thermal("sources", {"in": "target"} | load)
    else:
        problem.thermal("fluxes", {"on": {"z": 0}} | waveform.load(draw, "value", flux, power, shape))
    problem.transient(end, cold)

    r = deviation * draw.uniform(0, 2)
    face = cold + flux * waveform.response(step_response(r), end)
    problem.expect_temperature("hottest", {"max": "all", "when": "max"}, cold + rise, rise)
    problem.expect_temperature("face_at_end", problem.at(r, 0), face, rise)
    return problem


def pulsed_slab(draw: Draw) -> Problem:
    return pulsed_layers(draw, "slab")


def pulsed_cylinder(draw: Draw) -> Problem:
    return pulsed_layers(draw, "tube")


def pulsed_round_body(draw: Draw) -> Problem:
    return pulsed_layers(draw, "sphere" if draw.chance(0.7) else "ring")


def beam_on_a_face(draw: Draw) -> Problem:
    return pulsed_beam(draw, absorbed_in_depth=False)


def beam_in_depth(draw: Draw) -> Problem:
    return pulsed_beam(draw, absorbed_in_depth=True)


KINDS = [pulsed_slab, pulsed_cylinder, pulsed_round_body, beam_on_a_face, beam_in_depth]
