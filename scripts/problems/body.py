"""A stack of layers drawn as a model, with a load that varies along its near face as 1 + ripple * mode.

A place along the layers is a share from 0 to 1: of the width, or of the angle from the pole at +z. Every mode
is greatest, at 1, at place 0, and has a mean of zero.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np
from scipy.special import eval_legendre

from .problem import Array, Draw, Json, Problem
from .stack import Layer, Numbers, Shape, Stack


@dataclass(frozen=True)
class Body:
    problem: Problem
    stack: Stack
    # The extent of a slab or a tube along its layers.
    width: float
    # The number of half waves along the layers.
    waves: int
    ripple: float

    @property
    def round(self) -> bool:
        return self.stack.shape in ("ring", "sphere")

    @property
    def mode(self) -> float:
        return self.waves if self.round else self.waves * math.pi / self.width

    def mode_at(self, place: Numbers) -> Numbers:
        if self.stack.shape == "sphere":
            return eval_legendre(self.waves, np.cos(math.pi * place))
        return np.cos(self.waves * math.pi * place)

    def load_formula(self) -> str:
        wavenumber = self.mode * self.problem.metres
        match self.stack.shape:
            case "slab":
                mode = f"cos({wavenumber} * r)"
            case "tube":
                mode = f"cos({wavenumber} * z)"
            case "ring":
                mode = f"cos({self.waves} * atan2(r, z))"
            case "sphere":
                mode = cosine_polynomial(np.polynomial.legendre.leg2poly([0] * self.waves + [1]))
        return f"(1 + {self.ripple} * {mode})" if self.ripple else "1"

    def superpose(self, of_mode: Callable[[float], Numbers], place: Numbers) -> Numbers:
        """Adds the responses to the even part of the load and to its ripple."""
        return of_mode(0) + (self.ripple * of_mode(self.mode) * self.mode_at(place) if self.ripple else 0)

    def face(self, x: float) -> Json:
        if self.round:
            return self.problem.circle(x)
        return {"z" if self.stack.shape == "slab" else "r": self.problem.length(x)}

    def area(self, x: float) -> float:
        return {
            "slab": self.width * self.problem.depth,
            "tube": 2 * math.pi * x * self.width,
            "ring": 2 * math.pi * x * self.problem.depth,
            "sphere": 4 * math.pi * x**2,
        }[self.stack.shape]

    def at(self, x: float, place: float) -> Json:
        if self.round:
            return self.problem.at(x * math.sin(math.pi * place), x * math.cos(math.pi * place))
        along = place * self.width
        return self.problem.at(along, x) if self.stack.shape == "slab" else self.problem.at(x, along)


def cosine_polynomial(coefficients: Array) -> str:
    """The formula of a polynomial in the cosine of the angle from +z."""
    terms = [f"({value}) * (z / hypot(r, z))^{power}" for power, value in enumerate(coefficients) if value]
    return f"({' + '.join(terms)})"


def add_layers(problem: Problem, stack: Stack, width: float) -> None:
    """Adds a stack's regions and contacts to a model."""
    for index, (layer, edges) in enumerate(zip(stack.layers, pairwise(stack.edges), strict=True)):
        properties = {"conductivity": layer.conductivity}
        along = layer.conductivity * layer.anisotropy
        match stack.shape:
            case "slab":
                shape = problem.rectangle((0, width), edges)
                if layer.anisotropy != 1:
                    properties = {"conductivity": along, "axial_conductivity": layer.conductivity}
            case "tube":
                shape = problem.rectangle(edges, (0, width))
                if layer.anisotropy != 1:
                    properties["axial_conductivity"] = along
            case "ring" | "sphere":
                shape = problem.annulus(min(edges), max(edges))
        if layer.capacity:
            properties |= {"density": layer.capacity / 500, "specific_heat": 500}
        problem.region(f"layer{index}", shape, **properties)
        if layer.resistance:
            pair = [f"layer{index}", f"layer{index + 1}"]
            problem.thermal("contacts", {"between": pair, "resistance": layer.resistance})


def draw_layers(draw: Draw, thicknesses: list[float], anisotropic: bool, transient: bool) -> list[Layer]:
    """Layers whose conductivities differ by up to 1000 times, some with contacts between them."""
    typical = draw.conductivity()
    layers = []
    for index, thickness in enumerate(thicknesses):
        conductivity = typical * draw.decades(0.03, 30)
        contact = index + 1 < len(thicknesses) and draw.chance(0.5)
        layers.append(
            Layer(
                conductivity,
                capacity=draw.capacity() if transient else 0,
                anisotropy=draw.decades(0.03, 30) if anisotropic and draw.chance(0.25) else 1,
                resistance=thickness / conductivity * draw.decades(0.01, 100) if contact else 0,
            )
        )
    return layers


def draw_far_film(draw: Draw, thicknesses: list[float], layers: list[Layer]) -> float:
    """A held face, or a film with a Biot number from 0.01 to 1000."""
    resistance = sum(t / layer.conductivity for t, layer in zip(thicknesses, layers, strict=True))
    return math.inf if draw.chance(0.4) else draw.decades(0.01, 1000) / resistance


def draw_body(draw: Draw, shape: Shape, count: int, transient: bool, ripple: float) -> Body:
    """A body of `count` layers with no condition on its outer faces yet."""
    is_round = shape in ("ring", "sphere")
    size = draw.size()
    thicknesses = [size * draw.decades(0.01 if is_round else 0.001, 1) for _ in range(count)]
    total = sum(thicknesses)
    layers = draw_layers(draw, thicknesses, anisotropic=not is_round, transient=transient)
    depths = [0.0, *accumulate(thicknesses)]

    solid = transient and shape != "slab" and draw.chance(0.5)
    bore = 0 if solid or shape == "slab" else size * draw.decades(0.01 if is_round else 0.001, 2)
    if solid or (shape != "slab" and draw.chance(0.5)):
        edges = [bore + (total - depth) for depth in depths]
    else:
        edges = [bore + depth for depth in depths]

    stack = Stack(shape, edges, layers, 0 if solid else draw_far_film(draw, thicknesses, layers))
    problem = Problem(draw, planar=shape in ("slab", "ring"))
    width = total * draw.decades(0.1, 100)
    add_layers(problem, stack, width)
    return Body(problem, stack, width, waves=draw.randint(1, 5), ripple=ripple)
