//! How finely lines are divided, and what shape elements get.

use crate::database::{Database, Entity};
use crate::fault::{Done, MOST_NODES, unsupported, within};
use crate::language::script::Call;
use crate::run::Run;
use crate::solid::extent;

#[derive(Clone, Copy)]
pub(crate) struct Division {
    pub count: usize,
    /// The last division over the first; if negative, the middle ones over those at the ends.
    pub ratio: f64,
}

#[derive(Clone, Default)]
pub(crate) struct Sizing {
    pub size: Option<f64>,
    pub count: Option<usize>,
    pub triangles: bool,
    /// `MSHKEY`: 0 is free, 1 mapped, and 2 mapped where possible.
    pub key: u32,
    /// `SMRTSIZE` is on.
    pub smart: bool,
    /// The fewest divisions of a line with no size, from `DESIZE`.
    pub fewest: usize,
}

/// Where each division ends, from 0 to 1.
pub(crate) fn shares(count: usize, ratio: f64) -> Vec<f64> {
    let (size, longest) =
        (ratio.abs().clamp(1e-9, 1e9), if ratio < 0.0 { (count - 1) / 2 } else { count - 1 });
    let mut ends = vec![0.0];
    for index in 0..count {
        let place = if ratio < 0.0 { index.min(count - 1 - index) } else { index };
        ends.push(ends[index] + size.powf(place as f64 / longest.max(1) as f64));
    }
    ends.iter().map(|end| end / ends[count]).collect()
}

/// The divisions of a length, rounded up.
fn count_for(length: f64, size: f64) -> usize {
    (length / size - 1e-6).ceil().clamp(1.0, 1e12) as usize
}

impl Database {
    /// The element size in an area, if the deck gives one.
    pub fn size_in(&self, area: u32) -> Option<f64> {
        self.areas[area].size.or(self.sizing.size)
    }

    /// The size where the deck gives none. ANSYS's rule is not documented; this errs on the fine side.
    pub fn default_size(&self, area: u32) -> f64 {
        extent(&self.curves(&self.areas[area].loops[0])) / 40.0
    }

    /// The division of a line that has none of its own, and whether the deck had a say in it.
    pub fn soft_division(&self, line: u32, areas: &[u32]) -> (Division, bool) {
        let curve = self.curve(line);
        let smallest =
            |size: &dyn Fn(u32) -> Option<f64>| areas.iter().filter_map(|&area| size(area)).reduce(f64::min);
        let (given, at_ends) =
            (smallest(&|area| self.size_in(area)), self.lines[line].ends.map(|end| self.keypoints[end].size));
        let counted = self.sizing.count.map(|count| curve.length() / count as f64);
        let size =
            given.or(counted).or(smallest(&|area| Some(self.default_size(area)))).unwrap_or(curve.length());
        let [first, last] = at_ends.map(|own| own.unwrap_or(size));
        let mean =
            if (last / first - 1.0).abs() < 1e-9 { first } else { (last - first) / (last / first).ln() };
        let is_set = given.or(counted).is_some() || at_ends.iter().all(Option::is_some);
        let fewest = match (given, counted) {
            (None, Some(_)) => 1,
            _ if is_set => count_for(curve.sweep.abs().to_degrees(), 45.0),
            _ => count_for(curve.sweep.abs().to_degrees(), 15.0).max(self.sizing.fewest).max(3),
        };
        (Division { count: count_for(curve.length(), mean).max(fewest), ratio: last / first }, is_set)
    }
}

pub(crate) fn element_size(run: &mut Run, call: &Call) -> Done {
    let (size, count) = (run.size(call, 1)?, run.whole(call, 2, 0)? as usize);
    (run.db.sizing.size, run.db.sizing.count) = (size, (size.is_none() && count > 0).then_some(count));
    Ok(())
}

pub(crate) fn line_size(run: &mut Run, call: &Call) -> Done {
    let (size, angle, count) = (run.size(call, 2)?, run.size(call, 3)?, run.whole(call, 4, 0)? as usize);
    let ratio = if run.label(call, 5) == "FREE" {
        None
    } else {
        run.optional(call, 5)?.filter(|&ratio| ratio != 0.0)
    };
    let rule = match run.integer(call, 6)? {
        rule if rule == 4 || run.label(call, 1) == "ALL" => rule,
        _ => 1,
    };
    for line in run.targets(call, 1, Entity::Line)? {
        let (curve, old) = (run.db.curve(line), run.db.lines[line].division);
        let by_angle = angle.map(|angle| count_for(curve.sweep.abs().to_degrees(), angle));
        let count =
            (count > 0).then_some(count).or(size.map(|size| count_for(curve.length(), size))).or(by_angle);
        within(count.unwrap_or(0), MOST_NODES, "nodes")?;
        let (kept, had) = (old.filter(|_| rule == 4), old.map(|old| old.count));
        let applies = match rule {
            0 => had.is_none(),
            2 => had < count,
            3 => had > count,
            _ => true,
        };
        if count.or(had).is_none() && ratio.is_some() {
            return unsupported("a spacing ratio without a size or a number of divisions");
        }
        let ratio = ratio.or(kept.map(|old| old.ratio)).unwrap_or(1.0);
        let division = count.or(kept.map(|old| old.count)).map(|count| Division { count, ratio });
        run.db.lines.update(line, |line| line.division = if applies { division } else { old });
    }
    Ok(())
}

pub(crate) fn area_size(run: &mut Run, call: &Call) -> Done {
    let size = run.size(call, 2)?;
    run.targets(call, 1, Entity::Area)?
        .into_iter()
        .for_each(|area| run.db.areas.update(area, |area| area.size = size));
    Ok(())
}

pub(crate) fn keypoint_size(run: &mut Run, call: &Call) -> Done {
    let size = run.size(call, 2)?;
    for keypoint in run.targets(call, 1, Entity::Keypoint)? {
        run.db.keypoints.update(keypoint, |keypoint| keypoint.size = size);
    }
    Ok(())
}

pub(crate) fn default_sizes(run: &mut Run, call: &Call) -> Done {
    let is_word = matches!(run.label(call, 1).as_str(), "DEFA" | "STAT" | "ON" | "OFF");
    run.db.sizing.fewest =
        if is_word { 0 } else { run.whole(call, 1, 0)?.max(run.whole(call, 2, 0)?) as usize };
    Ok(())
}

pub(crate) fn smart_sizes(run: &mut Run, call: &Call) -> Done {
    run.db.sizing.smart = run.label(call, 1) != "OFF";
    Ok(())
}

pub(crate) fn shape(run: &mut Run, call: &Call) -> Done {
    if run.label(call, 2) != "3D" {
        run.db.sizing.triangles = run.integer(call, 1)? == 1;
    }
    Ok(())
}

pub(crate) fn key(run: &mut Run, call: &Call) -> Done {
    run.db.sizing.key = run.whole(call, 1, 0)?;
    Ok(())
}
