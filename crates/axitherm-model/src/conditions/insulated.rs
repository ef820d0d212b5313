//! Faces that pass no heat: on the surface, and as seams inside the body.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::build::{Plan, Reach, Role, Stated};
use crate::document::At;
use crate::scope::Checked;
use crate::spec::{Names, Selection};

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Insulated {
    pub name: Option<String>,
    pub on: Selection,
}

impl Stated for Insulated {
    fn plan<'a>(&'a self, plan: &mut Plan<'a>, at: At) -> Checked<()> {
        let layout = plan.layout;
        let scope = layout.scope;
        let (pick, place) = (layout.pick(&self.on, at.then("on"), Reach::Surface)?, at.then("on"));
        plan.add((&self.name, "insulated"), at, Role::Adds, vec![pick], move |_, selected| {
            if selected[0].iter().any(|edge| edge.neighbour.is_some()) {
                return scope.fail(
                    &place,
                    "these faces are inside the body",
                    "to stop heat there, list them under `seams`",
                );
            }
            Ok(None)
        })?;
        Ok(())
    }
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Seam {
    pub name: Option<String>,
    pub between: Option<[Names; 2]>,
    pub on: Option<Selection>,
}

impl Stated for Seam {
    fn plan<'a>(&'a self, plan: &mut Plan<'a>, at: At) -> Checked<()> {
        let pick = plan.layout.pick_joint(&self.between, &self.on, &at)?;
        plan.add((&self.name, "seam"), at, Role::Splits, vec![pick], |_, _| Ok(None))?;
        Ok(())
    }
}
