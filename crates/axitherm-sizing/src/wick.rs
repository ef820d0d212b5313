//! A porous wick: permeability, conductivity, capillary pressure and the rise of a liquid in it.

use serde::Deserialize;

use crate::error::{computed, not_negative, open_fraction, positive, require};
use crate::{Error, GRAVITY};

/// The forms of Kozeny's law, K = d² e³ / (C (1 - e)ⁿ). They differ by a factor of up to 16, so none is a default.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kozeny {
    /// C = 150, n = 2; d is the grain diameter.
    BlakeKozeny,
    /// C = 180, n = 2; d is the grain diameter.
    CarmanKozeny,
    /// C = 122, n = 2; d is the wire diameter.
    Screen,
    /// C = 122, n = 3, as in the pumped-loop study.
    ScreenCubed,
    /// C = 16 × 122, n = 2; d is the pore diameter, as in the printed-wick study.
    Lattice,
    /// C = 16 × 150, n = 2; d is the pore diameter.
    #[serde(rename = "lattice-150")]
    Lattice150,
    /// C = 16 × 180, n = 2; d is the pore diameter.
    #[serde(rename = "lattice-180")]
    Lattice180,
}

impl Kozeny {
    /// Every form, with its name.
    pub const NAMED: [(&'static str, Self); 7] = [
        ("blake-kozeny", Self::BlakeKozeny),
        ("carman-kozeny", Self::CarmanKozeny),
        ("screen", Self::Screen),
        ("screen-cubed", Self::ScreenCubed),
        ("lattice", Self::Lattice),
        ("lattice-150", Self::Lattice150),
        ("lattice-180", Self::Lattice180),
    ];

    /// Permeability in m², from a diameter in m.
    pub fn permeability(self, diameter: f64, porosity: f64) -> Result<f64, Error> {
        positive("the diameter in the permeability law", diameter)?;
        open_fraction("the porosity", porosity)?;
        let (constant, power) = match self {
            Self::BlakeKozeny => (150.0, 2),
            Self::CarmanKozeny => (180.0, 2),
            Self::Screen => (122.0, 2),
            Self::ScreenCubed => (122.0, 3),
            Self::Lattice => (16.0 * 122.0, 2),
            Self::Lattice150 => (16.0 * 150.0, 2),
            Self::Lattice180 => (16.0 * 180.0, 2),
        };
        let permeability = diameter.powi(2) * porosity.powi(3) / (constant * (1.0 - porosity).powi(power));
        computed("the permeability", &[permeability, 1.0 / permeability]).map(|()| permeability)
    }
}

/// Conductivity of a wick that is full of liquid, W/(m K).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Conductivity {
    /// Solid and liquid in series: the lower bound.
    pub series: f64,
    /// Solid and liquid side by side: the upper bound.
    pub parallel: f64,
    /// The estimate parallel^0.43 series^0.57.
    pub mixed: f64,
}

/// Mixes the conductivities of a solid and of the liquid in its pores.
pub fn conductivity(porosity: f64, solid: f64, liquid: f64) -> Result<Conductivity, Error> {
    open_fraction("the porosity", porosity)?;
    positive("the solid's conductivity", solid)?;
    positive("the liquid's conductivity", liquid)?;
    let parallel = porosity * liquid + (1.0 - porosity) * solid;
    let series = 1.0 / (porosity / liquid + (1.0 - porosity) / solid);
    Ok(Conductivity { series, parallel, mixed: parallel.powf(0.43) * series.powf(0.57) })
}

/// The largest pressure that a meniscus holds, 2σ cos θ / r, in Pa. The contact angle is in radians.
pub fn capillary_pressure(surface_tension: f64, pore_radius: f64, contact_angle: f64) -> Result<f64, Error> {
    positive("the surface tension", surface_tension)?;
    positive("the pore radius", pore_radius)?;
    let wets = (0.0..std::f64::consts::FRAC_PI_2).contains(&contact_angle);
    require("the contact angle", wets, "from 0 to below 90 degrees, or the liquid does not wet the wick")?;
    let pressure = 2.0 * surface_tension * contact_angle.cos() / pore_radius;
    computed("the capillary pressure", &[pressure]).map(|()| pressure)
}

