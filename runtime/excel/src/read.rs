//! Reads the cells that exist, so that one far corner does not cost a whole grid.

use std::io::Cursor;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use crate::Value;

pub struct Workbook(Xlsx<Cursor<Vec<u8>>>);

pub struct Sheet {
    pub name: String,
    pub is_hidden: bool,
}

impl Workbook {
    pub fn open(bytes: Vec<u8>) -> Result<Self, String> {
        Xlsx::new(Cursor::new(bytes)).map(Self).map_err(|error| {
            format!("this is not an Excel workbook, or is damaged or cut short ({error})")
        })
    }

    /// Without those that are only a chart or a macro.
    pub fn sheets(&self) -> Vec<Sheet> {
        let sheets = self.0.sheets_metadata().iter();
        sheets
            .filter(|sheet| sheet.typ == SheetType::WorkSheet)
            .map(|sheet| Sheet {
                name: sheet.name.clone(),
                is_hidden: sheet.visible != SheetVisible::Visible,
            })
            .collect()
    }

    /// Visits each cell with its row and column, from 0. A formula gives its saved result.
    pub fn visit(
        &mut self,
        sheet: &str,
        visit: &mut dyn FnMut(usize, usize, Value),
    ) -> Result<(), String> {
        let damaged = |error: XlsxError| format!("the sheet is damaged ({error})");
        let mut cells = self.0.worksheet_cells_reader(sheet).map_err(damaged)?;
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let (row, column) = cell.get_position();
            let mut visit = |value: Value| visit(row as usize, column as usize, value);
            match cell.get_value() {
                DataRef::Empty => {}
                DataRef::Int(value) => visit(Value::Number(*value as f64)),
                DataRef::Float(value) => visit(Value::Number(*value)),
                DataRef::Bool(value) => visit(Value::Bool(*value)),
                DataRef::SharedString(text) => visit(Value::Text(text)),
                DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                    visit(Value::Text(text));
                }
                DataRef::Error(error) => visit(Value::Text(&error.to_string())),
                DataRef::DateTime(moment) => match formatted(moment) {
                    Some(text) => visit(Value::Text(&text)),
                    None => visit(Value::Number(moment.as_f64())),
                },
            }
        }
        Ok(())
    }
}

/// `None` for a number that is formatted as a date but is outside Excel's calendar.
fn formatted(moment: &ExcelDateTime) -> Option<String> {
    const DAYS_TO_THE_YEAR_10000: f64 = 2_958_466.0;
    const DAY: u64 = 86_400_000;
    let days = moment.as_f64();
    if !(0.0..DAYS_TO_THE_YEAR_10000).contains(&days) {
        return None;
    }
    let milliseconds = (days * DAY as f64).round() as u64;
    if moment.is_duration() || milliseconds < DAY {
        return Some(clock(milliseconds));
    }
    let (year, month, day, hour, minute, second, millisecond) = moment.to_ymd_hms_milli();
    let seconds = (u64::from(hour) * 60 + u64::from(minute)) * 60 + u64::from(second);
    let date = format!("{year:04}-{month:02}-{day:02}");
    Some(match seconds * 1000 + u64::from(millisecond) {
        0 => date,
        time => format!("{date}T{}", clock(time)),
    })
}

fn clock(milliseconds: u64) -> String {
    let seconds = milliseconds / 1000;
    let whole = format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    match milliseconds % 1000 {
        0 => whole,
        fraction => format!("{whole}.{fraction:03}"),
    }
}
