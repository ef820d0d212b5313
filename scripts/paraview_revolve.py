"""Revolve an axitherm result about its axis in ParaView, and save a picture.

    pvpython scripts/paraview_revolve.py out/collimator.vtu

See docs/how-to/paraview.md.
"""

from __future__ import annotations

import argparse
import math
import sys
from pathlib import Path
from typing import Any

try:
    from paraview import simple as pv  # type: ignore[import-not-found]
except ImportError:
    sys.exit("error: ParaView's Python modules are missing; run this with pvpython")

INK = [0.12, 0.14, 0.19]
TITLES = {
    "temperature": "Temperature",
    "heat_flux": "Heat flux (W/m²)",
    "potential": "Potential (V)",
    "electric_field": "Electric field (V/m)",
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("result", type=Path, help="a .vtu file or a .pvd series")
    add("--out", type=Path, help="the picture (default: RESULT-3d.png)")
    add("--field", help="the array to show (default: temperature or potential)")
    add("--angle", type=float, default=270, help="degrees to revolve (default: 270)")
    add("--time", type=float, help="the time in a series (default: the last)")
    add("--hide", type=int, nargs="+", default=[], metavar="ID", help="regions to omit")
    add("--size", type=int, nargs=2, default=[1600, 1000], metavar=("W", "H"))
    add("--state", type=Path, help="also save a .pvsm file to open in ParaView")
    arguments = parser.parse_args()
    if arguments.result.suffix.lower() not in (".vtu", ".pvd"):
        parser.error(f"{arguments.result} is not a .vtu or .pvd file")
    if not arguments.result.is_file():
        parser.error(f"{arguments.result}: no such file")
    if not 0 < arguments.angle <= 360:
        parser.error("--angle must be above 0 and at most 360")
    if not all(100 <= side <= 8192 for side in arguments.size):
        parser.error("--size must be from 100 to 8192 pixels each way")
    if arguments.out is None:
        arguments.out = arguments.result.with_name(f"{arguments.result.stem}-3d.png")
    if arguments.out.suffix.lower() not in (".png", ".jpg", ".jpeg", ".tif", ".tiff"):
        parser.error("--out must end in .png, .jpg or .tif")
    return arguments


def open_result(path: Path, wanted_time: float | None) -> tuple[Any, float]:
    """The reader, loaded at the stored time nearest to the one wanted."""
    read = pv.PVDReader if path.suffix.lower() == ".pvd" else pv.XMLUnstructuredGridReader
    reader = read(FileName=str(path.resolve()))
    stored = reader.TimestepValues
    times = [stored] if isinstance(stored, float) else list(stored or [0.0])
    target = times[-1] if wanted_time is None else wanted_time
    time = min(times, key=lambda time: abs(time - target))
    reader.UpdatePipeline(time)
    if reader.GetDataInformation().GetNumberOfCells() == 0:
        sys.exit(f"error: {path} holds no cells that ParaView can read")
    return reader, time


def choose_field(reader: Any, wanted: str | None) -> tuple[str, str]:
    """Where the array lives, and its name."""
    places = dict.fromkeys(reader.CellData.keys(), "CELLS")
    places.update(dict.fromkeys(reader.PointData.keys(), "POINTS"))
    for name in [wanted] if wanted else ["temperature", "potential", "region"]:
        if name in places:
            return places[name], name
    sys.exit(f"error: choose a --field from: {', '.join(places)}")


def without_region(source: Any, region: int) -> Any:
    return pv.Threshold(
        Input=source,
        Scalars=["CELLS", "region"],
        LowerThreshold=region,
        UpperThreshold=region,
        Invert=1,
    )


def revolve(source: Any, angle: float) -> tuple[Any, list[Any]]:
    """The skin of the solid of revolution about z, and its cut faces."""
    # Results have their axis along y, and the extrusion turns about z.
    upright = pv.Transform(Input=source)
    upright.Transform.Rotate = [90, 0, 0]
    section = pv.ExtractSurface(Input=upright, NonlinearSubdivisionLevel=2)
    # Sweeping the outline alone keeps the cost low on a fine mesh.
    outline = pv.FeatureEdges(Input=section, FeatureEdges=0, NonManifoldEdges=0)
    swept = pv.RotationalExtrusion(Input=outline, Angle=angle, Resolution=math.ceil(angle / 2), Capping=0)
    skin = pv.GenerateSurfaceNormals(Input=swept, FeatureAngle=20)
    turned = pv.Transform(Input=section)
    turned.Transform.Rotate = [0, 0, angle]
    return skin, [section, turned] if angle < 360 else []


def show_key(view: Any, colours: Any, name: str) -> None:
    key = pv.GetScalarBar(colours, view)
    key.Title, key.ComponentTitle = TITLES.get(name, name), ""
    key.TitleColor = key.LabelColor = INK
    key.TitleFontSize = key.LabelFontSize = max(10, view.ViewSize[1] // 45)
    key.AutoOrient, key.Orientation = 0, "Horizontal"
    key.WindowLocation, key.ScalarBarLength = "Lower Center", 0.5
    key.AutomaticLabelFormat = 0
    key.LabelFormat = key.RangeLabelFormat = "%.4g"
    key.Visibility = 1


def aim_camera(view: Any, angle: float, section_bounds: list[float]) -> None:
    """Looks into the cut-away, with the axis running from left to right."""
    _, radius, start, end, _, _ = section_bounds
    opening, tilt = math.radians((angle + 360) / 2 + 8), math.radians(24)
    across = (end - start) * math.cos(tilt) + 2 * radius * math.sin(tilt)
    half_height = max(1.3 * radius, 0.55 * across * view.ViewSize[1] / view.ViewSize[0])
    up = [math.sin(opening), -math.cos(opening), 0]
    # The model sits a little high, clear of the colour key.
    focus = [
        -0.12 * half_height * up[0],
        -0.12 * half_height * up[1],
        (start + end) / 2,
    ]
    back = [math.cos(opening), math.sin(opening), -math.tan(tilt)]
    view.CameraParallelProjection, view.CameraParallelScale = 1, half_height
    view.CameraViewUp, view.CameraFocalPoint = up, focus
    view.CameraPosition = [focus[i] + 3 * across * back[i] for i in range(3)]
    view.CenterOfRotation = [0, 0, focus[2]]


def main() -> None:
    arguments = parse_arguments()
    source, time = open_result(arguments.result, arguments.time)
    place, name = choose_field(source, arguments.field)
    for region in arguments.hide:
        source = without_region(source, region)
    source.UpdatePipeline(time)
    if source.GetDataInformation().GetNumberOfCells() == 0:
        sys.exit("error: --hide leaves nothing to show")
    array = (source.PointData if place == "POINTS" else source.CellData)[name]
    low, high = array.GetRange(-1 if array.GetNumberOfComponents() > 1 else 0)

    view = pv.GetActiveViewOrCreate("RenderView")
    pv.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    pv.GetAnimationScene().AnimationTime = view.ViewTime = time
    view.ViewSize, view.OrientationAxesVisibility = arguments.size, 0
    view.UseColorPaletteForBackground, view.Background = 0, [1, 1, 1]
    skin, cuts = revolve(source, arguments.angle)
    for part in [skin, *cuts]:
        display = pv.Show(part, view)
        pv.ColorBy(display, (place, name))
        # Cut faces are unlit, so that their colours match the key.
        display.Ambient, display.Diffuse = (0.5, 0.55) if part is skin else (1, 0)
    for cut in cuts:
        edges = pv.Show(pv.FeatureEdges(Input=cut, FeatureEdges=0), view)
        edges.ColorArrayName = ["POINTS", ""]
        edges.AmbientColor = edges.DiffuseColor = [0.85, 0.85, 0.9]
        edges.LineWidth = 1.5
    colours = pv.GetColorTransferFunction(name)
    colours.ApplyPreset("Plasma (matplotlib)" if name == "temperature" else "Viridis (matplotlib)")
    colours.AutomaticRescaleRangeMode = "Never"
    colours.RescaleTransferFunction(low, high)
    show_key(view, colours, name)
    pv.Render(view)
    aim_camera(view, arguments.angle, source.GetDataInformation().GetBounds())

    arguments.out.parent.mkdir(parents=True, exist_ok=True)
    if not pv.SaveScreenshot(str(arguments.out), view, ImageResolution=arguments.size):
        sys.exit(f"error: cannot write {arguments.out}")
    if arguments.state:
        arguments.state.parent.mkdir(parents=True, exist_ok=True)
        pv.SaveState(str(arguments.state))
    print(f"wrote {arguments.out}: {name} from {low:.6g} to {high:.6g}")


if __name__ == "__main__":
    main()
