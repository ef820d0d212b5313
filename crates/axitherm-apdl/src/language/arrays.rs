//! Arrays and tables.

use std::sync::Arc;

use axitherm_model::Value;

use super::expression::number;
use super::parameters::{Origin, checked_name};
use super::script::{Call, split};
use crate::fault::{Done, MOST_ARRAY_VALUES, Res, bad, unsupported, within};
use crate::run::Run;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ArrayKind {
    Numbers,
    /// Texts of at most this length.
    Texts(usize),
    /// Interpolated, with its index values in row 0 and column 0.
    Table,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Array {
    pub kind: ArrayKind,
    pub size: [usize; 3],
    /// What a table is looked up by when it is a load.
    pub variables: [String; 3],
    pub origin: Origin,
    numbers: Vec<f64>,
    texts: Vec<String>,
}

impl Array {
    fn new(kind: ArrayKind, size: [usize; 3]) -> Self {
        let (variables, origin) = Default::default();
        let mut array = Self { kind, size, variables, origin, numbers: Vec::new(), texts: Vec::new() };
        let count = array.position(size) + 1;
        match kind {
            ArrayKind::Texts(_) => array.texts.resize(count, String::new()),
            _ => array.numbers.resize(count, 0.0),
        }
        for axis in (0..3).filter(|_| kind == ArrayKind::Table) {
            (1..=size[axis]).for_each(|index| array.set_knot(axis, index, index as f64));
        }
        array
    }

    /// The lowest row and column.
    fn base(&self) -> usize {
        usize::from(self.kind != ArrayKind::Table)
    }

    fn position(&self, [row, column, plane]: [usize; 3]) -> usize {
        let base = self.base();
        row - base + (self.size[0] + 1 - base) * (column - base + (self.size[1] + 1 - base) * (plane - 1))
    }

    fn checked(&self, name: &str, index: [usize; 3]) -> Res<usize> {
        let lowest = [self.base(), self.base(), 1];
        if (0..3).all(|axis| (lowest[axis]..=self.size[axis]).contains(&index[axis])) {
            return Ok(self.position(index));
        }
        let ([i, j, k], [rows, columns, planes]) = (index, self.size);
        bad(format!("{name}({i},{j},{k}) is outside the array, which is {rows} by {columns} by {planes}"))
    }

    pub fn get(&self, name: &str, index: [usize; 3]) -> Res<Value> {
        let at = self.checked(name, index)?;
        Ok(self.texts.get(at).cloned().map_or_else(|| Value::Number(self.numbers[at]), Value::Text))
    }

    pub fn put(&mut self, name: &str, index: [usize; 3], value: &Value) -> Done {
        let at = self.checked(name, index)?;
        match self.kind {
            ArrayKind::Texts(length) => self.texts[at] = value.to_string().chars().take(length).collect(),
            _ => self.numbers[at] = number(value)?,
        }
        Ok(())
    }

    fn knot_position(&self, axis: usize, index: usize) -> usize {
        self.position([[index, 0, 1], [0, index, 1], [0, 0, index]][axis])
    }

    fn set_knot(&mut self, axis: usize, index: usize, value: f64) {
        let at = self.knot_position(axis, index);
        self.numbers[at] = value;
    }

    /// A table's index values along an axis.
    pub fn knots(&self, axis: usize) -> impl Iterator<Item = f64> {
        (1..=self.size[axis]).map(move |index| self.numbers[self.knot_position(axis, index)])
    }

    pub fn check_order(&self, name: &str) -> Done {
        let rising = (0..3).all(|axis| self.knots(axis).is_sorted());
        if rising { Ok(()) } else { bad(format!("the index values of the table {name} must rise")) }
    }

    /// A table's value, which is held at the ends.
    pub fn interpolate(&self, at: [f64; 3]) -> f64 {
        let around = [0, 1, 2].map(|axis| {
            let knot = |index| self.numbers[self.knot_position(axis, index)];
            let (mut low, mut high) = (1, self.size[axis]);
            while high - low > 1 {
                let middle = (low + high) / 2;
                if knot(middle) <= at[axis] { low = middle } else { high = middle }
            }
            let width = knot(high) - knot(low);
            let share = if width > 0.0 {
                ((at[axis] - knot(low)) / width).clamp(0.0, 1.0)
            } else {
                f64::from(at[axis] >= knot(high))
            };
            [(low, 1.0 - share), (high, share)]
        });
        let corner = |bits: usize| {
            let picks = [0, 1, 2].map(|axis| around[axis][bits >> axis & 1]);
            picks.iter().map(|pick| pick.1).product::<f64>()
                * self.numbers[self.position(picks.map(|pick| pick.0))]
        };
        (0..8).map(corner).sum()
    }

    /// The value of `name(arguments)` in an expression.
    pub fn read(&self, name: &str, arguments: &[f64]) -> Res<Value> {
        let index = indices(name, arguments);
        // Column 0 holds the rows' index values, unless 0 is a place along the columns.
        let asks_for_knot = arguments.get(1) == Some(&0.0) && self.size[1] == 1;
        if self.kind != ArrayKind::Table || asks_for_knot {
            return self.get(name, index?);
        }
        self.check_order(name)?;
        Ok(Value::Number(self.interpolate([0, 1, 2].map(|axis| arguments.get(axis).copied().unwrap_or(1.0)))))
    }
}

fn indices(name: &str, arguments: &[f64]) -> Res<[usize; 3]> {
    if arguments.len() > 3 || arguments.iter().any(|&index| index < -0.5) {
        return bad(format!("{name} takes up to three indices, none of them negative"));
    }
    Ok([0, 1, 2].map(|axis| arguments.get(axis).map_or(1, |index| index.round().min(1e15) as usize)))
}

impl Run<'_> {
    /// The array that a field such as `A(2,1)` or `A` names, and the place in it; none if it names no array.
    pub fn place(&self, field: &str) -> Res<Option<(String, [usize; 3])>> {
        let field = self.substitute(field);
        let (name, inner) = field.split_once('(').unwrap_or((&field, "1)"));
        let name = name.trim().to_uppercase();
        let balanced = |inner: &&str| split(inner, ')').len() == 1;
        let Some(inner) = inner.strip_suffix(')').filter(balanced) else { return Ok(None) };
        if !self.db.parameters.arrays.contains_key(&name) {
            return Ok(None);
        }
        let arguments = split(inner, ',').into_iter().map(|index| self.evaluate_number(index));
        let index = indices(&name, &arguments.collect::<Res<Vec<_>>>()?)?;
        Ok(Some((name, index)))
    }

    pub fn needed_place(&self, field: &str) -> Res<(String, [usize; 3])> {
        self.place(field)?.ok_or_else(|| format!("`{field}` is not in an array; define one with *DIM").into())
    }

    pub fn array_mut(&mut self, name: &str) -> &mut Array {
        let array = Arc::make_mut(&mut self.db.parameters.arrays[name]);
        array.origin = array.origin.and(self.origin.get());
        array
    }

    /// Writes values down a column, from the place that `target` names. Blanks change nothing.
    pub fn fill(&mut self, target: &str, values: Vec<Option<Value>>) -> Done {
        let (name, [row, column, plane]) = self.needed_place(target)?;
        let array = self.array_mut(&name);
        let mut given = values.iter().zip(row..).filter_map(|(value, row)| Some((value.as_ref()?, row)));
        given.try_for_each(|(value, row)| array.put(&name, [row, column, plane], value))
    }

    pub fn define_array(&mut self, name: &str, kind: ArrayKind, size: [usize; 3]) -> Done {
        let count = |size: [usize; 3]| size.into_iter().fold(1, usize::saturating_mul);
        let parameters = &mut self.db.parameters;
        parameters.scalars.shift_remove(name);
        parameters.arrays.shift_remove(name);
        let others: usize = parameters.arrays.values().map(|array| count(array.size)).sum();
        within(others.saturating_add(count(size)), MOST_ARRAY_VALUES, "array values")?;
        parameters.arrays.insert(name.into(), Arc::new(Array::new(kind, size)));
        Ok(())
    }
}

