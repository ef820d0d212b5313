//! Reads the fields of a command as numbers, labels, texts and lists of entities.

use axitherm_model::Value;
use indexmap::IndexSet;

use super::parameters::Origin;
use super::script::Call;
use crate::database::Entity;
use crate::fault::{Res, bad, unsupported};
use crate::run::Run;

impl Run<'_> {
    pub fn optional(&self, call: &Call, index: usize) -> Res<Option<f64>> {
        call.has(index).then(|| self.evaluate_number(&self.substitute(call.raw(index)))).transpose()
    }

    /// A number; zero if the field is blank.
    pub fn number(&self, call: &Call, index: usize) -> Res<f64> {
        Ok(self.optional(call, index)?.unwrap_or(0.0))
    }

    pub fn numbers<const N: usize>(&self, call: &Call, first: usize) -> Res<[f64; N]> {
        let mut numbers = [0.0; N];
        for (number, index) in numbers.iter_mut().zip(first..) {
            *number = self.number(call, index)?;
        }
        Ok(numbers)
    }

    /// A number; `default` if the field is blank or zero.
    pub fn number_or(&self, call: &Call, index: usize, default: f64) -> Res<f64> {
        Ok(self.optional(call, index)?.filter(|&number| number != 0.0).unwrap_or(default))
    }

    /// A number that may not be negative; none if the field is blank or zero.
    pub fn size(&self, call: &Call, index: usize) -> Res<Option<f64>> {
        match self.number(call, index)? {
            size if size < 0.0 => bad(format!("field {index} of {} must not be negative", call.raw(0))),
            size => Ok((size > 0.0).then_some(size)),
        }
    }

    pub fn integer(&self, call: &Call, index: usize) -> Res<i64> {
        match self.number(call, index)?.round() {
            number if number.abs() < 1e9 => Ok(number as i64),
            number => bad(format!("{number:e} is too large for field {index} of {}", call.raw(0))),
        }
    }

    pub fn integer_or(&self, call: &Call, index: usize, default: i64) -> Res<i64> {
        Ok(Some(self.integer(call, index)?).filter(|&number| number != 0).unwrap_or(default))
    }

    /// A count or an identifying number; `default` if the field is blank or zero.
    pub fn whole(&self, call: &Call, index: usize, default: u32) -> Res<u32> {
        let number = self.integer_or(call, index, default.into())?;
        u32::try_from(number)
            .or_else(|_| bad(format!("field {index} of {} must not be negative", call.raw(0))))
    }

    /// A name, with quotes removed and text parameters filled in.
    pub fn text(&self, call: &Call, index: usize) -> String {
        let field = self.substitute(call.raw(index));
        let name = field.split('(').next().unwrap_or_default().to_uppercase();
        let known =
            self.db.parameters.arrays.contains_key(&name) || matches!(self.peek(&name), Some(Value::Text(_)));
        match (known || field.starts_with('\'')).then(|| self.evaluate(&field)) {
            Some(Ok(Value::Text(text))) => text.trim().into(),
            _ => field,
        }
    }

    pub fn label(&self, call: &Call, index: usize) -> String {
        self.text(call, index).to_uppercase()
    }

    /// The choice that a label names or shortens to four letters. A blank names the first.
    pub fn choice(&self, call: &Call, index: usize, choices: &[&'static str]) -> Res<&'static str> {
        let label = self.label(call, index);
        let fits = |choice: &&&str| {
            label.is_empty()
                || **choice == label
                || (label.len().min(choice.len()) >= 4 && label.get(..4) == choice.get(..4))
        };
        choices
            .iter()
            .find(fits)
            .map_or_else(|| unsupported(format!("`{label}` in {}", call.raw(0))), |choice| Ok(*choice))
    }

    pub fn switch(&self, call: &Call, index: usize) -> Res<bool> {
        Ok(matches!(
            self.choice(call, index, &["ON", "1", "YES", "AUTO", "OFF", "0", "NO"])?,
            "ON" | "1" | "YES" | "AUTO"
        ))
    }

    /// Fills in each `%expression%`. What cannot be evaluated, such as a table's name, stays.
    pub fn substitute(&self, text: &str) -> String {
        let (mut filled, mut rest) = (String::new(), text);
        while let Some((before, after)) = rest.split_once('%')
            && let Some((inner, after)) = after.split_once('%')
        {
            filled += before;
            match self.evaluate(inner) {
                Ok(Value::Number(number)) => filled += &number.to_string(),
                Ok(Value::Text(text)) => filled += text.trim_end(),
                Err(_) => filled.extend(["%", inner, "%"]),
            }
            rest = after;
        }
        filled + rest
    }

    /// The number of an entity that must exist.
    pub fn entity(&self, call: &Call, index: usize, entity: Entity) -> Res<u32> {
        let (number, origin) = self.traced(|| self.whole(call, index, 0));
        let number = self.db.existing(entity, number?)?;
        self.check_numbering(entity, &[number], origin)?;
        Ok(number)
    }

    /// The entities that `ALL`, `P51X` or a component's name stands for; none if the field holds none of them.
    pub fn group(&self, call: &Call, index: usize, entity: Entity) -> Res<Option<Vec<u32>>> {
        let (label, marks) = (self.label(call, index), self.db.marks(entity));
        match self.db.components.get(&label) {
            _ if label == "ALL" => Ok(Some(marks.selected.iter().copied().collect())),
            None if label == "P51X" => {
                let picked = self.db.picked.get(&index).ok_or("P51X needs FLST and FITEM before it")?;
                let spans = picked.iter().flat_map(|&[first, last]| marks.all.range(first..=last.max(first)));
                let numbers: Vec<u32> = spans.copied().collect::<IndexSet<_>>().into_iter().collect();
                self.check_numbering(entity, &numbers, Origin::default()).map(|()| Some(numbers))
            }
            Some((kind, members)) if *kind == entity => {
                Ok(Some(members.iter().copied().filter(|member| marks.selected.contains(member)).collect()))
            }
            Some(_) if self.peek(&label).is_none() => {
                bad(format!("the component {label} holds no {entity}s"))
            }
            None if label == "P" && self.peek("P").is_none() => unsupported("picking with the mouse"),
            _ => Ok(None),
        }
    }

    /// One entity, `ALL` or a component. An empty set is an error, since the command would do nothing.
    pub fn targets(&self, call: &Call, index: usize, entity: Entity) -> Res<Vec<u32>> {
        match self.group(call, index, entity)? {
            Some(group) if group.is_empty() => bad(format!("no {entity} is selected")),
            Some(group) => Ok(group),
            None => Ok(vec![self.entity(call, index, entity)?]),
        }
    }

    /// The entities in the fields for first, last and step; or `ALL` or a component, which may be empty.
    pub fn range(&self, call: &Call, [first, last, step]: [usize; 3], entity: Entity) -> Res<Vec<u32>> {
        if let Some(mut group) = self.group(call, first, entity)? {
            group.sort_unstable();
            return Ok(group);
        }
        let (bounds, origin) = self.traced(|| -> Res<_> {
            let from = self.whole(call, first, 0)?;
            Ok((from, self.whole(call, last, from)?))
        });
        let ((from, to), step) = (bounds?, self.whole(call, step, 1)?);
        let all = self.db.marks(entity).all.range(from..=to.max(from));
        let found: Vec<u32> = all.copied().filter(|number| (number - from) % step == 0).collect();
        self.check_numbering(entity, &found, origin)?;
        Ok(found)
    }

    /// As [`Self::range`], but an empty set is an error.
    pub fn filled_range(&self, call: &Call, fields: [usize; 3], entity: Entity) -> Res<Vec<u32>> {
        let found = self.range(call, fields, entity)?;
        if found.is_empty() && self.label(call, fields[0]) == "ALL" {
            bad(format!("no {entity} is selected"))
        } else if found.is_empty() {
            bad(format!("`{}` names no {entity}", call.raw(fields[0])))
        } else {
            Ok(found)
        }
    }

    /// The entities in all fields from `first` on.
    pub fn list(&self, call: &Call, first: usize, entity: Entity) -> Res<Vec<u32>> {
        let mut list = Vec::new();
        for index in (first..call.fields.len()).filter(|&index| call.has(index) && call.raw(index) != "0") {
            list.extend(self.targets(call, index, entity)?);
        }
        Ok(list)
    }

    /// Warns if the deck wrote down a number that ANSYS gives out in an order of its own.
    pub fn check_numbering(&self, entity: Entity, numbers: &[u32], origin: Origin) -> Res<()> {
        let guessed = &self.db.marks(entity).guessed;
        if origin.looked_up || !numbers.iter().any(|number| guessed.contains(number)) {
            return Ok(());
        }
        let meshed = matches!(entity, Entity::Node | Entity::Element);
        if meshed && self.refinement > 0 {
            return bad(format!(
                "the mesh cannot be refined, since this line names a meshed {entity} by its number"
            ));
        }
        let maker = if meshed { "the mesher" } else { "a Boolean operation" };
        self.warn_once(format!(
            "{entity}s that {maker} made are named by number. ANSYS does not document that numbering, so it may differ here; select them by location"
        ));
        Ok(())
    }
}
