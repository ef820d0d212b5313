"""Write the saturation tables that axitherm-sizing builds in.

Run `python scripts/fluid_tables.py` with CoolProp installed (`pip install coolprop`).
"""

from importlib.metadata import version
from pathlib import Path

from CoolProp import CoolProp  # type: ignore[import-not-found, unused-ignore]

FOLDER = Path(__file__).resolve().parent.parent / "crates/axitherm-sizing/data"

# CoolProp's name, and the range in Celsius. Each stops short of the critical
# point, where interpolation fails.
FLUIDS = {
    "water": ("Water", [0.01, *range(2, 351, 2)]),
    "methanol": ("Methanol", list(range(-80, 221, 2))),
    "ethanol": ("Ethanol", list(range(-50, 221, 2))),
}

HEADER = (
    "temperature_K,pressure,liquid_density,vapour_density,liquid_viscosity,"
    "vapour_viscosity,surface_tension,latent_heat,liquid_specific_heat,"
    "liquid_conductivity"
)


def saturated(fluid: str, kelvin: float) -> list[float]:
    """One row of a table, in SI."""
    liquid = CoolProp.AbstractState("HEOS", fluid)
    vapour = CoolProp.AbstractState("HEOS", fluid)
    liquid.update(CoolProp.QT_INPUTS, 0, kelvin)
    vapour.update(CoolProp.QT_INPUTS, 1, kelvin)
    return [
        kelvin,
        liquid.p(),
        liquid.rhomass(),
        vapour.rhomass(),
        liquid.viscosity(),
        vapour.viscosity(),
        liquid.surface_tension(),
        vapour.hmass() - liquid.hmass(),
        liquid.cpmass(),
        liquid.conductivity(),
    ]


def main() -> None:
    for name, (fluid, temperatures) in FLUIDS.items():
        source = f"CoolProp {version('coolprop')} (MIT), by scripts/fluid_tables.py"
        lines = [f"# Saturated {name} in SI, from {source}", HEADER]
        for celsius in temperatures:
            row = saturated(fluid, celsius + 273.15)
            lines.append(",".join(f"{value:.6g}" for value in row))
        (FOLDER / f"{name}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
