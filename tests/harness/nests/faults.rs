//! Writes a nest in which exactly one line faults, wherever in its iterations the fault is found.

use super::model::Element;
use super::program::{Generator, Language};
use crate::dice::Dice;

pub struct Fault {
    pub line: usize,
    /// A word of the message.
    pub cause: &'static str,
}

/// A statement that plants the fault, the counters of the loops, and the line that meets it.
///
/// `a`, `b` and `c` are n by n, and `x` has n * n cells; all hold 1 to 21. `top` is the largest
/// int, and `r` and `q` are below n - 1.
type Plan = (&'static str, &'static str, &'static str);

const BAD_INDICES: [Plan; 9] = [
    ("b = b[0:n - 1, :];", "ijk", "c[i][j] += a[i][k] * b[k][j];"),
    ("b = b[:, 0:n - 1];", "ijk", "c[i][j] += a[i][k] * b[k][j];"),
    ("c = c[0:r, :];", "ijk", "c[i][j] += a[i][k] * b[k][j];"),
    ("a = a[:, 0:n - 1];", "ijk", "a[i][j] = min(a[i][j], a[i][k] + a[k][j]);"),
    ("", "ij", "c[i][j] = a[i][j] + a[i][j + 1];"),
    ("", "ij", "if (i > r) c[i][j] = a[i][j - 1];"),
    ("", "ij", "x[i * n + j + 1] = a[i][j];"),
    ("a[r][q] = n + 21;", "ij", "s += x[a[i][j] + n * n - 22];"),
    ("a[r][0] = 0;", "ij", "if (a[i][j] == 0) c[i][j] = b[i][j - 1];"),
];

const OVERFLOWS: [Plan; 8] = [
    ("b[r][q] = top;", "ijk", "c[i][j] += a[i][k] * b[k][j];"),
    ("c[r][q] = top - n + 1;", "ijk", "c[i][j] += a[i][k] * b[k][j];"),
    ("a[r][q] = top; a[q][r] = top;", "ij", "c[i][j] = a[i][j] + b[j][i];"),
    ("a[0][n - 1] = top;", "ijk", "c[i][j] = min(c[i][j], a[i][k] + a[k][j]);"),
    ("s = top - n * n + 1;", "ij", "s += a[i][j];"),
    // The total fits, but not every partial sum does.
    ("x[q + 1] = top; x[q + 2] = -top;", "i", "s += x[i];"),
    ("a[r][q] = -top - 1;", "ij", "c[i][j] = abs(a[i][j]);"),
    ("a[r][q] = top;", "ij", "if (a[i][j] > 21) c[i][j] = a[i][j] * 2;"),
];

impl Generator {
    pub fn faulting_nest(&mut self) -> Fault {
        let (cause, (plant, counters, statement)) = if self.random.bool() {
            ("index", self.random.pick(&BAD_INDICES))
        } else {
            ("overflow", self.random.pick(&OVERFLOWS))
        };
        let (element, top) = match self.language {
            Language::Darn if self.random.chance(70) => (Element::Int, i32::MAX.into()),
            _ => (Element::Long, i64::MAX),
        };
        let size = self.random.pick(&[7, 33, 70, if counters.len() == 3 { 110 } else { 600 }]);
        let (row, column) = (self.random.u32(0..size - 1), self.random.u32(0..size - 2));
        let int = self.language.declare("int");
        self.open_function("faulting", &format!("{int}n, {int}r, {int}q"));
        for name in ["a", "b", "c", "d"] {
            let data = self.data(element, &["n".into(), "n".into()], "", 1);
            self.listing.line(format!("{}{name} = {data};", self.declare(element, 2)));
        }
        let (data, scalar) =
            (self.data(element, &["n * n".into()], "", 1), self.declare(element, 0));
        self.listing.line(format!("{}x = {data};", self.declare(element, 1)));
        self.listing.line(format!("{scalar}s = 0; {scalar}top = {top}; {plant}"));

        let mut counters: Vec<char> = counters.chars().collect();
        self.random.shuffle(&mut counters);
        for counter in &counters {
            self.listing.open(format!("for ({int}{counter} = 0; {counter} < n; {counter}++) {{"));
        }
        // A neighbour with checks of its own, which must not take the blame.
        let innocent = format!("d[{}][{}] += 1;", counters[0], counters[counters.len() - 1]);
        let position = self.random.u32(0..3);
        if position == 0 {
            self.listing.line(&innocent);
        }
        self.listing.line(statement);
        let line = self.listing.text.lines().count();
        if position == 1 {
            self.listing.line(&innocent);
        }
        counters.iter().for_each(|_| self.listing.close("}"));
        self.listing.line("print(s, sum(a), sum(c), sum(d), sum(x));");
        self.close_function();
        self.listing.line(format!("faulting(hidden({size}), hidden({row}), hidden({column}));"));
        Fault { line, cause }
    }
}
