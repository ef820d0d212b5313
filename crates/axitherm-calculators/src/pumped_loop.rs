//! The `loop` calculator.

use std::path::PathBuf;

use axitherm_files::InputError;
use axitherm_sizing::fluid::{Fluid, Saturated};
use axitherm_sizing::pumped_loop::{Evaporation, Loop, Operation};
use serde::Deserialize;

use crate::calculation::{Rows, Worksheet, celsius};
use crate::fluid;
use crate::input::{CalcResult, Description, Reader};

#[derive(Debug, clap::Args)]
pub struct Options {
    /// The loop, as in examples/calc/loop.json (mm, °C, all else SI)
    file: PathBuf,
    /// The heat into the evaporator, in place of the file's
    #[arg(long, value_name = "W")]
    power: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct OwnFluid {
    name: String,
    properties: Saturated,
}

fn take_fluid(description: &mut Description, read: Reader) -> Result<Fluid, InputError> {
    if description.peek("fluid").is_some_and(|fluid| fluid.is_object()) {
        let OwnFluid { name, properties } = description.take("fluid")?;
        return Fluid::constant(&name, properties)
            .map_err(|error| description.json.error_at(&["fluid".into()], error.to_string()));
    }
    let name: String = description.take("fluid")?;
    fluid::load(&name, &description.beside(&name), read).map_err(|error| match error.file() {
        Some(_) => error,
        None => description.json.error_at(&["fluid".into()], error),
    })
}

impl Options {
    pub(crate) fn evaluate(&self, read: Reader) -> CalcResult<Worksheet> {
        let mut description = Description::read(&self.file, read)?;
        let fluid = take_fluid(&mut description, read)?;
        let mut circuit: Loop = description.rest()?;
        circuit.power = self.power.unwrap_or(circuit.power);
        let operation = circuit.solve(&fluid).map_err(|error| description.locate(error))?;

        let mut sheet = Worksheet::default();
        overview(&mut sheet, &operation, circuit.bypass.is_some());
        sheet.say("Energy");
        let heart = &operation.evaporator;
        sheet.figure("balance.power", "into the evaporator", circuit.power, "W");
        sheet.figure("balance.ambient", "  lost to the surroundings", heart.ambient_heat, "W");
        sheet.figure("balance.sensible", "  sensible, to the subcooler", heart.sensible_heat, "W");
        sheet.figure("balance.latent", "  latent, to the condenser", heart.latent_heat, "W");
        sheet.set("balance.relative_error", operation.balance_error);
        sheet.figure("radiator.heat", "the radiator must reject", operation.rejected, "W");
        sheet.figure("radiator.length", "its length", operation.radiator_length, "m");
        sheet.figure(
            "radiator.required_length",
            "it needs at least",
            operation.required_radiator_length,
            "m",
        );
        sheet.say("Evaporator");
        evaporator(&mut sheet, heart);
        let losses = ["friction", "fittings", "gravity"].map(|key| (key, "Pa", "Pa"));
        let state = ["reynolds", "quality", "multiplier"].map(|key| (key, "", ""));
        let mut rows = Rows::new(Some("segment"), &[&state[..], &losses, &[("wall", "mm", "m")]].concat());
        for flow in &operation.segments {
            let values = [
                flow.reynolds,
                flow.quality,
                flow.multiplier,
                flow.friction,
                flow.fittings,
                flow.gravity,
                flow.wall,
            ];
            rows.row(Some(&flow.name), values)["mass_flow"] = flow.mass_flow.into();
        }
        sheet.rows("segments", "loop-segments", rows);
        sheet.warn(operation.warnings);
        Ok(sheet)
    }
}

fn overview(sheet: &mut Worksheet, operation: &Operation, has_bypass: bool) {
    let heart = &operation.evaporator;
    sheet.figure("mass_flow", "flow through the evaporator", heart.mass_flow, "kg/s");
    sheet.figure(
        "bypass_flow",
        "flow through the bypass",
        has_bypass.then_some(operation.bypass_flow),
        "kg/s",
    );
    sheet.figure("saturation_pressure", "saturation pressure", heart.state.pressure, "MPa");
    sheet.figure("losses.total", "pressure lost on a round", operation.loss, "Pa");
    let [friction, fittings, gravity] = operation.tube_losses;
    sheet.figure("losses.friction", "  friction in the tubes", friction, "Pa");
    sheet.figure("losses.fittings", "  fittings", fittings, "Pa");
    sheet.figure("losses.gravity", "  gravity", gravity + heart.gravity_loss, "Pa");
    sheet.figure("losses.wick", "  wick", heart.wick_loss, "Pa");
    sheet.figure("losses.grooves", "  grooves", heart.groove_loss, "Pa");
    sheet.figure("capillary_pressure", "capillary pressure", heart.capillary_pressure, "Pa");
    sheet.figure("capillary_margin", "capillary margin", operation.capillary_margin, "Pa");
    sheet.figure("pump_head", "pump head", operation.pump_head, "Pa");
    sheet.figure("pump_power", "pump power", operation.pump_power, "W");
    let charge = operation.charge;
    sheet.figure("accumulator_volume", "accumulator", charge.map(|charge| charge.accumulator), "l");
    sheet.figure("total_volume", "loop with accumulator", charge.map(|charge| charge.volume), "l");
    sheet.figure("charge", "charge", charge.map(|charge| charge.mass), "kg");
}

fn evaporator(sheet: &mut Worksheet, heart: &Evaporation) {
    for (key, label, value, unit) in [
        ("wall", "shell thickness", heart.wall, "mm"),
        ("conductance", "wall to interface", heart.conductance, "W/K"),
        ("shell_conductance", "  the shell alone", heart.shell_conductance, "W/K"),
        ("ambient_conductance", "wall to surroundings", heart.ambient_conductance, "W/K"),
        ("interface_temperature", "interface", celsius(heart.interface_temperature), "°C"),
        ("inlet_temperature", "inlet", celsius(heart.inlet_temperature), "°C"),
        ("permeability", "wick permeability", heart.permeability, "m²"),
        ("wick_conductivity", "wick conductivity", heart.wick_conductivity, "W/(m K)"),
        ("wick_conductance", "wick conductance, at rest", heart.wick_conductance, "W/K"),
    ] {
        sheet.figure(&format!("evaporator.{key}"), label, value, unit);
    }
}
