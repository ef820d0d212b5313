//! The files that a deck reads and writes. Written files stay in memory: the caller decides where they go.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use axitherm_files::{InputError, Source, file_stem_for};
use axitherm_model::{Files, Value};
use indexmap::IndexMap;

use super::arrays::ArrayKind;
use super::format::{Format, Item};
use super::script::{Call, Script};
use crate::fault::{Done, MOST_FILES, MOST_WRITTEN, Res, bad, unsupported, within};
use crate::run::Run;

/// Where text goes that ANSYS would print.
const PRINTED: &str = "output.txt";

#[derive(Default)]
pub(crate) struct Written {
    files: IndexMap<String, String>,
    /// The file of `*CFOPEN`.
    open: Option<String>,
    /// The file of `/OUTPUT`.
    output: Option<String>,
    /// Whether anything but comments was printed.
    printed: bool,
    bytes: usize,
    /// The macros of `*CREATE`, which are no results.
    macros: HashSet<String>,
}

impl Written {
    fn append(&mut self, name: Option<String>, text: &str) -> Done {
        self.bytes += text.len();
        within(self.bytes, MOST_WRITTEN, "written bytes")?;
        *self.files.entry(name.unwrap_or(PRINTED.into())).or_default() += text;
        within(self.files.len(), MOST_FILES, "written files")
    }

    fn data(&mut self, text: &str) -> Done {
        let name = self.open.clone().or(self.output.clone());
        self.printed |= name.is_none();
        self.append(name, text)
    }

    pub fn finish(self) -> Vec<(String, String)> {
        let kept = |(name, text): &(String, String)| {
            !text.is_empty() && !self.macros.contains(name) && (self.printed || name != PRINTED)
        };
        self.files.into_iter().filter(kept).collect()
    }

    /// The name under which a file is kept. As on Windows, letter case does not tell files apart.
    fn key(&self, name: &str) -> String {
        let name = file_stem_for(last_part(name));
        self.files.keys().find(|known| known.eq_ignore_ascii_case(&name)).cloned().unwrap_or(name)
    }
}

fn last_part(name: &str) -> &str {
    name.rsplit(['/', '\\']).next().unwrap_or(name)
}

/// Finds a file as Windows would, or else by its last part beside the deck, since decks move between machines.
pub(crate) fn locate(files: &Files, folder: &Path, name: &str) -> Option<PathBuf> {
    let exists =
        |path: &Path| if files.built_in.is_some() { files.read(path).is_ok() } else { path.is_file() };
    let in_any_case = |path: PathBuf| {
        if exists(&path) {
            return Some(path);
        }
        let parent = path.parent().filter(|_| files.built_in.is_none())?;
        let entries = Path::new(".").join(parent).read_dir().ok()?.flatten().map(|entry| entry.file_name());
        let wanted = path.file_name()?;
        entries
            .filter(|entry| entry.eq_ignore_ascii_case(wanted))
            .min()
            .map(|entry| parent.join(entry))
            .filter(|path| exists(path))
    };
    in_any_case(folder.join(name.replace('\\', "/"))).or_else(|| in_any_case(folder.join(last_part(name))))
}

/// Joins the fields for a file's name, extension and folder.
pub(crate) fn joined([name, extension, folder]: [&str; 3]) -> String {
    let (dot, slash) =
        (if extension.is_empty() { "" } else { "." }, if folder.is_empty() { "" } else { "/" });
    format!("{folder}{slash}{name}{dot}{extension}")
}

