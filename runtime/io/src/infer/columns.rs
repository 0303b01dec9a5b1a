//! Decides each column's type from the evidence of its cells.

use std::sync::Arc;

use hashbrown::HashMap;
use quintet_table::builders::Origin;
use quintet_table::messages::{counted, quote, quote_name};
use quintet_table::parse::{Evidence, Mark, is_number, trim};
use quintet_table::{ColumnType, Error};

use super::builder::Plan;
use super::decimal::{self, DecimalConvention};
use super::field::Field;
use crate::report::Report;
use crate::{ReadOptions, schema};

/// Only the padding of short rows can make a table much larger than its file. A table may have this
/// many cells, or `CELLS_PER_BYTE` for each byte of the file if that is more.
const FREE_CELLS: usize = 1 << 26;
pub(crate) const CELLS_PER_BYTE: usize = 8;

/// A column that the caller asked for.
pub struct Wanted {
    pub name: String,
    pub position: usize,
    pub declared: Option<ColumnType>,
}

pub(crate) fn check_padding(
    rows: usize,
    columns: usize,
    bytes: usize,
    report: &Report,
) -> Result<(), Error> {
    if rows.saturating_mul(columns) <= FREE_CELLS.max(bytes * CELLS_PER_BYTE) {
        return Ok(());
    }
    Err(report.error(&format!(
        "the table has {}, but its {} have almost none of them; check `delimiter:` and `skip:`",
        counted(columns, "column"),
        counted(rows, "row")
    )))
}

/// The columns of a header that `schema:` names, or else all of them.
pub fn wanted(
    header: &[String],
    options: &ReadOptions,
    report: &Report,
) -> Result<Vec<Wanted>, Error> {
    let names = crate::infer::names::complete(header);
    let Some(schema) = &options.schema else {
        let undeclared = |(position, name)| Wanted { name, position, declared: None };
        return Ok(names.into_iter().enumerate().map(undeclared).collect());
    };
    let exact: HashMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
    let mut is_taken = vec![false; names.len()];
    let mut wanted = Vec::new();
    for quintet_table::Declaration { name, column_type } in schema::parse_schema(schema)? {
        let position = match exact.get(name.as_str()) {
            Some(&position) => position,
            None => {
                quintet_table::names::find(names.iter().map(String::as_str), &name, &report.file)?
            }
        };
        if std::mem::replace(&mut is_taken[position], true) {
            return Err(Error(format!("`schema:` has the column {} twice", quote_name(&name))));
        }
        wanted.push(Wanted { name, position, declared: Some(column_type) });
    }
    Ok(wanted)
}

/// The starting evidence for each position in a row of that width.
pub(crate) fn blank_evidence(width: usize, wanted: &[Wanted]) -> Vec<Evidence> {
    let mut evidence: Vec<_> = (0..width).map(|_| Evidence::default()).collect();
    for column in wanted {
        if matches!(column.declared, Some(ColumnType::Int | ColumnType::Float)) {
            evidence[column.position] = Evidence::declared();
        }
    }
    evidence
}

/// The evidence for each column's type from the cells so far, by position in a row.
pub(crate) struct Inference<'a> {
    pub wanted: Vec<Wanted>,
    given_mark: Option<Mark>,
    missing: &'a [String],
    /// It covers unwanted columns too, so that leaving some out never changes a decimal mark.
    pub evidence: Vec<Evidence>,
    /// Whether the column has a name or a cell that is not blank.
    pub is_used: Vec<bool>,
}

impl<'a> Inference<'a> {
    pub fn new(
        header: &[String],
        options: &'a ReadOptions,
        report: &Report,
    ) -> Result<Self, Error> {
        let given_mark = options.decimal.as_deref().map(decimal::parse).transpose()?;
        let wanted = wanted(header, options, report)?;
        let evidence = blank_evidence(header.len(), &wanted);
        let is_used = header.iter().map(|name| !name.is_empty()).collect();
        let missing = options.missing.as_deref().unwrap_or_default();
        Ok(Self { wanted, given_mark, missing, evidence, is_used })
    }

    #[inline]
    pub fn observe(&mut self, fields: &[Field]) {
        let columns = self.evidence.iter_mut().zip(&mut self.is_used);
        for (field, (evidence, used)) in fields.iter().zip(columns) {
            *used = *used || !field.is_blank();
            if !is_listed(field, self.missing) {
                evidence.observe(field.text, field.line);
            }
        }
    }

