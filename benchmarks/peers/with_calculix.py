"""The bonded collimator in CalculiX, with cavity radiation, on the mesh that `axitherm mesh` wrote.

Takes that .msh file, and a file with the output of `axitherm materials --json`.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import meshio
import numpy as np

MATERIALS = {
    "absorber": "graphite-edm3",
    "beam": "graphite-edm3",
    "back_ring": "graphite-edm3",
    "front_ring": "graphite-edm3",
    "insulator": "boron-nitride",
    "washers": "aisi316",
    "block": "copper",
    "tube": "al5083",
}
# CalculiX takes one emissivity for a face; these are the tables' values at the parts' temperatures.
EMISSIVITIES = {
    "graphite-edm3": 0.833,
    "boron-nitride": 0.8,
    "aisi316": 0.3,
    "copper": 0.0302,
    "al5083": 0.06,
}
PEAKS = {"graphite_max": "beam", "bn_max": "insulator", "copper_max": "block", "tube_max": "tube"}
SOURCE = 2000 / (np.pi * (0.025**2 - 0.0195**2) * 0.00975)


def group(mesh: Any, name: str) -> Any:
    blocks = zip(mesh.cells, mesh.cell_sets[name], strict=True)
    return np.concatenate([block.data[members] for block, members in blocks if len(members)])


def deck(mesh: Any, materials: dict[str, Any]) -> Iterator[str]:
    yield "*NODE, NSET=NALL"
    yield from (f"{node}, {r * 1e-3:.9e}, {z * 1e-3:.9e}" for node, (r, z, _) in enumerate(mesh.points, 1))
    faces: dict[int, tuple[int, int, str]] = {}
    number = 0
    for region, material in MATERIALS.items():
        yield f"*ELEMENT, TYPE=CAX8, ELSET={region}"
        for nodes in group(mesh, region):
            number += 1
            faces |= {middle: (number, side, material) for side, middle in enumerate(nodes[4:], 1)}
            yield ", ".join(map(str, [number, *(nodes + 1)]))
    for region, material in MATERIALS.items():
        k, axial = materials[material]["conductivity"], materials[material].get("axial_conductivity")
        yield f"*MATERIAL, NAME={region}"
        yield f"*CONDUCTIVITY, TYPE=ORTHO\n{k}, {axial}, {k}" if axial else "*CONDUCTIVITY"
        yield from (f"{value}, {temperature}" for temperature, value in ([] if axial else k))
        yield f"*SOLID SECTION, ELSET={region}, MATERIAL={region}"
    yield "*PHYSICAL CONSTANTS, ABSOLUTE ZERO=-273.15, STEFAN BOLTZMANN=5.670374E-8"
    yield "*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, 300"
    yield f"*STEP\n*HEAT TRANSFER, STEADY STATE\n1, 1\n*DFLUX\nbeam, BF, {SOURCE:.9e}\n*BOUNDARY"
    yield from (f"{node + 1}, 11, 11, 50" for node in np.unique(group(mesh, "water")))
    yield "*FILM"
    yield from ("{}, F{}, 25, 10".format(*faces[line[2]]) for line in group(mesh, "air"))
    yield "*RADIATE"
    for element, side, material in (faces[line[2]] for line in group(mesh, "vacuum")):
        yield f"{element}, R{side}CR, 25, {EMISSIVITIES[material]}"
    yield "*NODE PRINT, NSET=NALL\nNT\n*END STEP\n"


def main() -> None:
    mesh = meshio.read(sys.argv[1], "gmsh")
    materials = json.loads(Path(sys.argv[2]).read_text(encoding="utf-8"))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.inp").write_text("\n".join(deck(mesh, materials)))
        environment = os.environ | {"OMP_NUM_THREADS": str(os.cpu_count())}
        start = time.perf_counter()
        subprocess.run(["ccx", "job"], cwd=folder, env=environment, check=True, stdout=sys.stderr)
        seconds = time.perf_counter() - start
        rows = [line.split() for line in Path(folder, "job.dat").read_text().splitlines()]
    temperature = {int(row[0]) - 1: float(row[1]) for row in rows if len(row) == 2}
    outputs = {name: max(temperature[n] for n in group(mesh, region).flat) for name, region in PEAKS.items()}
    print(json.dumps({"outputs": outputs, "mesh": {"nodes": len(mesh.points)}, "seconds": seconds}))


if __name__ == "__main__":
    main()
