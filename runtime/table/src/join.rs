//! Joins. The keys of both tables are numbered together, and rows with the same number match.

use std::str::FromStr;

use hashbrown::HashSet;

use crate::bitmap::Bitmap;
use crate::column::{Column, ColumnType, NO_ROW, Values, check_row_count};
use crate::error::{Error, counted, quote, quote_name};
use crate::keys::{Numbering, exact_int};
use crate::names;
use crate::partition::Buckets;
use crate::table::Table;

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
        for (table, names, owner) in
            [(self, names, "the first table"), (right, right_on, "the second table")]
        {
            for name in names {
                names::find(table.columns().iter().map(Column::name), name, owner)?;
            }
        }
        let (left_keys, right_keys) = (self.keys(names, "join")?, right.keys(right_on, "join")?);
        check_row_count(self.rows() + right.rows())?;
        let keys = left_keys.iter().zip(&right_keys).map(|(left, right)| Key::new(left, right));
        let keys = keys.collect::<Result<Vec<_>, _>>()?;
        let matches = Matches::new(&keys, right.rows());
        if let JoinKind::Semi | JoinKind::Anti = kind {
            let wanted = kind == JoinKind::Semi;
            return self.keep(matches.left().iter().map(|&number| (number != NO_ROW) == wanted));
        }

        let pairs = matches.pairs(kind)?;
        let mut columns = if pairs.keeps_left_as_it_is(self.rows()) {
            self.columns().to_vec()
        } else {
            self.gather(&pairs.left).columns().to_vec()
        };
        if let JoinKind::Right | JoinKind::Full = kind {
            for key in &keys {
                columns[self.position(key.left.name())?] = key.merged(&pairs);
            }
        }
        let others = right.drop(right_on)?.gather(&pairs.right);
        let names = joined_names(
            &self.columns().iter().map(Column::name).collect::<Vec<_>>(),
            &others.columns().iter().map(Column::name).collect::<Vec<_>>(),
        );
        columns.extend(others.columns().iter().zip(names).map(|(own, name)| own.renamed(&name)));
        Self::new(columns)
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
            self.left.gather(pairs.left[..with_left].iter().copied()),
            self.right.gather(pairs.right[with_left..].iter().copied()),
        ];
        Column::stack(self.left.name(), self.common_type, &parts)
    }
}

struct Matches {
    /// A number for each right row and then each left row. A left row that matches nothing has
    /// `NO_ROW`.
    numbers: Vec<u32>,
    right_rows: usize,
    /// The right rows come first, so theirs are the numbers below this.
    right_keys: usize,
}

/// The two rows that make each joined row, with `NO_ROW` for a side that has none.
struct Pairs {
    left: Vec<u32>,
    right: Vec<u32>,
}

impl Pairs {
    fn keeps_left_as_it_is(&self, rows: usize) -> bool {
        self.left.len() == rows && self.left.iter().copied().eq(0..rows as u32)
    }
}

impl Matches {
    fn new(keys: &[Key], right_rows: usize) -> Self {
        let stacked: Vec<Column> = keys.iter().map(Key::stacked).collect();
        let Numbering { mut numbers, first_rows } = Numbering::of_columns(&stacked);
        let right_keys = first_rows.partition_point(|&row| (row as usize) < right_rows);
        for number in &mut numbers[right_rows..] {
            *number = if (*number as usize) < right_keys { *number } else { NO_ROW };
        }
        let gaps = stacked.iter().filter_map(Column::validity).flat_map(Bitmap::clear_positions);
        gaps.filter(|&row| row >= right_rows).for_each(|row| numbers[row] = NO_ROW);
        Self { numbers, right_rows, right_keys }
    }

    fn left(&self) -> &[u32] {
        &self.numbers[self.right_rows..]
    }

    fn right(&self) -> &[u32] {
        &self.numbers[..self.right_rows]
    }

    fn pairs(&self, kind: JoinKind) -> Result<Pairs, Error> {
        let keeps_left = matches!(kind, JoinKind::Left | JoinKind::Full);
        let mut pairs = if self.right_keys == self.right_rows {
            self.pairs_with_unique_right(keeps_left)
        } else {
            self.pairs_with_repeated_right(keeps_left)?
        };
        if let JoinKind::Right | JoinKind::Full = kind {
            let mut is_matched = Bitmap::filled(self.right_keys, false);
            let matched = self.left().iter().filter(|&&number| number != NO_ROW);
            matched.for_each(|&number| is_matched.set(number as usize, true));
            let rows = self.right().iter().zip(0..);
            let unmatched = rows.filter(|&(&number, _)| !is_matched.get(number as usize));
            pairs.right.extend(unmatched.map(|(_, row)| row));
            pairs.left.resize(pairs.right.len(), NO_ROW);
        }
        Ok(pairs)
    }

    /// Here a key's number is its right row.
    fn pairs_with_unique_right(&self, keeps_left: bool) -> Pairs {
        let rows = self.left().len();
        let (mut left, mut right, mut count) = (vec![0; rows], vec![0; rows], 0);
        for (row, &number) in self.left().iter().enumerate() {
            (left[count], right[count]) = (row as u32, number);
            count += usize::from(keeps_left || number != NO_ROW);
        }
        left.truncate(count);
        right.truncate(count);
        Pairs { left, right }
    }

    fn pairs_with_repeated_right(&self, keeps_left: bool) -> Result<Pairs, Error> {
        let members = Buckets::arrange(self.right_keys, self.right().iter().copied().zip(0u32..));
        let alone: &[u32] = if keeps_left { &[NO_ROW] } else { &[] };
        let partners = self.left().iter().map(|&number| match number {
            NO_ROW => alone,
            _ => members.get(number as usize),
        });
        let total = partners.clone().map(<[u32]>::len).sum();
        check_row_count(total).map_err(|Error(cause)| {
            Error(format!("{cause}; the join's keys repeat too often in both tables"))
        })?;
        let (mut left, mut right) = (Vec::with_capacity(total), Vec::with_capacity(total));
        for (row, partners) in partners.enumerate() {
            for &partner in partners {
                left.push(row as u32);
                right.push(partner);
            }
        }
        Ok(Pairs { left, right })
    }
}
