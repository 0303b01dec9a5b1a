//! The two passes over a table's rows: one decides each column's type, and one fills the columns.

use hashbrown::HashMap;

use super::builder::{Builder, Plan};
use super::decimal::{self, Convention};
use super::layout::{Layout, Tally};
use super::rows::Field;
use super::{ReadOptions, Report};
use crate::column::{Column, ColumnType, Origin};
use crate::error::{Error, counted, quote, quote_name};
use crate::number::{Mark, is_number};
use crate::typing::{Evidence, trim};
use crate::{names, schema};

/// Padding is the one way for a table to outgrow its file. It may reach this many cells, or this
/// many for each byte.
const FREE_CELLS: usize = 1 << 26;
const CELLS_PER_BYTE: usize = 8;

/// A column that the caller asked for.
struct Wanted {
    name: String,
    position: usize,
    declared: Option<ColumnType>,
}

pub(super) fn read(
    layout: &Layout,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Vec<Column>, Error> {
    let given_mark = options.decimal.as_deref().map(decimal::parse).transpose()?;
    let wanted = wanted(layout, options, report)?;
    let missing = options.missing.as_deref().unwrap_or_default();
    let Survey { mut evidence, is_used, rows } = Survey::take(layout, &wanted, missing, report)?;

    let mut convention = Convention::new(given_mark, layout.body.delimiter, &evidence);
    let mut plans = Vec::new();
    for column in wanted {
        if is_used[column.position] || column.declared.is_some() {
            let evidence = std::mem::take(&mut evidence[column.position]);
            plans.push(plan(column, evidence, &mut convention, &report.file));
        }
    }
    convention.report(report);
    if rows.saturating_mul(plans.len()) > FREE_CELLS.max(layout.body.rest.len() * CELLS_PER_BYTE) {
        return Err(report.error(&format!(
            "the table has {}, but its {} have almost none of them; check `delimiter:` and `skip:`",
            counted(plans.len(), "column"),
            counted(rows, "row")
        )));
    }
    let builders = plans.into_iter().map(|plan| Builder::new(plan, rows)).collect();
    let full_width = is_used.iter().rposition(|&used| used).map_or(0, |last| last + 1);
    fill(layout, builders, full_width, options, report)
}

fn wanted(layout: &Layout, options: &ReadOptions, report: &Report) -> Result<Vec<Wanted>, Error> {
    let names = names::complete(&layout.header);
    let Some(schema) = &options.schema else {
        let undeclared = |(position, name)| Wanted { name, position, declared: None };
        return Ok(names.into_iter().enumerate().map(undeclared).collect());
    };
    let exact: HashMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
    let mut is_taken = vec![false; names.len()];
    let mut wanted = Vec::new();
    for schema::Declaration { name, column_type } in schema::parse_schema(schema)? {
        let position = match exact.get(name.as_str()) {
            Some(&position) => position,
            None => names::find(names.iter().map(String::as_str), &name, &report.file)?,
        };
        if std::mem::replace(&mut is_taken[position], true) {
            return Err(Error(format!("`schema:` has the column {} twice", quote_name(&name))));
        }
        wanted.push(Wanted { name, position, declared: Some(column_type) });
    }
    Ok(wanted)
}

/// What the first pass learns, for each position in a row.
struct Survey {
    /// Also of unwanted columns, so that leaving some out never changes a decimal mark.
    evidence: Vec<Evidence>,
    /// Whether the column has a name or a cell that is not blank.
    is_used: Vec<bool>,
    rows: usize,
}

impl Survey {
    fn take(
        layout: &Layout,
        wanted: &[Wanted],
        missing: &[String],
        report: &Report,
    ) -> Result<Self, Error> {
        let mut evidence: Vec<_> = layout.header.iter().map(|_| Evidence::default()).collect();
        for column in wanted {
            if matches!(column.declared, Some(ColumnType::Int | ColumnType::Float)) {
                evidence[column.position] = Evidence::declared();
            }
        }
        let mut is_used: Vec<_> = layout.header.iter().map(|name| !name.is_empty()).collect();
        let mut rows = 0;
        layout.for_each_row(report, |fields| {
            rows += 1;
            for ((field, evidence), used) in fields.iter().zip(&mut evidence).zip(&mut is_used) {
                *used = *used || !field.is_blank();
                if !is_listed(field, missing) {
                    evidence.observe(field.text, field.line);
                }
            }
            Ok(())
        })?;
        Ok(Self { evidence, is_used, rows })
    }
}

fn plan(column: Wanted, evidence: Evidence, convention: &mut Convention, file: &str) -> Plan {
    let Wanted { name, position, declared } = column;
    let settled = declared.or(evidence.type_without_numbers());
    let mark = match settled {
        Some(ColumnType::Text | ColumnType::Bool) => Mark::Point,
        _ => convention.choose(&name, &evidence),
    };
    let numbers = evidence.with(mark);
    let column_type = settled.unwrap_or(if evidence.fits(mark) {
        numbers.column_type()
    } else {
        ColumnType::Text
    });
    let misfit = numbers.misfit.clone().filter(|_| settled.is_none()).or(evidence.into_misfit());
    let origin = misfit.map(|misfit| Origin { file: file.into(), misfit });
    Plan { name, position, column_type, mark, origin }
}

fn fill(
    layout: &Layout,
    mut builders: Vec<Builder>,
    full_width: usize,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Vec<Column>, Error> {
    let missing = options.missing.as_deref().unwrap_or_default();
    let (mut short_rows, mut guards) = (Tally::default(), Tally::default());
    let empty_rows = layout.for_each_row(report, |fields| {
        if fields.len() < full_width {
            short_rows.add(fields[0].line);
        }
        for builder in &mut builders {
            let field =
                fields.get(builder.plan.position).filter(|field| !is_listed(field, missing));
            let field = field.copied().unwrap_or_default();
            if !builder.push(field, (!options.raw).then_some(&mut guards)) {
                return Err(report.error_at(field.line, &unfit(&builder.plan, &field)));
            }
        }
        Ok(())
    })?;
    if let Some(rows) = empty_rows.describe("empty row") {
        report.note(&format!("skipped {rows}; `keep_empty: true` keeps such rows"));
    }
    if let Some(rows) = short_rows.describe("short row") {
        report.note(&format!("filled {rows} with none"));
    }
    if let Some(cells) = guards.describe("cell") {
        report.note(&format!("took the formula guard ' off {cells}; `raw: true` keeps it"));
    }
    Ok(builders.into_iter().map(Builder::finish).collect())
}

#[inline]
fn is_listed(field: &Field, missing: &[String]) -> bool {
    missing.iter().any(|marker| trim(marker) == trim(&field.unescaped()))
}

fn unfit(plan: &Plan, field: &Field) -> String {
    let remedy = if is_number(trim(field.text)) {
        "check its type in `schema:`, and `decimal:`"
    } else {
        "if that stands for a missing value, list it in `missing:`"
    };
    let (name, cell) = (quote_name(&plan.name), quote(&field.unescaped()));
    format!("column {name} is declared {}, but has {cell}; {remedy}", plan.column_type)
}