impl Run<'_> {
    pub fn file_name(&self, call: &Call, first: usize) -> String {
        let [name, extension, folder] = [0, 1, 2].map(|index| self.text(call, first + index));
        joined([if name.is_empty() { "file" } else { &name }, &extension, &folder])
    }

    pub fn has_file(&self, name: &str) -> bool {
        self.written.files.contains_key(&self.written.key(name)) || self.deck.locate(name).is_some()
    }

    fn source(&self, name: &str) -> Res<Source> {
        if let Some(text) = self.written.files.get(&self.written.key(name)) {
            return Ok(Source::new(name, text));
        }
        let missing = || InputError::new(format!("there is no file `{name}`")).help("put it beside the deck");
        let source = self.deck.files.source(&self.deck.locate(name).ok_or_else(missing)?)?;
        self.files_read.borrow_mut().insert(name.into(), crate::stable_hash(source.text.as_bytes()));
        Ok(source)
    }

    pub fn script(&mut self, name: &str) -> Res<Arc<Script>> {
        if self.written.files.contains_key(&self.written.key(name)) {
            return Ok(Arc::new(Script::new(self.source(name)?)?));
        }
        if !self.scripts.contains_key(name) {
            self.scripts.insert(name.into(), Arc::new(Script::new(self.source(name)?)?));
        }
        Ok(self.scripts[name].clone())
    }

    fn start_file(&mut self, name: &str, append: bool) -> Res<String> {
        if name.contains(['/', '\\']) {
            self.warn(format!(
                "the folder of `{name}` is ignored: a deck's files go under the output folder"
            ));
        }
        let key = self.written.key(name);
        self.written.append(Some(key.clone()), "")?;
        if !append {
            self.written.files[&key].clear();
        }
        Ok(key)
    }
}

pub(crate) fn create(run: &mut Run, call: &Call) -> Done {
    let name = run.start_file(&run.file_name(call, 1), false)?;
    run.written.macros.insert(name.clone());
    run.written.append(Some(name), &call.attached)
}

pub(crate) fn open(run: &mut Run, call: &Call) -> Done {
    run.written.open = Some(run.start_file(&run.file_name(call, 1), run.label(call, 4) == "APPEND")?);
    Ok(())
}

pub(crate) fn close(run: &mut Run, _: &Call) -> Done {
    run.written.open = None;
    Ok(())
}

pub(crate) fn output(run: &mut Run, call: &Call) -> Done {
    let to_file = !matches!(run.label(call, 1).as_str(), "" | "TERM");
    let (name, append) = (run.file_name(call, 1), run.label(call, 4) == "APPEND");
    run.written.output = to_file.then(|| run.start_file(&name, append)).transpose()?;
    Ok(())
}

pub(crate) fn comment(run: &mut Run, call: &Call) -> Done {
    let text = run.substitute(call.raw(1)) + "\n";
    run.written.append(run.written.output.clone(), &text)
}

pub(crate) fn title(run: &mut Run, call: &Call) -> Done {
    run.title = run.substitute(call.raw(1).trim()).replace(char::is_control, " ");
    Ok(())
}

pub(crate) fn message(run: &mut Run, call: &Call) -> Done {
    let values = (2..call.fields.len()).filter_map(|index| run.value(call, index).transpose());
    let text = Format::parse(&call.attached)?.write(&values.collect::<Res<Vec<_>>>()?);
    match run.choice(call, 1, &["INFO", "NOTE", "UI", "WARN", "ERROR", "FATAL"])? {
        "ERROR" | "FATAL" => return bad(format!("the deck says: {}", text.trim())),
        "WARN" => run.warn(format!("the deck says: {}", text.trim())),
        _ => run.written.printed |= run.written.output.is_none(),
    }
    run.written.append(run.written.output.clone(), &text)
}

pub(crate) fn write(run: &mut Run, call: &Call) -> Done {
    enum Column {
        Array(Vec<Value>),
        Constant(Value),
        RowNumber,
    }
    let (format, mut columns, mut rows) = (Format::parse(&call.attached)?, Vec::new(), 1);
    for index in (1..call.fields.len()).take_while(|&index| call.has(index)) {
        columns.push(match run.column(call.raw(index))? {
            Some(values) => {
                rows = rows.max(values.len());
                Column::Array(values)
            }
            None if call.raw(index).eq_ignore_ascii_case("SEQU") => Column::RowNumber,
            None => Column::Constant(run.evaluate(&run.substitute(call.raw(index)))?),
        });
    }
    for row in 0..run.vector_length.take().unwrap_or(rows) {
        let value = |column: &Column| match column {
            Column::Array(values) => values.get(row).cloned().unwrap_or(Value::Text(String::new())),
            Column::Constant(value) => value.clone(),
            Column::RowNumber => Value::Number(row as f64 + 1.0),
        };
        run.written.data(&format.write(&columns.iter().map(value).collect::<Vec<_>>()))?;
    }
    Ok(())
}

