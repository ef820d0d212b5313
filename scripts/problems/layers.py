"""Steady walls and pipes of several layers, with contacts, films and anisotropy, under a rippled load.

The answer is the sum of two modes of `stack`: the even one and the ripple.
"""

import math

import numpy as np

from .body import draw_body
from .problem import Draw, Problem
from .stack import Numbers, Shape


def steady_layers(draw: Draw, shape: Shape, count: int) -> Problem:
    """The near face has a flux, a film or a held temperature. The far face has a film or is held."""
    body = draw_body(draw, shape, count, transient=False, ripple=draw.uniform(0.2, 1))
    problem = body.problem
    stack = body.stack
    near = stack.edges[0]
    far = stack.edges[-1]
    conductance = stack.response(near, math.inf).flux
    film = draw.choice([None, math.inf, conductance * draw.decades(0.01, 1000)])

    def unit_rise(x: float, place: Numbers) -> Numbers:
        return body.superpose(lambda mode: stack.response(x, film, mode).temperature, place)

    cold = draw.cold()
    rise = draw.rise()
    load = rise / unit_rise(near, 0)
    problem.film("sink", body.face(far), stack.far_film, cold)
    if film is None:
        problem.thermal("fluxes", {"on": body.face(near), "value": f"{load} * {body.load_formula()}"})
    else:
        ambient = f"{problem.temperature(cold)} + {load} * {body.load_formula()}"
        problem.film("source", body.face(near), film, ambient)

    span = rise - load * unit_rise(far, np.linspace(0, 1, 601)).min()
    problem.expect_temperature("hottest", {"max": "all"}, cold + rise, span)
    for index in range(count):
        x = stack.edges[index] + draw.uniform(0.05, 0.95) * (stack.edges[index + 1] - stack.edges[index])
        place = draw.random()
        problem.expect_temperature(
            f"inside{index}", body.at(x, place), cold + load * unit_rise(x, place), span
        )

    flow = load * stack.response(far, film).flux * body.area(far)
    problem.expect_total("flow", {"heat": body.face(far)}, flow)
    if not body.round:
        # Unlike the whole flow, that under the first crest does not follow from the balance of heat.
        share = draw.uniform(0.2, 0.5) / body.waves
        mean_mode = np.sinc(body.waves * share)
        ripple = load * body.ripple * stack.response(far, film, body.mode).flux * body.area(far)
        strip = body.face(far) | {"r" if shape == "slab" else "z": problem.lengths(0, share * body.width)}
        problem.expect_total("strip_flow", {"heat": strip}, share * (flow + ripple * mean_mode))
    return problem


def wall(draw: Draw) -> Problem:
    return steady_layers(draw, "slab", draw.randint(1, 4))


def pipe(draw: Draw) -> Problem:
    return steady_layers(draw, "tube", draw.randint(1, 4))


KINDS = [wall, pipe]
