//! `VFQUERY`: the mean view factor from some elements to others.

use crate::commands::run::Run;
use crate::database::origin::Origin;
use crate::database::store::Entity;
use crate::fault::Done;
use crate::text::script::Call;

pub(crate) fn query(run: &mut Run, call: &Call) -> Done {
    let elements = |field| run.filled_range(call, [field, usize::MAX, usize::MAX], Entity::Element);
    let sources = elements(1)?;
    let targets = elements(2)?;
    // The whole model casts shadows, whatever is selected for the question.
    let all = run.db.elements.numbering.all.clone();
    let selected = std::mem::replace(&mut run.db.elements.numbering.selected, all);
    let built =
        run.translator().layout().and_then(|layout| Ok((run.translator().mesh_loads(&layout)?, layout)));
    run.db.elements.numbering.selected = selected;
    let (loads, layout) = built?;
    run.translator().check_view_geometry(&layout)?;
    run.mark(Origin::RESULT);
    run.post.view_factor = Some(run.translator().mean_view_factor(&layout, &loads, &sources, &targets)?);
    Ok(())
}