fn parsed(source: &Source, line: usize, text: &str) -> Res<f64> {
    let number = text.trim().replace(['D', 'd'], "e").parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| {
        InputError::new(format!("`{}` is not a number", text.trim())).at_line(&source.name, line).into()
    })
}

pub(crate) fn read_vector(run: &mut Run, call: &Call) -> Done {
    let (source, format) = (run.source(&run.file_name(call, 2))?, Format::parse(&call.attached)?);
    let (name, start) = run.needed_place(call.raw(1))?;
    let order = run.choice(call, 5, &["IJK", "IKJ", "JIK", "JKI", "KIJ", "KJI"])?.as_bytes();
    let rows = run.rows_from(call.raw(1))? as u32;
    let counts = [run.whole(call, 6, rows.max(1))?, run.whole(call, 7, 1)?, run.whole(call, 8, 1)?]
        .map(|n| n as usize);
    let (total, mut done) = (counts.into_iter().fold(1, usize::saturating_mul), 0);
    for (mut rest, line) in source.text.lines().zip(1..).skip(run.whole(call, 9, 0)? as usize) {
        for item in &format.items {
            let (width, digits) = match item {
                Item::Text(text) => (text.len(), None),
                Item::Field('F' | 'E' | 'D' | 'G', width @ 1.., digits) => {
                    (*width as usize, Some(digits.unwrap_or(0)))
                }
                Item::Field(..) => {
                    return unsupported("a *VREAD format other than F, E, D or G with a width");
                }
            };
            // A comma ends a field early.
            let end = rest.floor_char_boundary(width);
            let (end, next) =
                rest[..end].find(',').filter(|_| digits.is_some()).map_or((end, end), |at| (at, at + 1));
            let field = rest[..end].trim();
            rest = &rest[next..];
            let Some(digits) = digits.filter(|_| done < total) else { continue };
            let implied = if field.contains('.') { 1.0 } else { 10_f64.powi(digits as i32) };
            let value = if field.is_empty() { 0.0 } else { parsed(&source, line, field)? / implied };
            let (mut index, mut left) = (start, done);
            for (letter, count) in order.iter().zip(counts) {
                index[usize::from(letter - b'I')] += left % count;
                left /= count;
            }
            run.array_mut(&name).put(&name, index, &Value::Number(value))?;
            done += 1;
        }
    }
    if done < total {
        bad(format!("{} holds {done} of the {total} values wanted", source.name))
    } else {
        Ok(())
    }
}

pub(crate) fn read_table(run: &mut Run, call: &Call) -> Done {
    let (source, (name, _)) = (run.source(&run.file_name(call, 2))?, run.needed_place(call.raw(1))?);
    let lines = source.text.lines().zip(1..).skip(run.whole(call, 5, 0)? as usize);
    let mut lines = lines.filter(|(text, _)| !text.trim().is_empty());
    let table = run.array_mut(&name);
    let [rows, columns, planes] = table.size;
    if table.kind != ArrayKind::Table {
        return bad(format!("{name} is no table"));
    }
    // Only a table of several columns has a row of index values.
    for (plane, row) in
        (1..=planes).flat_map(|plane| (usize::from(columns == 1)..=rows).map(move |row| (plane, row)))
    {
        let (text, line) =
            lines.next().ok_or_else(|| format!("{} has too few rows for {name}", source.name))?;
        let cells: Vec<&str> = text.split([',', ' ', '\t']).filter(|cell| !cell.is_empty()).collect();
        let first = usize::from(row == 0 && cells.len() == columns);
        if first + cells.len() != columns + 1 {
            let message =
                format!("{name} needs {} numbers in each row, and this has {}", columns + 1, cells.len());
            return Err(InputError::new(message).at_line(&source.name, line).into());
        }
        for (cell, column) in cells.into_iter().zip(first..) {
            table.put(&name, [row, column, plane], &Value::Number(parsed(&source, line, cell)?))?;
        }
    }
    Ok(())
}
