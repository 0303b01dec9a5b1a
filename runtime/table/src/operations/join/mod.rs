//! Joins: the checks, and the columns of the result.

mod matches;
mod pairs;

use std::str::FromStr;

use hashbrown::HashSet;

use self::matches::Matches;
use self::pairs::Pairs;
use crate::data::bitmap::Bitmap;
use crate::data::column::{Column, ColumnType, NO_ROW, RowIndices, Rows, Values, check_row_count};
use crate::data::table::Table;
use crate::error::{Error, counted, quote, quote_name};
use crate::kernels::keys::exact_int;
use crate::kernels::selection::Selection;

#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum JoinKind {
    #[default]
    Inner,
    Left,
    Right,
    Full,
    Semi,
    Anti,
}

impl FromStr for JoinKind {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self, Error> {
        Ok(match word {
            "inner" => Self::Inner,
            "left" => Self::Left,
            "right" => Self::Right,
            "full" => Self::Full,
            "semi" => Self::Semi,
            "anti" => Self::Anti,
            _ => {
                let kinds = "inner, left, right, full, semi or anti";
                return Err(Error(format!("`how:` must be {kinds}, not {}", quote(word))));
            }
        })
    }
}

impl Table {
    /// Rows keep this table's order, and then come the unmatched ones of `right`. Its keys are
    /// `right_on`, or `names` too if that is empty. A key appears once, under this table's name.
    pub fn join(
        &self,
        right: &Self,
        names: &[&str],
        right_on: &[&str],
        kind: JoinKind,
    ) -> Result<Self, Error> {
        let right_on = if right_on.is_empty() { names } else { right_on };
        if right_on.len() != names.len() {
            let (given, keys) = (counted(right_on.len(), "name"), counted(names.len(), "key"));
            return Err(Error(format!("`right_on:` has {given}, but the join has {keys}")));
        }
        let other_name = if right_on == names { "; `right_on:` names its key" } else { "" };
        for (table, names, owner, advice) in [
            (self, names, "the first table", ""),
            (right, right_on, "the second table", other_name),
        ] {
            for name in names {
                table.position_as(name, owner).map_err(|Error(cause)| Error(cause + advice))?;
            }
        }
        for (dropped, kept) in right_on.iter().zip(names) {
            crate::advice::note_joined_key(dropped, kept);
        }
        let (left_keys, right_keys) = (self.keys(names, "join")?, right.keys(right_on, "join")?);
        check_row_count(self.rows() + right.rows())?;
        let keys = left_keys.iter().zip(&right_keys).map(|(left, right)| Key::new(left, right));
        let keys = keys.collect::<Result<Vec<_>, _>>()?;
        let matches = Matches::new(&keys);
        let others = right.drop(right_on)?;
        let (mut columns, others) = match kind {
            JoinKind::Semi => {
                return self.keep(Bitmap::from_predicate(&matches.left, |at| at != NO_ROW));
            }
            JoinKind::Anti => {
                return self.keep(Bitmap::from_predicate(&matches.left, |at| at == NO_ROW));
            }
            JoinKind::Left if matches.is_right_unique() => {
                (self.columns().to_vec(), others.gather(&matches.left))
            }
            JoinKind::Inner if matches.is_right_unique() => {
                let matched =
                    Selection::new(Bitmap::from_predicate(&matches.left, |at| at != NO_ROW));
                let partners = matched.pick(&matches.left, NO_ROW);
                drop(matches);
                (self.selected(&matched).columns().to_vec(), others.gather(&partners))
            }
            _ => {
                let pairs = Pairs::new(matches, kind)?;
                (self.paired(&keys, &pairs, kind)?, others.gather(&pairs.right))
            }
        };
        let names = joined_names(
            &self.columns().iter().map(Column::name).collect::<Vec<_>>(),
            &others.columns().iter().map(Column::name).collect::<Vec<_>>(),
        );
        columns.extend(others.columns().iter().zip(names).map(|(own, name)| own.renamed(&name)));
        Self::new(columns)
    }

    /// This table's side of the joined rows.
    fn paired(&self, keys: &[Key], pairs: &Pairs, kind: JoinKind) -> Result<Vec<Column>, Error> {
        let mut columns = if pairs.keeps_left_as_it_is(self.rows()) {
            self.columns().to_vec()
        } else {
            self.gather(&pairs.left).columns().to_vec()
        };
        if let JoinKind::Right | JoinKind::Full = kind {
            for key in keys {
                columns[self.position(key.left.name())?] = key.merged(pairs);
            }
        }
        Ok(columns)
    }
}

/// What a join calls the right table's columns other than its keys. A name that the left table has
/// gets `_right`, as often as it takes to be new.
pub fn joined_names(left: &[&str], right: &[&str]) -> Vec<String> {
    let clashing: HashSet<&str> = left.iter().copied().collect();
    let mut taken: HashSet<String> = left.iter().chain(right).map(|&name| name.into()).collect();
    let renamed = right.iter().map(|&own| {
        let mut name = own.to_string();
        while clashing.contains(own) && !taken.insert(name.clone()) {
            name += "_right";
        }
        name
    });
    renamed.collect()
}

/// A key column from each table.
struct Key<'a> {
    left: &'a Column,
    right: &'a Column,
    common_type: ColumnType,
}

impl<'a> Key<'a> {
    fn new(left: &'a Column, right: &'a Column) -> Result<Self, Error> {
        let common_type = Column::common_type(&[left.clone(), right.clone()]).map_err(|_| {
            Error(format!(
                "cannot join on {}, which is {} in the first table, and {}, which is {} in the \
                 second; convert one of them",
                quote_name(left.name()),
                left.column_type(),
                quote_name(right.name()),
                right.column_type()
            ))
        })?;
        Ok(Self { left, right, common_type })
    }

    /// The right rows and then the left. Ints meet floats as ints, since floats would round them,
    /// and a float that is no int becomes none, which matches nothing.
    fn stacked(&self) -> Column {
        let sides = [self.right, self.left];
        let has_ints =
            sides.iter().any(|side| side.column_type() == ColumnType::Int && !side.is_all_none());
        if self.common_type != ColumnType::Float || !has_ints {
            return Column::stack("", self.common_type, &sides.map(Column::clone));
        }
        let as_ints = sides.map(|side| match side.values() {
            Values::Float(values) => {
                let int = |(row, &value)| exact_int(value).filter(|_| side.has_value(row));
                Column::from_ints("", values.iter().enumerate().map(int))
            }
            _ => side.clone(),
        });
        Column::stack("", ColumnType::Int, &as_ints)
    }

    /// The key of each joined row, from the right only where there is no left.
    fn merged(&self, pairs: &Pairs) -> Column {
        let with_left = pairs.left.partition_point(|&row| row != NO_ROW);
        let parts = [
            self.left.pick(&RowIndices::new(&pairs.left[..with_left])),
            self.right.pick(&RowIndices::new(&pairs.right[with_left..])),
        ];
        Column::stack(self.left.name(), self.common_type, &parts)
    }
}
