//! Schema tracking: the columns of a table operator's result, from its [`Output`].
//!
//! It works where the input's columns are known and the names are literals, and then a name that
//! the table lacks is a compile error. Everything else is checked at run time.

use std::rc::Rc;

use quintet_table::JoinKind;

use super::groups::grouped_cell;

use super::{cell_of, field_for};
use crate::check::calls::overloads::ResolvedCall;
use crate::check::types::lattice::{join, union};
use crate::check::types::value::Value;
use crate::check::{Checked, Checker};
use crate::diagnostic::Diagnostic;
use crate::ir::{CellType, HandleType, Output, Reads, RecordType, Type};

type Fields = Vec<(Rc<str>, Type)>;

fn unnamed(fields: Fields) -> Rc<RecordType> {
    Rc::new(RecordType { name: None, fields })
}

/// The arguments of one parameter, as the program gave them.
fn given<'f>(
    fit: &'f ResolvedCall,
    parameter: usize,
) -> impl Iterator<Item = (Option<&'f Rc<str>>, &'f Value)> {
    fit.arguments[parameter]
        .iter()
        .map(|(argument, _)| (argument.name.as_ref().map(|name| &name.text), &argument.value))
}

fn only<'f>(fit: &'f ResolvedCall, parameter: usize) -> Option<&'f Value> {
    given(fit, parameter).next().map(|(_, value)| value)
}

fn schema_argument<'f>(fit: &'f ResolvedCall) -> Option<&'f Value> {
    only(fit, fit.function.parameters.iter().position(|own| &*own.name.text == "schema")?)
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

/// The columns of several tables stacked, matched by name. A column of ints and floats has the type
/// `any`: its ints become floats only if the table with the floats turns out to have rows.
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

/// Unlike a table, a record is never empty, so a float in one does make its column's ints floats.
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

fn cell_type(cell: CellType) -> Type {
    match cell {
        CellType::Text => Type::Text,
        CellType::Long => Type::Long,
        CellType::OptionalLong => Type::Long.or_none(),
        CellType::OptionalDouble => Type::Double.or_none(),
    }
}

/// `fields`, with a column added or replaced for each named argument of the parameter.
fn extended(mut fields: Fields, fit: &ResolvedCall, parameter: usize) -> Rc<RecordType> {
    for (name, value) in given(fit, parameter) {
        name.into_iter().for_each(|name| put(&mut fields, name, field_for(&value.type_)));
    }
    unnamed(fields)
}

fn selected(rows: &RecordType, positions: &[usize]) -> Fields {
    positions.iter().map(|&position| rows.fields[position].clone()).collect()
}

fn without(rows: &RecordType, positions: &[usize]) -> Fields {
    let others = rows.fields.iter().enumerate().filter(|(own, _)| !positions.contains(own));
    others.map(|(_, field)| field.clone()).collect()
}

/// The same columns, with the type that `change` gives for each position and type.
fn with_types(rows: &RecordType, change: impl Fn(usize, &Type) -> Type) -> Rc<RecordType> {
    let fields = rows.fields.iter().enumerate();
    let fields = fields.map(|(position, (name, type_))| (name.clone(), change(position, type_)));
    Rc::new(RecordType { name: rows.name.clone(), fields: fields.collect() })
}

fn unpivoted(rows: &RecordType, keep: &[usize]) -> Rc<RecordType> {
    let value = without(rows, keep).iter().fold(Type::Never, |all, (_, cell)| union(&all, cell));
    let added = vec![("name".into(), Type::Text), ("value".into(), value)];
    unnamed([selected(rows, keep), added].concat())
}

fn concatenated(fit: &ResolvedCall, parameter: usize) -> Option<Rc<RecordType>> {
    let parts: Vec<_> =
        given(fit, parameter).map(|(_, part)| rows_of(part)).collect::<Option<_>>()?;
    let first = parts.first()?;
    let name = first.name.clone().filter(|_| parts.iter().all(|part| part.is_like(first)));
    Some(Rc::new(RecordType { name, fields: stacked(parts.iter().map(|part| &***part)) }))
}

/// The columns of the table or groups that the first parameter gets, if they are known.
fn input<'f>(fit: &'f ResolvedCall) -> Option<&'f Rc<RecordType>> {
    only(fit, 0).and_then(rows_of)
}

