//! The public items of `axitherm-sizing`. This file is checked by compiling it.

#![allow(clippy::type_complexity, reason = "each released signature is written out in full")]

use std::fmt::Debug;

use axitherm_sizing::{Error, ZERO_CELSIUS};
use serde::de::DeserializeOwned;

use super::items::{Plain, fields, implements, variants};

const _: () = assert!(ZERO_CELSIUS == 273.15);

implements!(Error: std::error::Error, Clone, PartialEq, Plain);
const _: fn(String, &'static str) -> Error = |name, need| Error::Invalid { name, need };
const _: fn(String, f64, [f64; 2]) -> Error =
    |fluid, temperature, range| Error::OutsideTable { fluid, temperature, range };
const _: fn(String) -> Error = Error::Inconsistent;
const _: fn(&'static str) -> Error = Error::Overflow;

mod chain {
    use axitherm_sizing::chain::{Chain, Link, Step, solve};
    use axitherm_sizing::contact::Yovanovich;

    use super::*;

    implements!(Link: Debug, Clone, Copy, PartialEq, Plain);
    variants! { Link {
        Plane { thickness: f64, area: f64, conductivity: f64 },
        Cylinder { radii: [f64; 2], length: f64, conductivity: f64 },
        Surface { conductance: f64, area: f64 }, Joint { faces: Yovanovich, area: f64 }, Given(f64),
    } }

    implements!(Step: Debug, Clone, Copy, PartialEq, Plain);
    fields! { Step { resistance: f64, source_side: f64, sink_side: f64 } }

    implements!(Chain: Debug, Clone, PartialEq, Plain);
    fields! { Chain { resistance: f64, source_temperature: f64, steps: Vec<Step>, warnings: Vec<String> } }

    const _: fn(&Link) -> Result<f64, Error> = Link::resistance;
    const _: fn(&[(String, Link)], f64, f64) -> Result<Chain, Error> = solve;
}

mod channel {
    use axitherm_sizing::channel::{Channel, Film, Flow, Heated, Load, Sizing, Water, bore};

    use super::*;

    implements!(Load: Debug, Clone, Copy, PartialEq, Plain);
    fields! { Load { power: f64, water: Option<Water>, h: Option<f64> } }

    implements!(Heated: Debug, Clone, PartialEq, Plain);
    fields! { Heated { film: Film, outlet: f64, mean: f64, wall: f64 } }

    implements!(Sizing: Debug, Clone, Copy, PartialEq, Plain);
    fields! { Sizing { area: f64, length: f64 } }

    const _: fn(&Load, &Channel) -> Result<Heated, Error> = Load::heat;
    const _: fn(&Load, &Channel, f64) -> Result<Sizing, Error> = Load::size;
    const _: fn(&Load, &Channel, f64) -> Result<f64, Error> = Load::length;

    implements!(Flow: Debug, Clone, Copy, PartialEq, Plain);
    variants! { Flow { Velocity(f64), Mass(f64), Volume(f64) } }

    implements!(Channel: Debug, Clone, Copy, PartialEq, Plain);
    fields! { Channel { diameter: f64, length: f64, flow: Flow, temperature: f64, pressure: f64 } }

    implements!(Water: Debug, Clone, Copy, PartialEq, Plain);
    fields! { Water { density: f64, specific_heat: f64, conductivity: f64, viscosity: f64 } }

    implements!(Film: Debug, Clone, PartialEq, Plain);
    fields! { Film {
        h: f64, reynolds: f64, prandtl: f64, nusselt: f64, friction_factor: f64, velocity: f64,
        mass_flow: f64, pressure_drop: f64, boiling_temperature: f64, water: Water, warnings: Vec<String>,
    } }

    const _: fn(Flow, f64, f64) -> f64 = Flow::mass;
    const _: fn(f64, f64) -> Result<Water, Error> = Water::at;
    const _: fn(&Channel) -> Result<Film, Error> = Channel::film;
    const _: fn(&Channel, Water) -> Result<Film, Error> = Channel::film_with;
    const _: fn(&Film, &str, f64) -> Option<String> = Film::boiling_warning;
    const _: fn(f64, f64) -> Result<f64, Error> = bore;
}

mod contact {
    use axitherm_sizing::contact::{Gas, Yovanovich};

    use super::*;

    implements!(Yovanovich: Debug, Clone, Copy, PartialEq, Plain);
    fields! { Yovanovich {
        pressure: f64, hardness: f64, roughness: [f64; 2], slope: Option<[f64; 2]>, conductivity: [f64; 2],
        gas: Option<Gas>,
    } }

    implements!(Gas: Debug, Clone, Copy, PartialEq, Plain);
    fields! { Gas { conductivity: f64, parameter: f64 } }

    const _: fn(&Yovanovich) -> f64 = Yovanovich::conductance;
    const _: fn(&Yovanovich) -> f64 = Yovanovich::solid_conductance;
    const _: fn(&Yovanovich) -> f64 = Yovanovich::gas_conductance;
    const _: fn(&Yovanovich) -> Result<Vec<String>, Error> = Yovanovich::check;
}

mod exchanger {
    use axitherm_sizing::exchanger::{Arrangement, Duty, Exchanger, Stream, overall_coefficient};

    use super::*;

    implements!(Arrangement: Debug, Clone, Copy, PartialEq, Eq, Plain);
    variants! { Arrangement { Counter, Parallel } }

    implements!(Stream: Debug, Clone, Copy, PartialEq, Plain);
    fields! { Stream { capacity: f64, inlet: f64 } }

    implements!(Exchanger: Debug, Clone, Copy, PartialEq, Plain);
    fields! { Exchanger { hot: Stream, cold: Stream, arrangement: Arrangement } }

    implements!(Duty: Debug, Clone, PartialEq, Plain);
    fields! { Duty {
        ua: f64, ntu: f64, capacity_ratio: f64, effectiveness: f64, heat: f64, hot_outlet: f64,
        cold_outlet: f64, lmtd: f64, balance_error: f64, warnings: Vec<String>,
    } }

    const _: fn(&Exchanger, f64) -> Result<Duty, Error> = Exchanger::rate;
    const _: fn(&Exchanger, f64, f64) -> Result<Duty, Error> = Exchanger::measure;
    const _: fn([f64; 2], f64, f64) -> Result<f64, Error> = overall_coefficient;
}

mod fluid {
    use axitherm_sizing::fluid::{Fluid, Saturated};

    use super::*;

    implements!(Saturated: Debug, Clone, Copy, PartialEq, DeserializeOwned, Plain);
    fields! { Saturated {
        pressure: f64, liquid_density: f64, vapour_density: f64, liquid_viscosity: f64,
        vapour_viscosity: f64, surface_tension: f64, latent_heat: f64, liquid_specific_heat: f64,
        liquid_conductivity: f64,
    } }

    implements!(Fluid: Debug, Clone, PartialEq, Plain);

    const _: fn(&Saturated, f64) -> f64 = Saturated::mixture_density;
    const _: fn() -> [&'static str; 3] = Fluid::names;
    const _: fn(&str) -> Option<Fluid> = Fluid::built_in;
    const _: fn(&str, Saturated) -> Result<Fluid, Error> = Fluid::constant;
    const _: fn(&str, Vec<(f64, Saturated)>) -> Result<Fluid, Error> = Fluid::table;
    const _: fn(&Fluid) -> &str = Fluid::name;
    const _: fn(&Fluid) -> bool = Fluid::is_constant;
    const _: fn(&Fluid, f64) -> Result<Saturated, Error> = Fluid::at;
}

mod heat_pipe {
    use axitherm_sizing::fluid::Fluid;
    use axitherm_sizing::heat_pipe::{Head, HeatPipe, Limits, Resistance};

    use super::*;

    implements!(HeatPipe: Debug, Clone, PartialEq, Plain);
    fields! { HeatPipe {
        outer_diameter: f64, vapour_diameter: f64, wick_thickness: f64, length: f64, evaporator: f64,
        condenser: f64, wall_conductivity: f64, wick_conductivity: Option<f64>, porosity: Option<f64>,
        fluid: Fluid, temperature: f64,
    } }

    implements!(Resistance: Debug, Clone, PartialEq, Plain);
    fields! { Resistance { total: f64, wall: f64, wick: f64, wick_conductivity: f64, warnings: Vec<String> } }

    implements!(Head: Debug, Clone, Copy, PartialEq, Eq, Plain);
    variants! { Head { Full, Effective } }

    implements!(Limits: Debug, Clone, PartialEq, Plain);
    fields! { Limits {
        capillary: f64, sonic: f64, entrainment: f64, capillary_pressure: f64, gravity_pressure: f64,
        warnings: Vec<String>,
    } }

    const _: fn(&Limits) -> (&'static str, f64) = Limits::lowest;
    const _: fn(&HeatPipe) -> f64 = HeatPipe::effective_length;
    const _: fn(&HeatPipe) -> Result<f64, Error> = HeatPipe::bond_number;
    const _: fn(&HeatPipe) -> Result<Resistance, Error> = HeatPipe::resistance;
    const _: fn(&HeatPipe) -> Result<f64, &'static str> = HeatPipe::fitted_resistance;
    const _: fn(&HeatPipe, f64, f64) -> Result<f64, Error> = HeatPipe::calibrate;
    const _: fn(&HeatPipe, f64, f64, f64, Head) -> Result<Limits, Error> = HeatPipe::limits;
}

mod pumped_loop {
    use axitherm_sizing::fluid::Fluid;
    use axitherm_sizing::fluid::Saturated;
    use axitherm_sizing::pumped_loop::{
        Accumulator, Bypass, Charge, Cold, Evaporation, Evaporator, Friction, Grooves, Kind, Loop, Operation,
        Permeability, Segment, SegmentFlow, Surroundings, Tube, Wick, WickFlow,
    };
    use axitherm_sizing::wick::Kozeny;

    use super::*;

    implements!(Charge: Debug, Clone, Copy, PartialEq, Plain);
    fields! { Charge { accumulator: f64, volume: f64, mass: f64 } }

    implements!(Evaporation: Debug, Clone, PartialEq, Plain);
    fields! { Evaporation {
        wall: f64, shell_conductance: f64, conductance: f64, ambient_conductance: f64,
        interface_temperature: f64, inlet_temperature: f64, state: Saturated, mass_flow: f64,
        ambient_heat: f64, sensible_heat: f64, latent_heat: f64, permeability: f64, wick_conductivity: f64,
        wick_conductance: f64, capillary_pressure: f64, wick_loss: f64, groove_loss: f64, gravity_loss: f64,
    } }

    implements!(SegmentFlow: Debug, Clone, PartialEq, Plain);
    fields! { SegmentFlow {
        name: String, mass_flow: f64, reynolds: f64, quality: f64, multiplier: f64, friction: f64,
        fittings: f64, gravity: f64, wall: f64,
    } }

    const _: fn(&SegmentFlow) -> f64 = SegmentFlow::total;

    implements!(Operation: Debug, Clone, PartialEq, Plain);
    fields! { Operation {
        evaporator: Evaporation, segments: Vec<SegmentFlow>, loss: f64, tube_losses: [f64; 3],
        capillary_margin: f64, pump_head: f64, pump_power: f64, bypass_flow: f64, rejected: f64,
        balance_error: f64, radiator_length: f64, required_radiator_length: Option<f64>,
        charge: Option<Charge>, warnings: Vec<String>,
    } }

    const _: fn(&Loop, &Fluid) -> Result<Operation, Error> = Loop::solve;

    implements!(Loop: Debug, Clone, PartialEq, DeserializeOwned, Plain);
    fields! { Loop {
        power: f64, evaporator: Evaporator, tube: Tube, segments: Vec<Segment>, bypass: Option<Bypass>,
        pump_efficiency: f64, safety_factor: f64, accumulator: Option<Accumulator>,
        radiator_rejection: Option<f64>,
    } }

    implements!(Evaporator: Debug, Clone, PartialEq, DeserializeOwned, Plain);
    fields! { Evaporator {
        wall_temperature: f64, inlet_temperature: Option<f64>, length: f64, conductivity: f64,
        strength: f64, surroundings: Option<Surroundings>, wick: Wick, grooves: Grooves,
    } }

    implements!(Surroundings: Debug, Clone, Copy, PartialEq, DeserializeOwned, Plain);
    fields! { Surroundings { h: f64, temperature: f64 } }

    implements!(Wick: Debug, Clone, PartialEq, DeserializeOwned, Plain);
    fields! { Wick {
        inner_diameter: f64, outer_diameter: f64, length: f64, porosity: f64, pore_radius: f64,
        permeability: Permeability, solid_conductivity: f64, flow: WickFlow, loss_factor: Option<f64>,
        rise: f64, volume: Option<f64>,
    } }

    implements!(Permeability: Debug, Clone, Copy, PartialEq, DeserializeOwned, Plain);
    variants! { Permeability { Measured(f64), Kozeny { law: Kozeny, diameter: f64 } } }

    implements!(WickFlow: Debug, Clone, Copy, PartialEq, Eq, DeserializeOwned, Plain);
    variants! { WickFlow { Radial, Axial } }

    implements!(Grooves: Debug, Clone, PartialEq, DeserializeOwned, Plain);
    fields! { Grooves {
        count: f64, width: f64, depth: f64, length: f64, rib_width: f64, rise: f64, volume: Option<f64>,
    } }

    implements!(Tube: Debug, Clone, Copy, PartialEq, DeserializeOwned, Plain);
    fields! { Tube { diameter: f64, strength: f64, friction: Friction, laminar_below: Option<f64> } }

    implements!(Friction: Debug, Clone, Copy, PartialEq, Eq, Default, DeserializeOwned, Plain);
    variants! { Friction { Smooth, Mcadams } }

    implements!(Kind: Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, DeserializeOwned, Plain);
    variants! { Kind { Vapour, Condenser, Subcooler, Liquid } }

    implements!(Segment: Debug, Clone, PartialEq, DeserializeOwned, Plain);
    fields! { Segment {
        name: String, kind: Kind, length: f64, rise: f64, fittings: f64, quality: Option<f64>,
        strength: Option<f64>,
    } }

    implements!(Bypass: Debug, Clone, PartialEq, DeserializeOwned, Plain);
    fields! { Bypass { segments: Vec<Segment>, common: Vec<Segment> } }

    implements!(Accumulator: Debug, Clone, PartialEq, DeserializeOwned, Plain);
    fields! { Accumulator { cold_fill: f64, hot_fill: f64, cold: Cold, flooded: Option<bool> } }

    implements!(Cold: Debug, Clone, Copy, PartialEq, DeserializeOwned, Plain);
    variants! { Cold { Temperature(f64), Densities { liquid: f64, vapour: f64 } } }
}

mod rig {
    use axitherm_sizing::rig::{
        Conductivity, Faces, Line, Load, LoadCell, Reduction, Rig, SideLosses, Specimen, Thermometer, Trace,
        Trim, Uncertainty,
    };

    use super::*;

    implements!(Thermometer: Debug, Clone, Copy, PartialEq, Default, Plain);
    fields! { Thermometer { absolute: f64, relative: f64 } }

    implements!(Line: Debug, Clone, PartialEq, Plain);
    fields! { Line {
        intercept: f64, slope: f64, intercept_uncertainty: f64, slope_uncertainty: f64,
        covariance: Option<f64>, positions: Vec<f64>,
    } }

    const _: fn(&[[f64; 2]], Thermometer) -> Result<Line, Error> = Line::fit;
    const _: fn([f64; 2]) -> Vec<f64> = Line::spread;
    const _: fn(&Line, f64) -> f64 = Line::at;

    implements!(LoadCell: Debug, Clone, Copy, PartialEq, Plain);
    fields! { LoadCell { supply: f64, sensitivity: f64, capacity: f64, zero: f64, resolution: f64 } }

    implements!(Load: Debug, Clone, Copy, PartialEq, Plain);
    fields! { Load {
        pressure: f64, force: f64, reading: Option<f64>, misaligned_pressure: f64, uncertainty: f64,
    } }

    const _: fn(&LoadCell) -> Result<(), Error> = LoadCell::check;
    const _: fn(&LoadCell, f64) -> f64 = LoadCell::signal;
    const _: fn(&LoadCell, f64) -> f64 = LoadCell::force;

    implements!(SideLosses: Debug, Clone, Copy, PartialEq, Eq, Plain);
    variants! { SideLosses { Corrected, Added } }

    implements!(Uncertainty: Debug, Clone, Copy, PartialEq, Eq, Plain);
    variants! { Uncertainty { Covariance, Independent } }

    implements!(Faces: Debug, Clone, Copy, PartialEq, Plain);
    fields! { Faces { hardness: f64, roughness: [f64; 2] } }

    implements!(Rig: Debug, Clone, PartialEq, Plain);
    fields! { Rig {
        diameter: f64, interface: f64, conductivity: [Conductivity; 2], air_coefficient: f64,
        emissivity: f64, ambient: f64, position_uncertainty: f64, conductivity_uncertainty: f64,
        misalignment: f64, load_cell: Option<LoadCell>, faces: Option<Faces>, side_losses: SideLosses,
        uncertainty: Uncertainty,
    } }

    implements!(Trim: Debug, Clone, Copy, PartialEq, Eq, Default, Plain);
    fields! { Trim { ends: [usize; 2], interface: usize } }

    implements!(Reduction: Debug, Clone, PartialEq, Plain);
    fields! { Reduction {
        load: Load, specimens: [Specimen; 2], heat_flow: f64, heat_flow_band: [f64; 2], mismatch: f64,
        jump: f64, jump_uncertainty: f64, resistance: f64, uncertainty: f64, yovanovich: Option<f64>,
        warnings: Vec<String>,
    } }

    const _: fn(&Rig) -> f64 = Rig::area;
    const _: fn(&Rig) -> Result<(), Error> = Rig::check;
    const _: fn(&Rig, &[[f64; 2]], Trim, Thermometer) -> Result<[Trace; 2], Error> = Rig::split;
    const _: fn(&Rig, f64, &[Trace; 2]) -> Result<Reduction, Error> = Rig::reduce;

    implements!(Conductivity: Debug, Clone, PartialEq, Plain);
    const _: fn(Vec<[f64; 2]>) -> Conductivity = Conductivity;

    implements!(Trace: Debug, Clone, PartialEq, Plain);
    fields! { Trace { line: Line, side_losses: Option<[f64; 2]> } }

    implements!(Specimen: Debug, Clone, PartialEq, Plain);
    fields! { Specimen {
        line: Line, conductivity: f64, conduction: f64, convection: f64, radiation: f64, heat_flow: f64,
        heat_flow_uncertainty: f64, temperature: f64, temperature_uncertainty: f64,
    } }

    const _: fn(f64) -> Conductivity = Conductivity::constant;
}

mod wick {
    use axitherm_sizing::wick::{Conductivity, Kozeny, Rise, Wick, capillary_pressure, conductivity};

    use super::*;

    implements!(Kozeny: Debug, Clone, Copy, PartialEq, Eq, DeserializeOwned, Plain);
    variants! { Kozeny { BlakeKozeny, CarmanKozeny, Screen, ScreenCubed, Lattice, Lattice150, Lattice180 } }

    implements!(Conductivity: Debug, Clone, Copy, PartialEq, Plain);
    fields! { Conductivity { series: f64, parallel: f64, mixed: f64 } }

    implements!(Wick: Debug, Clone, Copy, PartialEq, Plain);
    fields! { Wick {
        porosity: f64, pore_radius: f64, contact_angle: f64, permeability: f64, density: f64,
        viscosity: f64, surface_tension: f64,
    } }

    implements!(Rise: Debug, Clone, Copy, PartialEq, Plain);
    fields! { Rise { capillary_pressure: f64, final_height: f64, time_constant: f64 } }

    const _: fn(Kozeny, f64, f64) -> Result<f64, Error> = Kozeny::permeability;
    const _: [(&str, Kozeny); 7] = Kozeny::NAMED;
    const _: fn(&Wick) -> Result<Rise, Error> = Wick::rise;
    const _: fn(&Wick, f64, f64) -> Result<(f64, Option<String>), Error> = Wick::pressure_drop;
    const _: fn(&Rise, f64) -> Option<f64> = Rise::time_to;
    const _: fn(&Rise, f64) -> Result<f64, Error> = Rise::height;
    const _: fn(&Rise, f64) -> f64 = Rise::height_without_gravity;
    const _: fn(f64, f64, f64) -> Result<Conductivity, Error> = conductivity;
    const _: fn(f64, f64, f64) -> Result<f64, Error> = capillary_pressure;
}