/// A wick that stands upright in a liquid.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Wick {
    /// Void fraction.
    pub porosity: f64,
    /// m.
    pub pore_radius: f64,
    /// Radians.
    pub contact_angle: f64,
    /// m².
    pub permeability: f64,
    /// The liquid's density, kg/m³.
    pub density: f64,
    /// The liquid's viscosity, Pa s.
    pub viscosity: f64,
    /// The liquid's surface tension, N/m.
    pub surface_tension: f64,
}

/// The rise against Darcy friction and gravity: t = τ (-y - ln(1 - y)), y = h / h_final.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rise {
    /// Pa.
    pub capillary_pressure: f64,
    /// The height at rest, m.
    pub final_height: f64,
    /// τ, s.
    pub time_constant: f64,
}

impl Wick {
    fn check(&self) -> Result<(), Error> {
        open_fraction("the porosity", self.porosity)?;
        positive("the permeability", self.permeability)?;
        positive("the liquid's density", self.density)?;
        positive("the liquid's viscosity", self.viscosity)
    }

    /// How the liquid climbs, starting from a dry wick.
    pub fn rise(&self) -> Result<Rise, Error> {
        self.check()?;
        let pressure = capillary_pressure(self.surface_tension, self.pore_radius, self.contact_angle)?;
        let weight = self.density * GRAVITY;
        let final_height = pressure / weight;
        let time_constant = self.porosity * self.viscosity * final_height / (self.permeability * weight);
        computed("the capillary rise", &[final_height, time_constant, 1.0 / time_constant])?;
        Ok(Rise { capillary_pressure: pressure, final_height, time_constant })
    }

    /// Darcy's pressure drop in Pa at a superficial velocity in m/s over a length in m,
    /// and a warning if the flow is too fast for that law.
    pub fn pressure_drop(&self, velocity: f64, length: f64) -> Result<(f64, Option<String>), Error> {
        self.check()?;
        not_negative("the velocity", velocity)?;
        positive("the wick's length", length)?;
        let drop = self.viscosity * velocity * length / self.permeability;
        computed("the wick's pressure drop", &[drop])?;
        Ok((drop, darcy_warning(self.density * velocity, 2.0 * self.pore_radius, self.viscosity)))
    }
}

pub(crate) fn darcy_warning(mass_flux: f64, pore_diameter: f64, viscosity: f64) -> Option<String> {
    let reynolds = mass_flux * pore_diameter / viscosity;
    (reynolds > 10.0).then(|| {
        format!("the pore Reynolds number is {reynolds:.1}; above 10 Darcy's law understates the wick's loss")
    })
}

impl Rise {
    /// The time to reach a height in m, s; none if the liquid never gets there.
    pub fn time_to(&self, height: f64) -> Option<f64> {
        let y = height / self.final_height;
        (0.0..1.0).contains(&y).then(|| self.time_constant * reduced_time(y))
    }

    /// The height after a time in s, m.
    pub fn height(&self, time: f64) -> Result<f64, Error> {
        not_negative("the time", time)?;
        let target = time / self.time_constant;
        // The rise without gravity bounds it from above, which keeps the bisection accurate at early times.
        let upper = (2.0 * target).sqrt().min(1.0);
        Ok(self.final_height * crate::bisect(0.0, upper, |y| reduced_time(y) < target))
    }

    /// The height after a time in s if there were no gravity, m.
    pub fn height_without_gravity(&self, time: f64) -> f64 {
        self.final_height * (2.0 / self.time_constant).sqrt() * time.sqrt()
    }
}

fn reduced_time(y: f64) -> f64 {
    // The two terms cancel for small y.
    if y < 1e-4 { y * y * (0.5 + y / 3.0 + y * y / 4.0) } else { -y - (-y).ln_1p() }
}
