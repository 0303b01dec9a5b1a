//! The columns of a table call's result, where its table's are known and its names are written out.
//! A name that such a table lacks is a compile error. Anything else is left for run time.

use std::rc::Rc;

use super::groups::grouped_cell;
use super::samples::is_reader;
use super::{cell_of, field_for};
use crate::check::calls::overloads::ResolvedCall;
use crate::check::types::lattice::{join, union};
use crate::check::types::value::Value;
use crate::check::{Checked, Checker};
use crate::diagnostic::Diagnostic;
use crate::ir::{HandleType, RecordType, Type};

type Fields = Vec<(Rc<str>, Type)>;

fn unnamed(fields: Fields) -> Rc<RecordType> {
    Rc::new(RecordType { name: None, fields })
}

/// The arguments of one parameter, as the program gave them.
fn given<'f>(
    fit: &'f ResolvedCall,
    parameter: &str,
) -> impl Iterator<Item = (Option<&'f Rc<str>>, &'f Value)> {
    let position = fit.function.parameters.iter().position(|own| *own.name.text == *parameter);
    let arguments = position.into_iter().flat_map(|position| &fit.arguments[position]);
    arguments.map(|(argument, _)| (argument.name.as_ref().map(|name| &name.text), &argument.value))
}

fn only<'f>(fit: &'f ResolvedCall, parameter: &str) -> Option<&'f Value> {
    given(fit, parameter).next().map(|(_, value)| value)
}

fn rows_of(value: &Value) -> Option<&Rc<RecordType>> {
    match value.type_.present() {
        Type::Table(rows) => rows.as_ref(),
        other => match other.as_handle()? {
            HandleType::Groups { rows, .. } => rows.as_ref(),
            _ => None,
        },
    }
}

/// Replaces the field of this name, or adds it.
fn put(fields: &mut Fields, name: &Rc<str>, type_: Type) {
    match fields.iter_mut().find(|(own, _)| own == name) {
        Some(field) => field.1 = type_,
        None => fields.push((name.clone(), type_)),
    }
}

/// The type of a row's cell of exactly this name, which is none if it has no such field.
fn cell_named(row: &RecordType, name: &str) -> Type {
    let field = row.fields.iter().find(|(own, _)| **own == *name);
    field.map_or(Type::none(), |field| cell_of(&field.1))
}

/// The rows of several kinds one under another, by name. Ints beside floats become floats only if
/// some float is there, which is not known until the program runs.
fn stacked<'r>(parts: impl Iterator<Item = &'r RecordType> + Clone) -> Fields {
    let mut fields = Fields::new();
    for (name, _) in parts.clone().flat_map(|part| &part.fields) {
        put(
            &mut fields,
            name,
            parts.clone().fold(Type::Never, |type_, part| union(&type_, &cell_named(part, name))),
        );
    }
    fields
}

/// A record is sure to be a row, so a float in one makes floats of the ints in its column.
fn with_floats<'v>(mut fields: Fields, parts: impl Iterator<Item = &'v Value>) -> Fields {
    let parts: Vec<&Type> = parts.map(|part| &part.type_).collect();
    for (name, type_) in fields.iter_mut().filter(|(_, type_)| *type_ == Type::Any) {
        let own = |part: &&Type| match part {
            Type::Record(record) => cell_named(record, name),
            _ => Type::Any,
        };
        let cells: Vec<Type> = parts.iter().map(own).collect();
        if cells.contains(&Type::Double) {
            *type_ = cells.iter().fold(Type::Never, |all, cell| join(&all, cell));
        }
    }
    fields
}

