"""Seeded problems with exact answers, for measuring the solver's errors and its estimates of them.

A family is a module with a list `KINDS` of functions, each of which draws one problem. The modules `stack`,
`body`, `eccentric`, `radiosity` and `waveforms` hold the solutions that several kinds share.
"""

from . import cavities, fins, kirchhoff, layers, pulses, quenches, shells, spots, wires
from .problem import Draw, Problem

FAMILIES = {
    "layers": layers.KINDS,
    "shells": shells.KINDS,
    "fins": fins.KINDS,
    "spots": spots.KINDS,
    "pulses": pulses.KINDS,
    "quenches": quenches.KINDS,
    "wires": wires.KINDS,
    "cavities": cavities.KINDS,
    "kirchhoff": kirchhoff.KINDS,
}


def family_of(index: int) -> str:
    """The families take turns, so that any run of indices is a fair slice."""
    return list(FAMILIES)[index % len(FAMILIES)]


def generate(seed: int, index: int) -> Problem:
    """Draws a problem, which depends on nothing but the two arguments."""
    kinds = FAMILIES[family_of(index)]
    kind = kinds[index // len(FAMILIES) % len(kinds)]
    problem = kind(Draw(f"{seed}/{index}"))
    problem.model["title"] = kind.__name__.replace("_", " ")
    return problem
