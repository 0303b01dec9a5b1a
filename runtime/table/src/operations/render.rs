//! A table as aligned text.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::data::cell::Cell;
use crate::data::column::{Column, ColumnType};
use crate::data::table::Table;
use crate::error::{counted, escape_controls};

const GAP: usize = 2;
const ELLIPSIS: &str = "…";

/// Names, types, the ellipsis, the table's size, and the prompt that follows.
const SPARE_LINES: usize = 5;

/// What text is cut to when a table is too wide.
const NARROW_TEXT: usize = 24;

/// How the printing language writes the values that languages write differently.
#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    /// False, then true.
    pub truth: [&'static str; 2],
    pub none: &'static str,
}

#[derive(Clone, Copy, Debug)]
pub struct TerminalSize {
    pub columns: usize,
    pub rows: usize,
}

impl Table {
    /// The columns under their names and types, with no final newline. For a terminal, middle rows,
    /// long text and the last columns make way as needed, and a last line gives the full size.
    pub fn render(&self, style: &Spelling, terminal: Option<TerminalSize>) -> String {
        if self.columns().is_empty() {
            return "(no columns)".into();
        }
        let rows = shown_rows(self.rows(), terminal);
        let mut blocks: Vec<Block> =
            self.columns().iter().map(|column| Block::new(column, &rows, style)).collect();
        let shown_columns = terminal.map_or(blocks.len(), |size| fit(&mut blocks, size.columns));

        let mut text = String::new();
        for line in 0..rows.len() + 2 {
            if line > 0 {
                text.push('\n');
            }
            for block in &blocks {
                block.write_line(line, &mut text);
            }
            text.truncate(text.trim_end_matches(' ').len());
        }
        if rows.contains(&None) || shown_columns < self.columns().len() {
            let (rows, columns) = (self.rows(), self.columns().len());
            text += &format!("\n{}, {}", counted(rows, "row"), counted(columns, "column"));
        }
        text
    }
}

/// `None` stands for the rows left out.
fn shown_rows(rows: usize, terminal: Option<TerminalSize>) -> Vec<Option<usize>> {
    match terminal.map(|size| size.rows.saturating_sub(SPARE_LINES).max(2)) {
        Some(room) if rows > room + 1 => {
            let (head, tail) = (0..room.div_ceil(2), rows - room / 2..rows);
            head.map(Some).chain([None]).chain(tail.map(Some)).collect()
        }
        _ => (0..rows).map(Some).collect(),
    }
}

/// Narrows and drops blocks until they fit, and returns how many columns are left.
fn fit(blocks: &mut Vec<Block>, room: usize) -> usize {
    let fitting = |blocks: &[Block], room: usize| {
        let ends = blocks.iter().scan(0, |end, block| {
            *end += block.width + GAP;
            Some(*end - GAP)
        });
        ends.take_while(|&end| end <= room).count()
    };
    let room_beside_ellipsis = room.saturating_sub(GAP + 1);
    if fitting(blocks, room) < blocks.len() {
        let widest = if blocks.len() == 1 { room } else { NARROW_TEXT.min(room_beside_ellipsis) };
        blocks.iter_mut().for_each(|block| block.narrow(widest.max(1)));
    }
    if blocks.len() == 1 || fitting(blocks, room) == blocks.len() {
        return blocks.len();
    }
    let kept = fitting(blocks, room_beside_ellipsis).max(1);
    let lines = vec![ELLIPSIS.into(); blocks[0].lines.len()];
    blocks.truncate(kept);
    blocks.push(Block { lines, width: 1, is_numeric: false });
    kept
}

/// One column's name, type and cells.
struct Block {
    lines: Vec<String>,
    width: usize,
    is_numeric: bool,
}

impl Block {
    fn new(column: &Column, rows: &[Option<usize>], style: &Spelling) -> Self {
        let mut lines = vec![escape_controls(column.name()), column.column_type().to_string()];
        lines.extend(rows.iter().map(|row| match row.map(|row| column.cell(row)) {
            None => ELLIPSIS.into(),
            Some(Cell::None) => style.none.into(),
            Some(Cell::Int(value)) => value.to_string(),
            Some(Cell::Float(value)) => format!("{value:?}"),
            Some(Cell::Bool(value)) => style.truth[usize::from(value)].into(),
            Some(Cell::Text(text)) => escape_controls(text),
            Some(Cell::Other(other)) => escape_controls(&other.text()),
        }));
        let is_numeric = matches!(column.column_type(), ColumnType::Int | ColumnType::Float);
        Self { width: widest_line(&lines), lines, is_numeric }
    }

    /// A number is never cut, as it would read as another.
    fn narrow(&mut self, widest: usize) {
        let cuttable = if self.is_numeric { 1 } else { self.lines.len() };
        for line in self.lines.iter_mut().take(cuttable).filter(|line| line.width() > widest) {
            let mut used = 0;
            let fits = |character: &char| {
                used += character.width().unwrap_or(0);
                used < widest
            };
            *line = line.chars().take_while(fits).collect::<String>() + ELLIPSIS;
        }
        self.width = widest_line(&self.lines);
    }

    fn write_line(&self, line: usize, text: &mut String) {
        let cell = &self.lines[line];
        let padding = self.width - cell.width();
        let before = if self.is_numeric { padding } else { 0 };
        text.extend(std::iter::repeat_n(' ', before));
        text.push_str(cell);
        text.extend(std::iter::repeat_n(' ', padding - before + GAP));
    }
}

fn widest_line(lines: &[String]) -> usize {
    lines.iter().map(|line| line.width()).max().unwrap_or(0)
}