pub(crate) fn dimension(run: &mut Run, call: &Call) -> Done {
    let name = checked_name(&run.substitute(call.raw(1)))?;
    let mut size =
        [run.whole(call, 3, 1)?, run.whole(call, 4, 1)?, run.whole(call, 5, 1)?].map(|n| n as usize);
    let kind = match run.choice(call, 2, &["ARRAY", "ARR", "CHAR", "TABLE", "TAB", "STRING"])? {
        "CHAR" => ArrayKind::Texts(8),
        "STRING" => ArrayKind::Texts(std::mem::replace(&mut size[0], 1)),
        "TABLE" | "TAB" => ArrayKind::Table,
        _ => ArrayKind::Numbers,
    };
    run.define_array(&name, kind, size)?;
    run.array_mut(&name).variables = [6, 7, 8].map(|index| call.raw(index).to_uppercase());
    Ok(())
}

pub(crate) fn table_axis(run: &mut Run, call: &Call) -> Done {
    let ((name, start), axis) = (run.needed_place(call.raw(1))?, run.whole(call, 2, 1)? as usize - 1);
    if axis > 2 {
        return unsupported("a table of more than three dimensions");
    }
    let first = if call.raw(1).contains(',') { start[axis] } else { start[0] };
    for (field, index) in (3..call.fields.len()).zip(first..).filter(|&(field, _)| call.has(field)) {
        let (value, array) = (run.number(call, field)?, run.array_mut(&name));
        if array.kind != ArrayKind::Table || !(1..=array.size[axis]).contains(&index) {
            return bad(format!("{name} is no table with {index} places along that axis"));
        }
        array.set_knot(axis, index, value);
    }
    Ok(())
}
