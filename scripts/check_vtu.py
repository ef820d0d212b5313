"""Reads axitherm's .vtu files back with VTK and with meshio, and compares them with closed forms.

Usage: check_vtu.py PATH_TO_AXITHERM
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import meshio
import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkPolyData
from vtkmodules.vtkFiltersCore import vtkProbeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

CELL_TYPES = {
    ("quads", False): ("quad8", 23),
    ("triangles", False): ("triangle6", 22),
    ("quads", True): ("quad", 9),
    ("triangles", True): ("triangle", 5),
}


def model(elements: str) -> dict[str, Any]:
    """A heated bar on a cooled one, through a contact. The exact field is quadratic."""
    return {
        "format": 1,
        "units": {"length": "mm", "temperature": "C"},
        "materials": {"a <&> b": {"conductivity": 50}, "steel": {"conductivity": 20}},
        "regions": [
            {"name": "hot", "material": "a <&> b", "rectangle": {"r": [0, 50], "z": [0, 100]}},
            {"name": "cold", "material": "steel", "rectangle": {"r": [0, 50], "z": [100, 200]}},
        ],
        # Enough nodes for several compressed blocks.
        "mesh": {"size": 1.2, "elements": elements},
        "thermal": {
            "sources": [{"in": "hot", "density": 1e5}],
            "contacts": [{"between": ["hot", "cold"], "conductance": 1000}],
            "temperatures": [{"on": {"z": 200}, "value": 20}],
        },
    }


def exact(z: NDArray[np.float64], hot: NDArray[np.bool_]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Temperature and axial heat flux at z, in mm."""
    return np.where(hot, 90 - z**2 / 1000, 120 - z / 2), np.where(hot, 100 * z, 1e4)


def probe(grid: Any, places: NDArray[np.float64]) -> NDArray[np.float64]:
    """The temperature as VTK interpolates it, which is right only if the cells' node order is."""
    points, cloud, sampler = vtkPoints(), vtkPolyData(), vtkProbeFilter()
    points.SetData(numpy_to_vtk(places, deep=True))
    cloud.SetPoints(points)
    sampler.SetInputData(cloud)
    sampler.SetSourceData(grid)
    sampler.Update()
    return np.asarray(vtk_to_numpy(sampler.GetOutput().GetPointData().GetArray("temperature")))


def check(binary: Path, folder: Path, elements: str, linear: bool) -> None:
    (folder / "bars.json").write_text(json.dumps(model(elements)))
    command = [str(binary), "solve", "bars.json", "--json", *(["--linear-cells"] if linear else [])]
    summary = json.loads(subprocess.run(command, cwd=folder, check=True, capture_output=True).stdout)
    path = folder / "out" / "bars.vtu"
    assert b"vtkZLibDataCompressor" in path.read_bytes()[:400]

    mesh = meshio.read(path)
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid = reader.GetOutput()

    name, code = CELL_TYPES[elements, linear]
    (block,) = mesh.cells
    assert block.type == name
    assert {grid.GetCellType(cell) for cell in range(grid.GetNumberOfCells())} == {code}
    assert len(block.data) == summary["mesh"]["elements"] * (4 if linear else 1)
    assert linear or len(mesh.points) == summary["mesh"]["nodes"]
    assert_array_equal(vtk_to_numpy(grid.GetPoints().GetData()), mesh.points)
    for field in ("temperature", "heat_flux"):
        assert_array_equal(vtk_to_numpy(grid.GetPointData().GetArray(field)), mesh.point_data[field])
    for field in ("region", "material"):
        assert_array_equal(vtk_to_numpy(grid.GetCellData().GetArray(field)), mesh.cell_data[field][0])
    assert grid.GetFieldData().GetArray("material: a <&> b").GetValue(0) == 0

    # Each node takes the value of its own side of the contact, so the jump of 10 K stays sharp.
    hot = np.zeros(len(mesh.points), dtype=bool)
    hot[block.data[mesh.cell_data["region"][0] == 0]] = True
    temperature, flux = exact(mesh.points[:, 1], hot)
    assert_allclose(mesh.point_data["temperature"], temperature, atol=1e-7)
    assert_allclose(mesh.point_data["heat_flux"], np.outer(flux, [0, 1, 0]), atol=1e-2)
    assert_allclose(mesh.point_data["temperature"].max(), summary["regions"]["hot"]["max"], atol=1e-7)

    places = np.random.default_rng(1).uniform([0, 0, 0], [50, 200, 0], (200, 3))
    assert_allclose(probe(grid, places), exact(places[:, 1], places[:, 1] < 100)[0], atol=2e-4)


def main() -> None:
    binary = Path(sys.argv[1]).resolve()
    for elements, linear in CELL_TYPES:
        with tempfile.TemporaryDirectory() as folder:
            check(binary, Path(folder), elements, linear)
        print(f"VTK and meshio read {CELL_TYPES[elements, linear][0]} cells correctly")


if __name__ == "__main__":
    main()
