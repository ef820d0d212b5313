//! What a deck has defined so far: numbered entities, their selection, and all settings.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::Index;

use axitherm_mesh::Point;

use crate::analysis::loads::Loads;
use crate::analysis::materials::Materials;
use crate::analysis::options::{Constants, Stepping};
use crate::fault::{Done, MOST_NODES, MOST_SOLIDS, Res, bad, within};
use crate::frames::Frames;
use crate::language::parameters::Parameters;
use crate::mesh::elements::{Attributes, Element, Types};
use crate::mesh::sizes::Sizing;
use crate::results::Set;
use crate::solid::{Area, Keypoint, Line};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Entity {
    Keypoint,
    Line,
    Area,
    Node,
    Element,
}

impl Entity {
    pub const ALL: [Self; 5] = [Self::Keypoint, Self::Line, Self::Area, Self::Node, Self::Element];

    pub fn from_label(label: &str) -> Option<Self> {
        let at = ["KP", "LINE", "AREA", "NODE", "ELEM"].iter().position(|name| label.starts_with(name))?;
        Some(Self::ALL[at])
    }
}

impl fmt::Display for Entity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(["keypoint", "line", "area", "node", "element"][*self as usize])
    }
}

/// The numbers in use for one kind of entity.
#[derive(Clone, Default)]
pub(crate) struct Marks {
    pub all: BTreeSet<u32>,
    pub selected: BTreeSet<u32>,
    /// The selection hangs on a result, and so does whatever is read from it.
    pub by_result: bool,
    /// Those that ANSYS may have given out in another order.
    pub guessed: BTreeSet<u32>,
    /// The lowest number to give out, from `NUMSTR`.
    pub start: u32,
    /// The two that were defined last, for `FILL`.
    pub latest: [u32; 2],
}

#[derive(Clone)]
pub(crate) struct Store<T> {
    items: BTreeMap<u32, T>,
    pub marks: Marks,
    entity: Entity,
}

impl<T> Store<T> {
    fn new(entity: Entity) -> Self {
        Self { items: BTreeMap::new(), marks: Marks::default(), entity }
    }

    fn is_of_mesh(&self) -> bool {
        matches!(self.entity, Entity::Node | Entity::Element)
    }

    /// Nodes and elements take the highest number plus one, and the others the lowest that is free.
    pub fn next_number(&self) -> u32 {
        let (start, highest) = (self.marks.start.max(1), self.marks.all.last().copied().unwrap_or(0));
        if self.is_of_mesh() || highest as usize == self.items.len() {
            return start.max(highest + 1);
        }
        let mut used = self.marks.all.range(start..);
        (start..).find(|number| used.next() != Some(number)).unwrap_or(start)
    }

    pub fn insert(&mut self, number: u32, item: T) -> Done {
        if !(1..1 << 30).contains(&number) {
            return bad(format!("{number} cannot be the number of a {}", self.entity));
        }
        self.items.insert(number, item);
        self.marks.all.insert(number);
        self.marks.selected.insert(number);
        self.marks.latest = [self.marks.latest[1], number];
        let limit = if self.is_of_mesh() { MOST_NODES } else { MOST_SOLIDS };
        if self.items.len() > limit {
            within(self.items.len(), limit, &format!("{}s", self.entity))
        } else {
            Ok(())
        }
    }

    pub fn add(&mut self, item: T) -> Res<u32> {
        let number = self.next_number();
        self.insert(number, item).map(|()| number)
    }

    /// Adds an entity whose number ANSYS does not document.
    pub fn add_guessed(&mut self, item: T) -> Res<u32> {
        self.add(item).inspect(|&number| _ = self.marks.guessed.insert(number))
    }

    pub fn get(&self, number: u32) -> Option<&T> {
        self.items.get(&number)
    }

    /// Changes an entity, if it exists.
    pub fn update(&mut self, number: u32, change: impl FnOnce(&mut T)) {
        self.items.get_mut(&number).map(change);
    }

    pub fn iter(&self) -> impl Iterator<Item = (u32, &T)> {
        self.items.iter().map(|(&number, item)| (number, item))
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.items.values_mut()
    }

    pub fn selected(&self) -> impl Iterator<Item = (u32, &T)> {
        self.marks.selected.iter().map(|&number| (number, &self[number]))
    }

    pub fn is_selected(&self, number: u32) -> bool {
        self.marks.selected.contains(&number)
    }

    fn remove(&mut self, number: u32) {
        self.items.remove(&number);
        for set in [&mut self.marks.all, &mut self.marks.selected, &mut self.marks.guessed] {
            set.remove(&number);
        }
    }

    /// Gives the entities new numbers. Those that take another's number are merged into it.
    pub fn renumber(&mut self, new: &impl Fn(u32) -> u32, merges: bool) {
        let items = std::mem::take(&mut self.items)
            .into_iter()
            .filter(|&(number, _)| !merges || new(number) == number);
        self.items = items.map(|(number, item)| (new(number), item)).collect();
        for set in [&mut self.marks.all, &mut self.marks.selected, &mut self.marks.guessed] {
            *set = set.iter().map(|&number| new(number)).collect();
        }
    }
}

