"""Laplace's equation between a cylinder or sphere at 1 and a larger one round it at 0, by images.

The outer one is centred on the origin, and the inner one on z = offset. The gradient is greatest on the inner
one, where the gap is narrowest.
"""

import math
from dataclasses import dataclass
from functools import cached_property

from .problem import Draw, Json, Problem


@dataclass(frozen=True)
class Eccentric:
    planar: bool
    inner: float
    outer: float
    offset: float

    @staticmethod
    def draw(draw: Draw, planar: bool, smallest: float) -> "Eccentric":
        """`smallest` is the least ratio of the radii."""
        outer = draw.size()
        inner = outer * draw.decades(smallest, 0.8)
        gap = (outer - inner) * draw.decades(0.02, 0.95)
        return Eccentric(planar, inner, outer, outer - inner - gap)

    def inner_face(self, problem: Problem) -> Json:
        return problem.circle(self.inner, z=self.offset)

    def outer_face(self, problem: Problem) -> Json:
        return problem.circle(self.outer)

    def shape(self, problem: Problem) -> Json:
        return self.outer_face(problem) | {"holes": [self.inner_face(problem)]}

    def draw_point(self, draw: Draw) -> tuple[float, float]:
        """A point between the two, more often near the inner one."""
        angle = draw.uniform(0, math.pi)
        reach = math.sqrt(self.outer**2 - (self.offset * math.sin(angle)) ** 2) - self.offset * math.cos(
            angle
        )
        distance = self.inner * (reach / self.inner) ** draw.uniform(0.05, 0.9)
        return distance * math.sin(angle), self.offset + distance * math.cos(angle)

    def potential(self, r: float, z: float) -> float:
        if self.planar:
            return self._line_pair(r, z) / self._line_pair(self.inner, self.offset)
        return sum(charge / math.hypot(r, z - place) for charge, place in self._point_charges)

    def shape_factor(self, depth: float) -> float:
        """The flow for a unit coefficient."""
        if self.planar:
            return 2 * math.pi * depth / self._line_pair(self.inner, self.offset)
        return 4 * math.pi * sum(charge for charge, place in self._point_charges if place < self.outer)

    def peak_gradient(self) -> float:
        z = self.offset + self.inner
        if self.planar:
            inside, outside = self._foci
            return (1 / (z - inside) + 1 / (outside - z)) / self._line_pair(self.inner, self.offset)
        return sum(charge / ((z - place) * abs(z - place)) for charge, place in self._point_charges)

    @cached_property
    def _foci(self) -> tuple[float, float]:
        """The two points that are each other's image in both circles."""
        middle = (self.outer**2 + self.offset**2 - self.inner**2) / (2 * self.offset)
        outside = middle + math.sqrt(middle**2 - self.outer**2)
        return self.outer**2 / outside, outside

    def _line_pair(self, r: float, z: float) -> float:
        """The potential of opposite line charges at the foci, which is 0 on the outer circle."""
        inside, outside = self._foci
        return math.log(math.hypot(r, z - outside) / math.hypot(r, z - inside) * self.outer / outside)

    @cached_property
    def _point_charges(self) -> list[tuple[float, float]]:
        """Kelvin's images, as charge and z: one at the inner centre, reflected in each sphere in turn."""
        charges = []
        charge = self.inner
        place = self.offset
        while charge > 1e-15 * self.inner:
            image = -charge * self.outer / place
            image_place = self.outer**2 / place
            charges += [(charge, place), (image, image_place)]
            charge = -image * self.inner / (image_place - self.offset)
            place = self.offset + self.inner**2 / (image_place - self.offset)
        return charges
