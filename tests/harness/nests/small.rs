//! Writes DARN loops over small matrices whose shapes are known at compile time.

use super::model::Element;
use super::program::{Generator, digest};
use crate::dice::Dice;

type Shape = (usize, usize);

/// The variables `m0`, `m1` and so on.
struct Matrices {
    element: Element,
    shapes: Vec<Shape>,
}

impl Generator {
    pub fn small_matrices(&mut self, name: &str) {
        let element = self.element();
        let (height, width) = (self.random.usize(2..=4), self.random.usize(1..=4));
        let square = (height, height);
        let shapes = vec![square, square, (height, width), (width, height), (width, width)];
        let (matrices, scalar) = (Matrices { element, shapes }, element.name());
        let declared = format!("{scalar} matrix");
        self.listing.line(format!("{declared} {name}_twice({declared} m) {{ return m + m; }}"));
        self.open_function(name, &format!("int iterations, {scalar} w"));
        for (index, &(rows, columns)) in matrices.shapes.iter().enumerate() {
            let value = match self.random.u32(0..8) {
                0 => format!("zeros({rows}, {columns})"),
                1 if rows == columns => format!("identity({rows})"),
                _ => self.literal(element, (rows, columns)),
            };
            self.listing.line(format!("{declared} m{index} = {value};"));
        }
        self.listing.line(format!("{scalar} total = 0;"));
        self.listing.open("for (int iteration = 0; iteration < iterations; iteration++) {");
        for index in 0..self.random.usize(3..8) {
            self.small_statement(&matrices, name, index);
        }
        self.listing.close("}");
        self.listing
            .line(format!("print(\"{name}\", total, m0, m2, m3, m4, {});", digest("m1", 2)));
        self.close_function();
        let factor = self.data(element, &[], "", 0);
        self.listing
            .line(format!("for call in range(0, 3) {name}(for_call(call, 0, 1, 6), {factor});"));
    }

    fn small_statement(&mut self, matrices: &Matrices, name: &str, index: usize) {
        let target = self.random.usize(..matrices.shapes.len());
        let shape @ (rows, columns) = matrices.shapes[target];
        let (value, other) = (self.small(matrices, shape, 2), self.small(matrices, shape, 0));
        let cell = format!("[iteration % {rows}][{}]", self.random.usize(..columns));
        let (scalar, tamed) = match matrices.element {
            whole @ (Element::Int | Element::Long) => (whole.name(), "% 10"),
            real => (real.name(), "* 0.3"),
        };
        let line = match self.random.u32(0..10) {
            0 => format!("m{target} = {other};"),
            1 => format!("m{target}{cell} = (total + w) {tamed};"),
            2 => format!(
                "{scalar} matrix copy_{index} = m{target}; m{target}{cell} = w; \
                 total += copy_{index}{cell};"
            ),
            3 => format!("if (iteration % 2 == 1) m{target} = {name}_twice({value}) {tamed};"),
            4 => format!(
                "for (int i = 0; i < {rows}; i++) for (int j = 0; j < {columns}; j++) \
                 m{target}[i][j] = (m{target}[{rows} - 1 - i][j] + m0[0][1]) {tamed};"
            ),
            5 => format!("total += {scalar}(sum({value} {tamed}));"),
            6 => format!("m{target}[0] = {other}[{}];", rows - 1),
            _ => format!("m{target} = {value} {tamed};"),
        };
        self.listing.line(line);
    }

    fn small(&mut self, matrices: &Matrices, shape: Shape, depth: usize) -> String {
        let (rows, columns) = shape;
        if depth == 0 {
            let flipped = self.random.chance(25);
            let wanted = if flipped { (columns, rows) } else { shape };
            let fitting = (0..matrices.shapes.len()).filter(|&at| matrices.shapes[at] == wanted);
            let index = self.random.pick(&fitting.collect::<Vec<_>>());
            return if flipped { format!("transpose(m{index})") } else { format!("m{index}") };
        }
        let next = self.random.usize(..depth);
        match self.random.u32(0..8) {
            0 => format!("transpose({})", self.small(matrices, (columns, rows), next)),
            1 => format!("({} * w)", self.small(matrices, shape, next)),
            2 => {
                let literal = self.literal(matrices.element, shape);
                let scalar = matrices.element.name();
                format!("({} - {scalar}({literal}))", self.small(matrices, shape, next))
            }
            3 => {
                let left = self.small(matrices, shape, next);
                format!("({left} + {})", self.small(matrices, shape, depth - 1))
            }
            _ => {
                let inner = self.random.pick(&matrices.shapes).0;
                let left = self.small(matrices, (rows, inner), next);
                format!("({left} * {})", self.small(matrices, (inner, columns), depth - 1))
            }
        }
    }

    fn literal(&mut self, element: Element, (rows, columns): Shape) -> String {
        let mut cell = || match self.random.i32(-9..=9) {
            9 => "w".into(),
            digit if element.is_whole() => digit.to_string(),
            digit => format!("{:.2}", f64::from(digit) * 0.13),
        };
        let mut row =
            || format!("[{}]", (0..columns).map(|_| cell()).collect::<Vec<_>>().join(", "));
        format!("[{}]", (0..rows).map(|_| row()).collect::<Vec<_>>().join(", "))
    }
}
