//! What is kept between solves.

use std::any::Any;

use axitherm_fem::Workspace;

use crate::Physics;

/// What a run of solves of one model shares. Meshes, orderings, view factors and the last solution are
/// reused wherever the changed parameters allow.
pub struct Session {
    /// How often every element is split in four. Radiation facets and time steps are refined to match.
    pub refinement: u32,
    /// Moves the nodes of the last mesh instead of meshing anew, so that small changes of shape give
    /// smooth changes of the outputs. Solve the base case before setting this.
    pub morph: bool,
    /// The relative tolerance of a steady solve.
    pub tolerance: f64,
    kept: [Kept; 2],
}

/// What is kept for one analysis.
#[derive(Default)]
struct Kept {
    workspace: Workspace,
    /// A front end's own record of its last mesh.
    mesh: Option<Box<dyn Any + Send + Sync>>,
}

impl Session {
    /// What the last solve of this kind left for the next.
    pub fn workspace(&mut self, physics: Physics) -> &mut Workspace {
        let workspace = &mut self.kept[physics.either(0, 1)].workspace;
        workspace.tolerance = self.tolerance;
        workspace
    }

    /// The place where a front end keeps its last mesh of this kind. It is empty at first, and again if
    /// another front end has used it since.
    pub fn mesh<T: Any + Send + Sync>(&mut self, physics: Physics) -> &mut Option<T> {
        let slot = &mut self.kept[physics.either(0, 1)].mesh;
        slot.take_if(|kept| !kept.is::<Option<T>>());
        let kept = slot.get_or_insert_with(|| Box::new(None::<T>));
        kept.downcast_mut().expect("a slot of any other type has just been emptied")
    }
}

impl Default for Session {
    fn default() -> Self {
        Self {
            refinement: 0,
            morph: false,
            tolerance: Workspace::default().tolerance,
            kept: Default::default(),
        }
    }
}
