//! Writes a workbook of one sheet.

use rust_xlsxwriter::{Workbook, Worksheet, XlsxError};

use crate::Value;

pub struct SheetWriter(Worksheet);

impl SheetWriter {
    pub const MOST_ROWS: usize = 1 << 20;
    pub const MOST_COLUMNS: usize = 1 << 14;

    pub fn new(name: &str) -> Result<Self, String> {
        let mut sheet = Worksheet::new();
        sheet.set_name(name).map_err(
            |_| "a sheet's name has 1 to 31 characters, none of []:*?/\\, and no ' at either end",
        )?;
        Ok(Self(sheet))
    }

    /// Text is stored as text, so it is never run as a formula. Rows and columns count from 0.
    pub fn set(&mut self, row: u32, column: u16, value: Value) -> Result<(), String> {
        let written = match value {
            Value::Number(number) => self.0.write_number(row, column, number),
            Value::Bool(truth) => self.0.write_boolean(row, column, truth),
            Value::Text(text) => self.0.write_string(row, column, text),
        };
        written.map(drop).map_err(|error| match error {
            XlsxError::MaxStringLengthExceeded => {
                "a cell in Excel has at most 32,767 characters".into()
            }
            error => error.to_string(),
        })
    }

    pub fn finish(self) -> Result<Vec<u8>, String> {
        let mut workbook = Workbook::new();
        workbook.push_worksheet(self.0);
        workbook.save_to_buffer().map_err(|error| error.to_string())
    }
}
