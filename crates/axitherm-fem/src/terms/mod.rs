//! The loads and conditions, one to a file. Each file opens with its part of the weak form
//! `∫ v ρc u̇ dV + ∫ ∇v · k ∇u dV + Σ terms = 0`.

mod contact;
mod convection;
mod enclosure;
mod fixed;
mod floating;
mod flux;
mod load;
mod node_load;
mod radiation;
mod source;

pub use contact::Contact;
pub use convection::Convection;
pub use enclosure::Enclosure;
pub use fixed::Fixed;
pub use floating::Floating;
pub use flux::Flux;
pub use node_load::NodeLoad;
pub use radiation::{Radiation, Surface};
pub use source::Source;
