"""Pin, straight and annular fins in two dimensions, with one film on the sides and the tip.

Across a fin of radius or half thickness a, the modes are J0(μ r / a) with μ J1(μ) = Bi J0(μ), or cos(μ y / a)
with μ sin μ = Bi cos μ. The base's even load is expanded in them, and each decays along the fin as in
`stack`. The slowest series, the flow through a held base, has terms in Bi^2 / μ^3.
"""

import math
from typing import Literal

import numpy as np
from scipy.special import j0, j1

from .problem import Array, Draw, Problem, converged
from .stack import Layer, Stack

TERMS = 6000


class CrossSection:
    """The modes across a fin, with the coefficients that sum them to 1 and the mean of each."""

    def __init__(self, is_pin: bool, biot: float) -> None:
        self.even = j0 if is_pin else np.cos
        odd = j1 if is_pin else np.sin
        # There is one root in each interval of π, and the residual's sign at its start alternates.
        low = math.pi * np.arange(TERMS)
        sign = (-1.0) ** np.arange(TERMS)
        for halvings in range(1, 56):
            middle = low + math.pi / 2**halvings
            low = np.where(sign * (middle * odd(middle) - biot * self.even(middle)) < 0, middle, low)
        self.roots = low
        if is_pin:
            self.means = 2 * j1(low) / low
            self.coefficients = self.means / (j0(low) ** 2 + j1(low) ** 2)
        else:
            self.means = np.sin(low) / low
            self.coefficients = 2 * np.sin(low) / (low + np.sin(low) * np.cos(low))

    def total(self, amplitudes: Array, scale: float | None = None) -> float:
        terms = self.coefficients * amplitudes
        return converged(terms.sum(), terms[: TERMS // 2].sum(), scale or terms.sum())


def fin(draw: Draw, form: Literal["pin", "straight", "annular"]) -> Problem:
    problem = Problem(draw, planar=form == "straight")
    half = draw.size() / 30
    conductivity = draw.conductivity()
    biot = draw.decades(1e-5, 8)
    h = biot * conductivity / half
    decay_length = half / math.sqrt(biot)
    length = min(max(decay_length * draw.decades(0.3, 300), 2 * half), 3000 * half)
    base = length * draw.decades(1e-3, 10) if form == "annular" else 0

    if form == "pin":
        shape = problem.rectangle((0, half), (0, length))
        base_face = {"z": 0.0}
        base_area = math.pi * half**2
    else:
        shape = problem.rectangle((base, base + length), (-half, half))
        base_face = {"r": problem.length(base)}
        base_area = 2 * half * (problem.depth if form == "straight" else 2 * math.pi * base)
    problem.region("fin", shape, conductivity=conductivity)

    section = CrossSection(form == "pin", biot)
    stack = Stack("tube" if form == "annular" else "slab", [base, base + length], [Layer(conductivity)], h)
    film = draw.choice([None, math.inf])
    modes = section.roots / half
    at_base = stack.response(base, film, modes)
    unit_peak = section.total(at_base.temperature) if film is None else 1.0
    cold = draw.cold()
    rise = draw.rise()
    load = rise / unit_peak

    def temperature(x: float, across: float) -> float:
        amplitudes = stack.response(x, film, modes).temperature * section.even(section.roots * across)
        return cold + load * section.total(amplitudes, unit_peak)

    coldest = temperature(base + length, 1)
    span = cold + rise - coldest
    problem.film("air", {"region": "fin", "except": base_face}, h, cold)
    if film is None:
        problem.thermal("fluxes", {"on": base_face, "power": load * base_area})
        problem.expect_temperature("hottest", {"max": "all"}, cold + rise, span)
    else:
        problem.hold("base", base_face, cold + rise)
        flow = load * base_area * section.total(at_base.flux * section.means)
        problem.expect_total("flow", {"condition": "base"}, flow)

    x = base + min(length, 2 * decay_length) * draw.uniform(0.1, 0.9)
    across = draw.random()
    point = problem.at(across * half, x) if form == "pin" else problem.at(x, across * half)
    problem.expect_temperature("inside", point, temperature(x, across), span)
    problem.expect_temperature("coldest", {"min": "all"}, coldest, span)
    return problem


def pin_fin(draw: Draw) -> Problem:
    return fin(draw, "pin")


def straight_fin(draw: Draw) -> Problem:
    return fin(draw, "straight")


def annular_fin(draw: Draw) -> Problem:
    return fin(draw, "annular")


KINDS = [pin_fin, straight_fin, annular_fin]
