//! Putting columns end to end.

use super::{Column, ColumnType, Origin, Values};
use crate::data::bitmap::Bitmap;
use crate::data::texts::Texts;
use crate::kernels::morsels::{MORSEL_ROWS, Plain};

/// The positions of two columns whose types do not go together.
pub(crate) struct TypeConflict(pub usize, pub usize);

impl Column {
    /// Ints with floats make floats, and only a mixed column takes in any other mix. A column with
    /// no values has no say.
    pub(crate) fn common_type(parts: &[Self]) -> Result<ColumnType, TypeConflict> {
        let types = parts.iter().map(|part| (!part.is_all_none()).then(|| part.column_type()));
        if types.clone().any(|own| own == Some(ColumnType::Mixed)) {
            return Ok(ColumnType::Mixed);
        }
        let mut types = types.enumerate().filter_map(|(position, own)| Some((position, own?)));
        let Some((first, first_type)) = types.next() else {
            return Ok(parts.first().map_or(ColumnType::Float, Self::column_type));
        };
        types.try_fold(first_type, |common, (position, own)| match common.join(own) {
            ColumnType::Mixed => Err(TypeConflict(first, position)),
            joined => Ok(joined),
        })
    }

    /// The type must hold every value of the parts.
    pub(crate) fn stack(name: &str, column_type: ColumnType, parts: &[Self]) -> Self {
        if parts.iter().any(Self::is_pruned) {
            return Self::pruned(name, parts.iter().map(Self::len).sum());
        }
        let is_untyped = parts.iter().all(Self::is_untyped);
        let parts: Vec<Self> = parts.iter().map(|part| part.converted(column_type)).collect();
        let mut validity = Bitmap::default();
        let (mut ints, mut floats, mut bools) = (Vec::new(), Vec::new(), Vec::new());
        let (mut texts, mut cells) = (Vec::new(), Vec::new());
        for part in &parts {
            validity.append(part.validity().unwrap_or(&Bitmap::filled(part.len(), true)));
            match part.values() {
                Values::Int(values) => ints.push(values.as_slice()),
                Values::Float(values) => floats.push(values.as_slice()),
                Values::Bool(values) => bools.push(values.as_slice()),
                Values::Text(values) => texts.push(values),
                Values::Mixed(values) => cells.push(values.as_slice()),
            }
        }
        let values = match column_type {
            ColumnType::Int => Values::Int(end_to_end(&ints)),
            ColumnType::Float => Values::Float(end_to_end(&floats)),
            ColumnType::Bool => Values::Bool(end_to_end(&bools)),
            ColumnType::Text => Values::Text(Texts::stack(&texts)),
            ColumnType::Mixed => Values::Mixed(cells.concat()),
        };
        let mut origins = parts.iter().filter_map(|part| part.contents.origin.clone());
        let origin = origins.find(|origin| is_untyped || !matches!(**origin, Origin::NoValues));
        Self::from_parts(name, values, validity, origin)
    }
}

fn end_to_end<T: Plain>(parts: &[&[T]]) -> Vec<T> {
    if parts.iter().all(|part| part.len() <= MORSEL_ROWS) {
        return parts.concat();
    }
    let morsels = parts.iter().flat_map(|part| part.chunks(MORSEL_ROWS));
    quintet_threads::fill(morsels.map(|morsel| (morsel, morsel.len())), |morsel, filler| {
        filler.extend(morsel.iter().copied());
    })
}
