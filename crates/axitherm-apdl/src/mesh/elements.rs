//! Element types, their options and real constants, and the attributes that elements get.

use std::collections::BTreeMap;

use axitherm_model::Physics;

use crate::analysis::loads::Amount;
use crate::database::{Database, Entity};
use crate::fault::{Done, Res, bad, unsupported};
use crate::language::script::Call;
use crate::run::Run;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    Plane35,
    Plane55,
    Plane77,
    Plane121,
    Surf151,
    Targe169,
    Conta171,
    Conta172,
}

impl Family {
    const ALL: [(Self, &'static str); 8] = [
        (Self::Plane35, "PLANE35"),
        (Self::Plane55, "PLANE55"),
        (Self::Plane77, "PLANE77"),
        (Self::Plane121, "PLANE121"),
        (Self::Surf151, "SURF151"),
        (Self::Targe169, "TARGE169"),
        (Self::Conta171, "CONTA171"),
        (Self::Conta172, "CONTA172"),
    ];

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    /// What it solves for, unless it only lies on another element's face.
    pub fn physics(self) -> Option<Physics> {
        match self {
            Self::Plane35 | Self::Plane55 | Self::Plane77 => Some(Physics::Thermal),
            Self::Plane121 => Some(Physics::Electrostatic),
            _ => None,
        }
    }

    pub fn is_solid(self) -> bool {
        self.physics().is_some()
    }

    /// Whether an option is carried out, or cannot change the answer.
    fn allows(self, option: usize, value: i64) -> bool {
        match (self, option, value) {
            (_, _, 0) | (Self::Targe169, 2..=4, _) => true,
            (Self::Plane55, 1, 1..=3) | (Self::Plane77, 1, 1) | (Self::Plane121, 5 | 6, 1) => true,
            (Self::Plane55 | Self::Plane77 | Self::Surf151, 3, 1 | 3)
            | (Self::Plane35 | Self::Plane121, 3, 1) => true,
            (Self::Surf151, 4 | 5 | 9, 1) | (Self::Surf151, 8, 1..=5) => true,
            (Self::Conta171 | Self::Conta172, 1, _) => value == 2,
            (Self::Conta171 | Self::Conta172, 2, _) => value != 2,
            (Self::Conta171 | Self::Conta172, 3, _) => value == 1,
            (Self::Conta171 | Self::Conta172, 4..=10 | 12 | 15 | 18, _) => true,
            _ => false,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct ElementType {
    pub family: Family,
    /// `KEYOPT(n)` at index `n`.
    pub options: [i64; 19],
}

#[derive(Clone, Default)]
pub(crate) struct Types {
    defined: BTreeMap<u32, ElementType>,
    /// By set and place.
    pub reals: BTreeMap<(u32, u32), Amount>,
    /// The set that `RMORE` adds to, and how many places it has.
    growing: (u32, u32),
}

impl Types {
    pub fn get(&self, number: u32) -> Res<ElementType> {
        self.defined
            .get(&number)
            .copied()
            .ok_or_else(|| format!("there is no element type {number}; define it with ET").into())
    }

    pub fn highest(&self) -> u32 {
        self.defined.keys().last().copied().unwrap_or(0)
    }

    pub fn real(&self, set: u32, place: u32) -> Option<f64> {
        self.reals.get(&(set, place)).and_then(Amount::number).filter(|&value| value != 0.0)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Attributes {
    pub material: u32,
    pub real: u32,
    pub kind: u32,
}

impl Default for Attributes {
    fn default() -> Self {
        Self { material: 1, real: 1, kind: 1 }
    }
}

impl Attributes {
    pub fn named(&mut self, label: &str) -> Option<&mut u32> {
        match label {
            "MAT" => Some(&mut self.material),
            "REAL" => Some(&mut self.real),
            "TYPE" => Some(&mut self.kind),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Element {
    pub attributes: Attributes,
    /// I to P as in ANSYS; 0 where there is none.
    pub nodes: [u32; 8],
    /// The line that `LMESH` made it on.
    pub line: Option<u32>,
}

impl Element {
    pub fn present(&self) -> impl Iterator<Item = u32> + use<> {
        self.nodes.into_iter().filter(|&node| node != 0)
    }
}

/// One side of an element.
#[derive(Clone, Copy)]
pub(crate) struct Side {
    /// Its face number, from 1.
    pub face: u8,
    pub ends: [u32; 2],
    pub middle: Option<u32>,
}

impl Side {
    pub fn nodes(self) -> impl Iterator<Item = u32> {
        self.ends.into_iter().chain(self.middle)
    }

    /// The same for both elements that share it.
    pub fn key(self) -> [u32; 2] {
        [self.ends[0].min(self.ends[1]), self.ends[0].max(self.ends[1])]
    }
}

impl Database {
    /// An element's type exists from before the element is made.
    pub fn type_of(&self, element: &Element) -> &ElementType {
        &self.types.defined[&element.attributes.kind]
    }

    /// The sides that have a length. A surface element has one.
    pub fn sides(&self, element: &Element) -> Vec<Side> {
        let (kind, nodes) = (self.type_of(element), element.nodes);
        let given = |node: u32| (node != 0).then_some(node);
        let corners = match kind.family {
            Family::Plane35 => 3,
            family if family.is_solid() => 4,
            family => {
                let linear = family == Family::Surf151 && kind.options[4] == 1;
                return vec![Side {
                    face: 1,
                    ends: [nodes[0], nodes[1]],
                    middle: given(nodes[2]).filter(|_| !linear),
                }];
            }
        };
        let side = |at: usize| Side {
            face: at as u8 + 1,
            ends: [nodes[at], nodes[(at + 1) % corners]],
            middle: given(nodes[corners + at]).filter(|_| kind.family != Family::Plane55),
        };
        (0..corners).map(side).filter(|side| side.ends[0] != side.ends[1]).collect()
    }

    pub fn corners(&self, element: &Element) -> Vec<u32> {
        match self.sides(element)[..] {
            [only] => only.ends.into(),
            ref sides => sides.iter().map(|side| side.ends[0]).collect(),
        }
    }

    /// Checks an element before it is stored.
    pub fn sound_element(&self, attributes: Attributes, mut nodes: [u32; 8]) -> Res<Element> {
        let family = self.types.get(attributes.kind)?.family;
        if family.is_solid() && family != Family::Plane35 && nodes[3] == 0 {
            nodes[3] = nodes[2];
        }
        let element = Element { attributes, nodes, line: None };
        element.present().try_for_each(|node| self.existing(Entity::Node, node).map(drop))?;
        let (mut corners, needed) = (self.corners(&element), if family.is_solid() { 3 } else { 2 });
        let count = corners.len();
        corners.sort_unstable();
        corners.dedup();
        if corners.len() < count.max(needed) || corners[0] == 0 {
            return bad(format!(
                "a {} needs at least {needed} different corner nodes, in order",
                family.name()
            ));
        }
        Ok(element)
    }
}

fn set_option(kind: &mut ElementType, option: usize, value: i64) -> Done {
    if !(1..=18).contains(&option) || !kind.family.allows(option, value) {
        return unsupported(format!("KEYOPT({option}) = {value} of {}", kind.family.name()));
    }
    kind.options[option] = value;
    Ok(())
}

pub(crate) fn define_type(run: &mut Run, call: &Call) -> Done {
    let (number, name) = (run.whole(call, 1, run.db.types.highest() + 1)?, run.label(call, 2));
    let digits = if name.starts_with(|c: char| c.is_ascii_digit()) || run.peek(&name).is_some() {
        run.integer(call, 2)?.to_string()
    } else {
        String::new()
    };
    let found = Family::ALL
        .iter()
        .find(|(_, known)| *known == name || known.trim_start_matches(char::is_alphabetic) == digits);
    let Some(&(family, _)) = found else { return unsupported(format!("the element `{name}`")) };
    let corners = |family: Family| (family.is_solid(), family == Family::Plane35);
    if run.db.types.defined.get(&number).is_some_and(|old| corners(old.family) != corners(family))
        && run.db.elements.iter().any(|(_, element)| element.attributes.kind == number)
    {
        return bad(format!("type {number} has elements, whose shape does not suit {name}"));
    }
    let mut kind = ElementType { family, options: [0; 19] };
    let options =
        (1..=6).try_for_each(|option| set_option(&mut kind, option, run.integer(call, option + 2)?));
    run.db.types.defined.insert(number, kind);
    options
}

pub(crate) fn key_option(run: &mut Run, call: &Call) -> Done {
    let number = run.whole(call, 1, 1)?;
    let mut kind = run.db.types.get(number)?;
    set_option(&mut kind, run.whole(call, 2, 0)? as usize, run.integer(call, 3)?)?;
    run.db.types.defined.insert(number, kind);
    Ok(())
}

fn put_reals(run: &mut Run, call: &Call, first_field: usize, (set, before): (u32, u32)) -> Done {
    for (field, place) in
        (first_field..call.fields.len()).zip(before + 1..).filter(|&(field, _)| call.has(field))
    {
        run.db.types.reals.insert((set, place), run.amount(call, field)?);
    }
    Ok(())
}

pub(crate) fn reals(run: &mut Run, call: &Call) -> Done {
    let set = run.whole(call, 1, 1)?;
    run.db.types.reals.retain(|key, _| key.0 != set);
    run.db.types.growing = (set, 6);
    put_reals(run, call, 2, (set, 0))
}

pub(crate) fn more_reals(run: &mut Run, call: &Call) -> Done {
    let growing = run.db.types.growing;
    run.db.types.growing.1 += 6;
    put_reals(run, call, 1, growing)
}

pub(crate) fn modify_reals(run: &mut Run, call: &Call) -> Done {
    put_reals(run, call, 3, (run.whole(call, 1, 1)?, run.whole(call, 2, 1)? - 1))
}

/// `MAT`, `REAL` and `TYPE`.
pub(crate) fn choose(run: &mut Run, call: &Call) -> Done {
    let number = run.whole(call, 1, 1)?;
    run.db.attributes.named(call.raw(0)).into_iter().for_each(|slot| *slot = number);
    Ok(())
}

/// `AATT` and `LATT`. A blank leaves the attribute to what is active at meshing.
pub(crate) fn attach(run: &mut Run, call: &Call) -> Done {
    let given = Attributes {
        material: run.whole(call, 1, 0)?,
        real: run.whole(call, 2, 0)?,
        kind: run.whole(call, 3, 0)?,
    };
    if call.raw(0) == "LATT" {
        run.db
            .lines
            .marks
            .selected
            .clone()
            .into_iter()
            .for_each(|line| run.db.lines.update(line, |line| line.attributes = Some(given)));
        return Ok(());
    }
    let (meshed, bare): (Vec<_>, Vec<_>) =
        run.db.areas.marks.selected.iter().partition(|&&area| !run.db.areas[area].elements.is_empty());
    if !meshed.is_empty() {
        run.warn("AATT changes nothing in areas that are meshed already, as in ANSYS");
    }
    bare.into_iter().for_each(|area: u32| run.db.areas.update(area, |area| area.attributes = Some(given)));
    Ok(())
}

impl Database {
    /// The attributes of what is meshed on an entity that has these.
    pub fn attributes_on(&self, own: Option<Attributes>) -> Attributes {
        let (own, active) = (own.unwrap_or(self.attributes), self.attributes);
        let pick = |own: u32, active: u32| if own == 0 { active } else { own };
        Attributes {
            material: pick(own.material, active.material),
            real: pick(own.real, active.real),
            kind: pick(own.kind, active.kind),
        }
    }
}
