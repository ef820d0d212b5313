"""The heat that leaves a convex, grey, isothermal cavity, from the radiosity equation.

Nothing casts a shadow in a convex cavity, so the exchange between two bands of its wall is exact: it is a
second difference of the exchange between the discs that span their ends, or in a plane of Hottel's crossed
strings. Radiosity is even on each band. The error falls as the bands' width squared, and is extrapolated away.
"""

import math
from itertools import pairwise

import numpy as np

from .problem import REFERENCE_ERROR, Array, converged

Point = tuple[float, float]


def effective_area(outline: list[Point], opening: int, emissivity: float, planar: bool) -> float:
    """The black area, per depth if planar, that would radiate as much.

    `outline` runs from axis to axis with z never turning back, or once round a planar cavity. The side that
    starts at corner `opening` is open.
    """
    areas = [on_bands(outline, opening, emissivity, planar, count) for count in (40, 80, 160)]
    for count in (320, 640):
        areas.append(on_bands(outline, opening, emissivity, planar, count))
        second = areas[1:] + np.diff(areas) / 3
        fourth = second[1:] + np.diff(second) / 15
        if math.isclose(fourth[-1], fourth[-2], rel_tol=REFERENCE_ERROR):
            break
    return converged(fourth[-1], fourth[-2], fourth[-1])


def on_bands(outline: list[Point], opening: int, emissivity: float, planar: bool, count: int) -> float:
    """The effective area with `count` bands on each side of the outline."""
    # The bands shrink towards the corners, where the radiosity changes fastest.
    even = np.linspace(0, 1, count + 1)[1:, None]
    shares = even**2 / (even**2 + (1 - even) ** 2)
    corners = np.array(outline)
    pieces = [corners[:1]]
    for side, (start, stop) in enumerate(pairwise(corners)):
        pieces.append(stop[None] if side == opening else start + shares * (stop - start))
    exchange, areas = _exchange(np.concatenate(pieces), planar)

    mouth = opening * count
    reflectivity = np.full(len(areas), 1 - emissivity)
    reflectivity[mouth] = 0
    emission = emissivity * areas
    emission[mouth] = 0
    radiosity = np.linalg.solve(np.diag(areas) - reflectivity[:, None] * exchange, emission)
    return float(exchange[mouth] @ radiosity)


def _exchange(nodes: Array, planar: bool) -> tuple[Array, Array]:
    """Area times view factor for each pair of bands between the nodes, and the bands' areas."""
    r, z = nodes.T
    nearest = np.hypot(r[:, None] - r, z[:, None] - z)
    widths = np.diagonal(nearest, 1)
    if planar:
        areas = widths
        spans = -nearest / 2
    else:
        areas = math.pi * (r[1:] + r[:-1]) * widths
        farthest = np.hypot(r[:, None] + r, z[:, None] - z)
        # Two coaxial discs exchange π (farthest - nearest)^2 / 4, here in a form that loses no digits.
        sums = farthest + nearest
        spans = math.pi * (2 * np.outer(r, r) / np.where(sums > 0, sums, 1)) ** 2
    exchange = -np.diff(np.diff(spans, axis=0), axis=1)
    np.fill_diagonal(exchange, 0)
    np.fill_diagonal(exchange, areas - exchange.sum(axis=1))
    return exchange, areas