    /// Whether a needed column's decimal mark cannot be chosen without the evidence of the others.
    pub fn depends_on_others(&self, delimiter: u8, is_needed: impl Fn(usize) -> bool) -> bool {
        self.evidence.iter().enumerate().any(|(position, evidence)| {
            is_needed(position)
                && DecimalConvention::depends_on_others(self.given_mark, delimiter, evidence)
        })
    }

    /// A plan for every position, from the cells so far.
    pub fn guesses(&self, delimiter: u8) -> Vec<Plan> {
        let mut convention = DecimalConvention::new(self.given_mark, delimiter, &self.evidence);
        let mut declared = vec![None; self.evidence.len()];
        self.wanted.iter().for_each(|column| declared[column.position] = column.declared);
        let guess = |(position, evidence)| {
            let (column_type, mark) = reading("", declared[position], evidence, &mut convention);
            Plan { name: String::new(), position, column_type, mark, origin: None }
        };
        self.evidence.iter().enumerate().map(guess).collect()
    }

    /// How to read each column, and how many fields a row needs not to be short. Of a column that
    /// is not needed, the plan has only the name and position right.
    pub fn plans(
        mut self,
        delimiter: u8,
        is_needed: impl Fn(usize) -> bool,
        report: &mut Report,
    ) -> (Vec<Plan>, usize) {
        let mut convention = DecimalConvention::new(self.given_mark, delimiter, &self.evidence);
        let mut plans = Vec::new();
        for column in self.wanted {
            if self.is_used[column.position] || column.declared.is_some() {
                let evidence = std::mem::take(&mut self.evidence[column.position]);
                let evidence =
                    if is_needed(column.position) { evidence } else { Evidence::default() };
                plans.push(plan(column, evidence, &mut convention, report));
            }
        }
        convention.report(report);
        (plans, self.is_used.iter().rposition(|&used| used).map_or(0, |last| last + 1))
    }
}

pub(crate) fn plan(
    column: Wanted,
    evidence: Evidence,
    convention: &mut DecimalConvention,
    report: &Report,
) -> Plan {
    let Wanted { name, position, declared } = column;
    let (column_type, mark) = reading(&name, declared, &evidence, convention);
    let has_no_values =
        declared.is_none() && evidence.type_without_numbers() == Some(ColumnType::Float);
    let is_settled = declared.or(evidence.type_without_numbers()).is_some();
    let mismatch = evidence.with(mark).mismatch.clone().filter(|_| !is_settled);
    let mismatch = mismatch.or(evidence.into_mismatch());
    let origin = mismatch.map(|mismatch| Origin::Mismatch { file: report.file.clone(), mismatch });
    let origin = origin.or(has_no_values.then_some(Origin::NoValues)).map(Arc::new);
    Plan { name, position, column_type, mark, origin }
}

fn reading(
    name: &str,
    declared: Option<ColumnType>,
    evidence: &Evidence,
    convention: &mut DecimalConvention,
) -> (ColumnType, Mark) {
    let settled = declared.or(evidence.type_without_numbers());
    let mark = match settled {
        Some(ColumnType::Text | ColumnType::Bool) => Mark::Point,
        _ => convention.choose(name, evidence),
    };
    let inferred =
        if evidence.fits(mark) { evidence.with(mark).column_type() } else { ColumnType::Text };
    (settled.unwrap_or(inferred), mark)
}

#[inline]
pub(crate) fn is_listed(field: &Field, missing: &[String]) -> bool {
    missing.iter().any(|marker| trim(marker) == trim(&field.unescaped()))
}

pub(crate) fn describe_mismatch(plan: &Plan, field: &Field) -> String {
    let remedy = if is_number(trim(field.text)) {
        "check its type in `schema:` or in the `like:` sample, and `decimal:`".into()
    } else {
        match quintet_table::messages::for_date_or_amount(&plan.name, &field.unescaped()) {
            Some(advice) => format!("declare it `str`, since {advice}"),
            None => "if that stands for a missing value, list it in `missing:`".into(),
        }
    };
    let (name, cell) = (quote_name(&plan.name), quote(&field.unescaped()));
    format!("column {name} is declared {}, but has {cell}; {remedy}", plan.column_type)
}
