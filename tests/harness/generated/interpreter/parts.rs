//! Reads and writes the elements, fields, slices and columns of values.

use std::ops::Range;

use super::value::Value;
use super::{Interpreter, Refusal, Run, require};
use crate::generated::model::{Expression, Step};

/// A target whose subscripts have been evaluated.
pub struct Place {
    variable: String,
    steps: Vec<Step<Value>>,
}

impl Place {
    /// An update writes the column that it read, in whatever letter case it named it.
    pub fn follow_title(&mut self, read: &Value) {
        if let Value::Column(column) = read
            && let Some(last @ (Step::Title(_) | Step::Index(_))) = self.steps.last_mut()
        {
            *last = Step::Index(Value::Text(column.name().into()));
        }
    }
}

impl Interpreter {
    pub(super) fn place(&mut self, target: &Expression) -> Run<Place> {
        match target {
            Expression::Variable(name) => Ok(Place { variable: name.clone(), steps: Vec::new() }),
            Expression::Part(whole, step) => {
                let mut place = self.place(whole)?;
                place.steps.push(self.evaluate_step(step)?);
                Ok(place)
            }
            _ => panic!("only a variable or a part of one is assigned"),
        }
    }

    pub(super) fn evaluate_step(&mut self, step: &Step<Expression>) -> Run<Step<Value>> {
        Ok(match step {
            Step::Index(index) => Step::Index(self.evaluate(index)?),
            Step::Field(position) => Step::Field(*position),
            Step::Title(title) => Step::Title(title),
            Step::Column(index) => Step::Column(self.evaluate(index)?),
            Step::Slice(start, end) => Step::Slice(
                start.as_ref().map(|start| self.evaluate(start)).transpose()?,
                end.as_ref().map(|end| self.evaluate(end)).transpose()?,
            ),
        })
    }

    pub(super) fn read(&mut self, place: &Place) -> Run<Value> {
        let whole = self.slot(&place.variable).value.clone().fitting(self.language)?;
        place.steps.iter().try_fold(whole, |value, step| value.part(step))
    }

    pub(super) fn write(&mut self, place: &Place, value: Value) -> Run<()> {
        self.clock += 1;
        let (now, slot) = (self.clock, self.slot(&place.variable));
        let before = slot.value.clone();
        slot.value.store(&place.steps, value.fitting(slot.language)?)?;
        if slot.value != before {
            slot.changed = now;
        }
        Ok(())
    }
}

impl Value {
    pub fn part(&self, step: &Step<Value>) -> Run<Value> {
        Ok(match (self, step) {
            (Self::Array(cells), Step::Index(index)) => {
                cells[position(index, cells.len())?].clone()
            }
            (Self::Array(cells), Step::Slice(start, end)) => {
                Self::Array(cells[span(start, end, cells.len())?].to_vec())
            }
            (Self::Array(rows), Step::Column(index)) => {
                let step = Step::Index(index.clone());
                Self::Array(rows.iter().map(|row| row.part(&step)).collect::<Run<_>>()?)
            }
            (Self::Text(text), _) => {
                let characters = text.chars().map(|character| Self::Text(character.into()));
                match Self::Array(characters.collect()).part(step)? {
                    Self::Array(pieces) => Self::Text(pieces.iter().map(Self::text).collect()),
                    character => character,
                }
            }
            (Self::Map(entries), Step::Index(key)) => {
                entries.iter().find(|entry| entry.0 == key.text()).ok_or(Refusal)?.1.clone()
            }
            (Self::Record(fields), Step::Field(position)) => fields[*position].clone(),
            (Self::Table(table), _) => table.part(step)?,
            (Self::Row(row), _) => row.part(step)?,
            (Self::Groups(groups), _) => groups.part(step)?,
            (Self::Column(column), Step::Slice(start, end)) => {
                Self::Column(column.take(span(start, end, column.cells.len())?.map(Some)))
            }
            (Self::Column(column), _) => Self::Array(column.cells.clone()).part(step)?,
            _ => panic!("{self:?} has no such part"),
        })
    }

    fn store(&mut self, steps: &[Step<Value>], value: Value) -> Run<()> {
        let Some((step, rest)) = steps.split_first() else {
            *self = value;
            return Ok(());
        };
        match (self, step) {
            (Self::Array(cells), Step::Index(index)) => {
                let position = position(index, cells.len())?;
                if let (Self::Array(row), []) = (&cells[position], rest) {
                    require(row.len() == value.elements().len())?;
                }
                cells[position].store(rest, value)
            }
            (Self::Array(cells), Step::Slice(start, end)) => {
                let span = span(start, end, cells.len())?;
                cells.splice(span.clone(), spread(value, span.len())?);
                Ok(())
            }
            (Self::Array(rows), Step::Column(index)) => {
                let (cells, step) = (spread(value, rows.len())?, [Step::Index(index.clone())]);
                rows.iter_mut().zip(cells).try_for_each(|(row, cell)| row.store(&step, cell))
            }
            (Self::Map(entries), Step::Index(key)) => {
                if let Some(entry) = entries.iter_mut().find(|entry| entry.0 == key.text()) {
                    return entry.1.store(rest, value);
                }
                entries.push((key.text().into(), value));
                require(rest.is_empty())
            }
            (Self::Record(fields), Step::Field(position)) => fields[*position].store(rest, value),
            (Self::Table(table), _) => table.store(steps, value),
            (whole, _) => panic!("{whole:?} has no such part"),
        }
    }
}

pub fn position(index: &Value, length: usize) -> Run<usize> {
    usize::try_from(index.int()).ok().filter(|position| *position < length).ok_or(Refusal)
}

pub fn span(start: &Option<Value>, end: &Option<Value>, length: usize) -> Run<Range<usize>> {
    let bound = |bound: &Option<Value>, default| {
        bound.as_ref().map_or(Ok(default), |bound| position(bound, usize::MAX))
    };
    let (start, end) = (bound(start, 0)?, bound(end, usize::MAX)?);
    require(start <= end)?;
    Ok(start.min(length)..end.min(length))
}

/// What a slice or a column is given: an array of its length, or one value to fill it with.
fn spread(value: Value, length: usize) -> Run<Vec<Value>> {
    match value {
        Value::Array(cells) => require(cells.len() == length).map(|()| cells),
        single => Ok(vec![single; length]),
    }
}