impl<T> Index<u32> for Store<T> {
    type Output = T;

    fn index(&self, number: u32) -> &T {
        &self.items[&number]
    }
}

/// Every number that one entity holds of another exists: commands that delete see to that.
#[derive(Clone)]
pub(crate) struct Database {
    pub parameters: Parameters,
    pub frames: Frames,
    pub keypoints: Store<Keypoint>,
    pub lines: Store<Line>,
    pub areas: Store<Area>,
    pub nodes: Store<Point>,
    pub elements: Store<Element>,
    pub components: BTreeMap<String, (Entity, BTreeSet<u32>)>,
    /// The components that were made from such a selection as [`Marks::by_result`] marks.
    pub result_components: BTreeSet<String>,
    /// What a log of the mouse has picked for each field: ranges of numbers.
    pub picked: BTreeMap<usize, Vec<[u32; 2]>>,
    /// From `SELTOL`.
    pub tolerance: Option<f64>,
    /// From `BOPTN,KEEP`.
    pub keep_inputs: bool,
    pub types: Types,
    /// What new elements get.
    pub attributes: Attributes,
    pub sizing: Sizing,
    pub couplings: BTreeMap<u32, Vec<u32>>,
    pub materials: Materials,
    pub loads: Loads,
    pub stepping: Stepping,
    pub constants: Constants,
    /// The results that queries read.
    pub shown: Option<Set>,
}

impl Default for Database {
    fn default() -> Self {
        Self {
            parameters: Parameters::default(),
            frames: Frames::default(),
            keypoints: Store::new(Entity::Keypoint),
            lines: Store::new(Entity::Line),
            areas: Store::new(Entity::Area),
            nodes: Store::new(Entity::Node),
            elements: Store::new(Entity::Element),
            components: BTreeMap::new(),
            result_components: BTreeSet::new(),
            picked: BTreeMap::new(),
            tolerance: None,
            keep_inputs: false,
            types: Types::default(),
            attributes: Attributes::default(),
            sizing: Sizing::default(),
            couplings: BTreeMap::new(),
            materials: Materials::default(),
            loads: Loads::default(),
            stepping: Stepping::default(),
            constants: Constants::default(),
            shown: None,
        }
    }
}

impl Database {
    pub fn marks(&self, entity: Entity) -> &Marks {
        [&self.keypoints.marks, &self.lines.marks, &self.areas.marks, &self.nodes.marks, &self.elements.marks]
            [entity as usize]
    }

    pub fn marks_mut(&mut self, entity: Entity) -> &mut Marks {
        match entity {
            Entity::Keypoint => &mut self.keypoints.marks,
            Entity::Line => &mut self.lines.marks,
            Entity::Area => &mut self.areas.marks,
            Entity::Node => &mut self.nodes.marks,
            Entity::Element => &mut self.elements.marks,
        }
    }

    pub fn existing(&self, entity: Entity, number: u32) -> Res<u32> {
        if self.marks(entity).all.contains(&number) {
            Ok(number)
        } else {
            bad(format!("there is no {entity} {number}"))
        }
    }

    /// Deletes entities that nothing uses any more, with their loads.
    pub fn remove(&mut self, entity: Entity, numbers: &BTreeSet<u32>) {
        for &number in numbers {
            match entity {
                Entity::Keypoint => self.keypoints.remove(number),
                Entity::Line => self.lines.remove(number),
                Entity::Area => self.areas.remove(number),
                Entity::Node => self.nodes.remove(number),
                Entity::Element => self.elements.remove(number),
            }
        }
        self.rename_uses(entity, &|number| Some(number).filter(|number| !numbers.contains(number)));
    }

    /// Follows a change of numbers through components, loads and couplings. What has no new number is dropped.
    pub fn rename_uses(&mut self, entity: Entity, new: &dyn Fn(u32) -> Option<u32>) {
        for (_, members) in self.components.values_mut().filter(|component| component.0 == entity) {
            *members = members.iter().filter_map(|&member| new(member)).collect();
        }
        self.loads.rename(entity, new);
        for nodes in self.couplings.values_mut().filter(|_| entity == Entity::Node) {
            *nodes = nodes.iter().filter_map(|&node| new(node)).collect();
        }
    }

    /// Where an entity is, for selections: its centre if it is more than a point.
    pub fn location(&self, entity: Entity, number: u32) -> Point {
        match entity {
            Entity::Keypoint => self.keypoints[number].at,
            Entity::Line => self.curve(number).at(0.5),
            Entity::Area => self.area_and_centroid(number).1,
            Entity::Node => self.nodes[number],
            Entity::Element => {
                let corners = self.corners(&self.elements[number]);
                [0, 1].map(|axis| {
                    corners.iter().map(|&node| self.nodes[node][axis]).sum::<f64>() / corners.len() as f64
                })
            }
        }
    }
}