impl Checker<'_> {
    /// A type for a library call's result that says more than its declaration does.
    pub(crate) fn tracked_type(
        &mut self,
        fit: &ResolvedCall,
        declared: &Type,
    ) -> Checked<Option<Type>> {
        let name = &*fit.function.name.text;
        if name == "group_by" {
            let Some(rows) = only(fit, "t").and_then(rows_of) else { return Ok(None) };
            let keys = self.positions(fit, "names", rows)?;
            return Ok(Some(Type::handle(HandleType::Groups { rows: Some(rows.clone()), keys })));
        }
        let rows = match only(fit, "schema") {
            Some(schema) if is_reader(fit.function) => self.rows_of_schema(schema)?,
            _ => self.tracked_rows(name, fit)?,
        };
        Ok(rows.and_then(|rows| match declared {
            Type::Table(_) => Some(Type::Table(Some(rows))),
            Type::Array(array) if array.element == Type::Table(None) => {
                Some(Type::array(Type::Table(Some(rows)), 1))
            }
            Type::Handle(_) => Some(Type::handle(HandleType::Chunks(Some(rows)))),
            _ => None,
        }))
    }

    /// The columns that a parameter names. `None` unless all its names are written out.
    fn positions(
        &mut self,
        fit: &ResolvedCall,
        parameter: &str,
        rows: &RecordType,
    ) -> Checked<Option<Vec<usize>>> {
        let names = given(fit, parameter)
            .flat_map(|(_, value)| value.literal_texts().unwrap_or(std::slice::from_ref(value)));
        let found = self
            .each(names, |checker, name| checker.field_position(rows, name, "table", "column"))?;
        Ok(found.into_iter().collect())
    }

    fn tracked_rows(&mut self, name: &str, fit: &ResolvedCall) -> Checked<Option<Rc<RecordType>>> {
        let with_columns = |mut fields: Fields| {
            given(fit, "columns").for_each(|(name, value)| {
                name.into_iter().for_each(|name| put(&mut fields, name, field_for(&value.type_)))
            });
            Some(unnamed(fields))
        };
        let fixed = |fields: &[(&str, Type)]| {
            Some(unnamed(
                fields.iter().map(|(name, type_)| ((*name).into(), type_.clone())).collect(),
            ))
        };
        match name {
            "table" => return Ok(with_columns(Fields::new())),
            "tbl" => return Ok(self.rows_of_parts(fit)),
            "summarize" => return self.summary_keys(fit).map(|keys| keys.and_then(with_columns)),
            "validate" => {
                return Ok(fixed(&[
                    ("rule", Type::Text),
                    ("failed", Type::Long),
                    ("first_row", Type::Long.or_none()),
                ]));
            }
            "describe" => {
                let figures = ["mean", "stddev", "min", "q1", "median", "q3", "max"]
                    .map(|name| (name, Type::Double.or_none()));
                return Ok(fixed(
                    &[
                        &[("column", Type::Text), ("count", Type::Long), ("missing", Type::Long)],
                        &figures[..],
                    ]
                    .concat(),
                ));
            }
            "concat" => {
                let parts: Option<Vec<_>> =
                    given(fit, "a").chain(given(fit, "b")).map(|(_, part)| rows_of(part)).collect();
                return Ok(parts.filter(|parts| !parts.is_empty()).map(|parts| {
                    let name = parts[0]
                        .name
                        .clone()
                        .filter(|_| parts.iter().all(|part| part.is_like(parts[0])));
                    Rc::new(RecordType { name, fields: stacked(parts.iter().map(|part| &***part)) })
                }));
            }
            "join" => return self.joined_rows(fit),
            _ => {}
        }
        let Some(rows) = only(fit, "t").and_then(rows_of) else { return Ok(None) };
        let chosen = |positions: &[usize]| {
            positions.iter().map(|&position| rows.fields[position].clone()).collect::<Fields>()
        };
        let others = |positions: &[usize]| {
            chosen(
                &(0..rows.fields.len()).filter(|own| !positions.contains(own)).collect::<Vec<_>>(),
            )
        };
        let names = self.positions(fit, "names", rows)?;
        Ok(match name {
            "filter" | "head" | "tail" | "distinct" | "sample" | "sort_by" | "split" => {
                Some(rows.clone())
            }
            "drop_none" => {
                let is_cleared = |position| {
                    names
                        .as_ref()
                        .is_some_and(|names| names.is_empty() || names.contains(&position))
                };
                let field = |(position, (name, type_)): (usize, &(Rc<str>, Type))| {
                    (
                        name.clone(),
                        if is_cleared(position) { type_.present() } else { type_ }.clone(),
                    )
                };
                Some(Rc::new(RecordType {
                    name: rows.name.clone(),
                    fields: rows.fields.iter().enumerate().map(field).collect(),
                }))
            }
            "fill_none" => {
                // The type of a column without values decides what fits it, and may be any.
                let field = |(name, type_): &(Rc<str>, Type)| {
                    (name.clone(), if type_.is_optional() { Type::Any } else { type_.clone() })
                };
                let fields = rows.fields.iter().map(field).collect();
                Some(Rc::new(RecordType { name: rows.name.clone(), fields }))
            }
            "select" => names.map(|names| unnamed(chosen(&names))),
            "drop" => names.map(|names| unnamed(others(&names))),
            "with" => with_columns(rows.fields.clone()),
            "rename" => self
                .positions(fit, "old", rows)?
                .zip(only(fit, "new").and_then(Value::literal_text))
                .map(|(old, new)| {
                    let mut fields = rows.fields.clone();
                    fields[old[0]].0 = new.clone();
                    unnamed(fields)
                }),
            "unpivot" => self.positions(fit, "keep", rows)?.map(|keep| {
                let value = others(&keep)
                    .iter()
                    .fold(Type::Never, |type_, (_, field)| union(&type_, field));
                unnamed(
                    [chosen(&keep), vec![("name".into(), Type::Text), ("value".into(), value)]]
                        .concat(),
                )
            }),
            _ => {
                self.each(["index", "values", "y", "xs"], |checker, parameter| {
                    checker.positions(fit, parameter, rows)
                })?;
                None
            }
        })
    }

    /// `tbl(a, b)`, of fields side by side or of records one under another.
    fn rows_of_parts(&self, fit: &ResolvedCall) -> Option<Rc<RecordType>> {
        let parts = || given(fit, "parts").map(|(_, part)| part);
        let column = |part: &Value| {
            Some((self.facts.title(part.shape.title()?).clone(), field_for(&part.type_)))
        };
        fn record(part: &Value) -> Option<&RecordType> {
            match &part.type_ {
                Type::Record(record) | Type::Table(Some(record)) => Some(record),
                _ => None,
            }
        }
        let records = || {
            parts()
                .map(record)
                .collect::<Option<Vec<_>>>()
                .map(|records| with_floats(stacked(records.into_iter()), parts()))
        };
        parts().map(column).collect::<Option<Fields>>().or_else(records).map(unnamed)
    }

    fn summary_keys(&mut self, fit: &ResolvedCall) -> Checked<Option<Fields>> {
        self.each(given(fit, "columns"), |checker, (_, value)| match grouped_cell(&value.type_) {
            None => Ok(()),
            Some(_) => {
                let diagnostic = Diagnostic::new(
                    value.span,
                    "`summarize` needs one value for each group, but this has one for each row",
                );
                Err(checker.report(diagnostic.note("take a statistic of it, such as `mean(...)`")))
            }
        })?;
        Ok(match only(fit, "g").and_then(|groups| groups.type_.as_handle()) {
            Some(HandleType::Groups { rows: Some(rows), keys: Some(keys) }) => {
                Some(keys.iter().map(|&key| rows.fields[key].clone()).collect())
            }
            _ => None,
        })
    }

    fn joined_rows(&mut self, fit: &ResolvedCall) -> Checked<Option<Rc<RecordType>>> {
        let how =
            only(fit, "how").map_or(Some("inner"), |how| how.literal_text().map(|how| &**how));
        if let (Some(Err(error)), Some(given)) =
            (how.map(str::parse::<quintet_table::JoinKind>), only(fit, "how"))
        {
            return self.error(given.span, error.to_string());
        }
        let right_names = if only(fit, "right_on").is_some() { "right_on" } else { "names" };
        let sides = self.each(
            [("a", "names"), ("b", right_names)],
            |checker, (table, names)| match only(fit, table).and_then(rows_of) {
                Some(rows) => Ok(checker.positions(fit, names, rows)?.map(|keys| (rows, keys))),
                None => Ok(None),
            },
        )?;
        if matches!(how, Some("semi" | "anti")) {
            return Ok(only(fit, "a").and_then(rows_of).cloned());
        }
        let (Some(how), [Some((left, left_keys)), Some((right, right_keys))]) = (how, &sides[..])
        else {
            return Ok(None);
        };
        let mut fields = left.fields.clone();
        if matches!(how, "right" | "full") {
            fields.iter_mut().for_each(|field| field.1 = field.1.clone().or_none());
            for (&own, &other) in left_keys.iter().zip(right_keys) {
                fields[own].1 = union(&left.fields[own].1, &right.fields[other].1);
            }
        }
        let others: Vec<_> = right
            .fields
            .iter()
            .enumerate()
            .filter(|(position, _)| !right_keys.contains(position))
            .map(|(_, field)| field)
            .collect();
        let own_names: Vec<&str> = left.fields.iter().map(|(name, _)| &**name).collect();
        let names = quintet_table::joined_names(
            &own_names,
            &others.iter().map(|(name, _)| &**name).collect::<Vec<_>>(),
        );
        let may_be_absent = matches!(how, "left" | "full");
        fields.extend(names.into_iter().zip(others).map(|(name, (_, type_))| {
            (name.into(), if may_be_absent { type_.clone().or_none() } else { type_.clone() })
        }));
        Ok(Some(unnamed(fields)))
    }
}
