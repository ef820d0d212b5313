"""Steady spheres and cylinders drawn with arcs: layered ones as in `layers`, and those of `eccentric`."""

from .eccentric import Eccentric
from .layers import steady_layers
from .problem import Draw, Problem


def layered_sphere(draw: Draw) -> Problem:
    return steady_layers(draw, "sphere", draw.randint(1, 3))


def layered_ring(draw: Draw) -> Problem:
    return steady_layers(draw, "ring", draw.randint(1, 3))


def eccentric_shell(draw: Draw) -> Problem:
    """Both faces are held."""
    shell = Eccentric.draw(draw, planar=draw.chance(0.5), smallest=1e-3)
    problem = Problem(draw, shell.planar)
    conductivity = draw.conductivity()
    cold = draw.cold()
    rise = draw.rise()
    problem.region("shell", shell.shape(problem), conductivity=conductivity)
    problem.hold("bore", shell.inner_face(problem), cold + rise)
    problem.hold("rim", shell.outer_face(problem), cold)

    point = shell.draw_point(draw)
    problem.expect_temperature("inside", problem.at(*point), cold + rise * shell.potential(*point), rise)
    problem.expect_total(
        "flow", {"condition": "bore"}, conductivity * rise * shell.shape_factor(problem.depth)
    )
    problem.expect_peak("heat_flux", conductivity * rise * shell.peak_gradient())
    return problem


KINDS = [layered_sphere, layered_ring, eccentric_shell]