impl Checker<'_> {
    /// For a table operator's call, a result type that says more than the declared one.
    pub(crate) fn tracked_type(
        &mut self,
        fit: &ResolvedCall,
        declared: &Type,
    ) -> Checked<Option<Type>> {
        let Some(info) = fit.function.table_op().map(|op| op.info()) else { return Ok(None) };
        self.check_names(fit, info.reads)?;
        let Some(rows) = self.output_rows(fit, info.output)? else { return Ok(None) };
        Ok(Some(match (info.output, declared) {
            (Output::Grouped(keys), _) => {
                let keys = self.positions(fit, keys, &rows)?;
                Type::handle(HandleType::Groups { rows: Some(rows), keys })
            }
            (_, Type::Array(_)) => Type::array(Type::Table(Some(rows)), 1),
            (_, Type::Handle(_)) => Type::handle(HandleType::Chunks(Some(rows))),
            _ => Type::Table(Some(rows)),
        }))
    }

    /// Reports each column that the operator reads by name and the input lacks.
    fn check_names(&mut self, fit: &ResolvedCall, reads: Reads) -> Checked<()> {
        let parameters = match &reads {
            Reads::Named(names) | Reads::NamedOrAll(names) => std::slice::from_ref(names),
            Reads::AllIncluding(parameters) => parameters,
            // A join's keys are checked side by side, in `joined_rows`.
            Reads::Nothing | Reads::Indexed(_) | Reads::All | Reads::JoinKeys { .. } => &[],
        };
        self.each(parameters, |checker, &names| checker.named_in_input(fit, names)).map(drop)
    }

    /// The input's columns, and the positions of those that a parameter names, if both are known.
    fn named_in_input<'f>(
        &mut self,
        fit: &'f ResolvedCall,
        parameter: usize,
    ) -> Checked<Option<(&'f RecordType, Vec<usize>)>> {
        let Some(rows) = input(fit) else { return Ok(None) };
        Ok(self.positions(fit, parameter, rows)?.map(|positions| (&**rows, positions)))
    }

    /// The columns that a parameter names. `None` unless all its names are written out.
    fn positions(
        &mut self,
        fit: &ResolvedCall,
        parameter: usize,
        rows: &RecordType,
    ) -> Checked<Option<Vec<usize>>> {
        let names = given(fit, parameter)
            .flat_map(|(_, value)| value.literal_texts().unwrap_or(std::slice::from_ref(value)));
        let found = self
            .each(names, |checker, name| checker.field_position(rows, name, "table", "column"))?;
        Ok(found.into_iter().collect())
    }

    fn output_rows(
        &mut self,
        fit: &ResolvedCall,
        output: Output,
    ) -> Checked<Option<Rc<RecordType>>> {
        Ok(match output {
            Output::NoTable | Output::Unknown | Output::Assigned => None,
            Output::Scanned => match schema_argument(fit) {
                Some(schema) => self.rows_of_schema(schema)?,
                None => None,
            },
            Output::Fixed(columns) => Some(unnamed(
                columns.iter().map(|&(name, cell)| (name.into(), cell_type(cell))).collect(),
            )),
            Output::FromColumns(columns) => Some(extended(Fields::new(), fit, columns)),
            Output::FromParts(parts) => self.rows_of_parts(fit, parts),
            Output::Stacked(tables) => concatenated(fit, tables),
            Output::Same | Output::Grouped(_) => input(fit).cloned(),
            Output::WithoutNone(names) => {
                let names = self.named_in_input(fit, names)?.map(|(_, names)| names);
                let is_cleared = |position| {
                    names
                        .as_ref()
                        .is_some_and(|names| names.is_empty() || names.contains(&position))
                };
                input(fit).map(|rows| {
                    with_types(rows, |position, cell| {
                        if is_cleared(position) { cell.present() } else { cell }.clone()
                    })
                })
            }
            // A column that holds only none can have any type at run time, which decides what fits.
            Output::Filled => input(fit).map(|rows| {
                with_types(
                    rows,
                    |_, cell| if cell.is_optional() { Type::Any } else { cell.clone() },
                )
            }),
            Output::Extended(columns) => {
                input(fit).map(|rows| extended(rows.fields.clone(), fit, columns))
            }
            Output::Without(names) => {
                self.named_in_input(fit, names)?.map(|(rows, names)| unnamed(without(rows, &names)))
            }
            Output::Renamed { old, new } => {
                let new = only(fit, new).and_then(Value::literal_text);
                self.named_in_input(fit, old)?.zip(new).map(|((rows, old), new)| {
                    let mut fields = rows.fields.clone();
                    fields[old[0]].0 = new.clone();
                    unnamed(fields)
                })
            }
            Output::Joined { left, right, how } => self.joined_rows(fit, [left, right], how)?,
            Output::Selected(names) => self
                .named_in_input(fit, names)?
                .map(|(rows, names)| unnamed(selected(rows, &names))),
            Output::Unpivoted(keep) => {
                self.named_in_input(fit, keep)?.map(|(rows, keep)| unpivoted(rows, &keep))
            }
            Output::Summarized(columns) => {
                self.summary_keys(fit, columns)?.map(|keys| extended(keys, fit, columns))
            }
        })
    }

    /// `tbl(a, b)`, of fields side by side or of records one under another.
    fn rows_of_parts(&self, fit: &ResolvedCall, parameter: usize) -> Option<Rc<RecordType>> {
        let parts = || given(fit, parameter).map(|(_, part)| part);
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

    fn summary_keys(&mut self, fit: &ResolvedCall, columns: usize) -> Checked<Option<Fields>> {
        self.each(given(fit, columns), |checker, (_, value)| match grouped_cell(&value.type_) {
            None => Ok(()),
            Some(_) => {
                let diagnostic = Diagnostic::new(
                    value.span,
                    "`summarize` needs one value for each group, but this has one for each row",
                );
                Err(checker.report(diagnostic.note("take a statistic of it, such as `mean(...)`")))
            }
        })?;
        Ok(match only(fit, 0).and_then(|groups| groups.type_.as_handle()) {
            Some(HandleType::Groups { rows: Some(rows), keys: Some(keys) }) => {
                Some(selected(rows, keys))
            }
            _ => None,
        })
    }

    fn joined_rows(
        &mut self,
        fit: &ResolvedCall,
        [left_keys, right_keys]: [usize; 2],
        how: usize,
    ) -> Checked<Option<Rc<RecordType>>> {
        let how = match only(fit, how).map(|how| (how.literal_text(), how.span)) {
            None => Some(JoinKind::Inner),
            Some((None, _)) => None,
            Some((Some(how), span)) => match how.parse::<JoinKind>() {
                Ok(how) => Some(how),
                Err(error) => return self.error(span, error.to_string()),
            },
        };
        let right_keys = if only(fit, right_keys).is_some() { right_keys } else { left_keys };
        let sides = self.each([(0, left_keys), (1, right_keys)], |checker, (table, names)| {
            match only(fit, table).and_then(rows_of) {
                Some(rows) => Ok(checker.positions(fit, names, rows)?.map(|keys| (rows, keys))),
                None => Ok(None),
            }
        })?;
        if matches!(how, Some(JoinKind::Semi | JoinKind::Anti)) {
            return Ok(input(fit).cloned());
        }
        let (Some(how), [Some((left, left_keys)), Some((right, right_keys))]) = (how, &sides[..])
        else {
            return Ok(None);
        };
        let mut fields = left.fields.clone();
        if matches!(how, JoinKind::Right | JoinKind::Full) {
            fields.iter_mut().for_each(|field| field.1 = field.1.clone().or_none());
            for (&own, &other) in left_keys.iter().zip(right_keys) {
                fields[own].1 = union(&left.fields[own].1, &right.fields[other].1);
            }
        }
        let others = without(right, right_keys);
        let own_names: Vec<&str> = left.fields.iter().map(|(name, _)| &**name).collect();
        let names = quintet_table::joined_names(
            &own_names,
            &others.iter().map(|(name, _)| &**name).collect::<Vec<_>>(),
        );
        let may_be_absent = matches!(how, JoinKind::Left | JoinKind::Full);
        fields.extend(names.into_iter().zip(others).map(|(name, (_, type_))| {
            (name.into(), if may_be_absent { type_.or_none() } else { type_ })
        }));
        Ok(Some(unnamed(fields)))
    }
}
