//! Writes chains of element-wise operations, and the reductions that end them.

use super::function::AWKWARD;
use super::model::Element;
use super::program::{Generator, Language, digest};
use crate::dice::Dice;

const OPERANDS: [&str; 3] = ["a", "b", "c"];

impl Generator {
    pub fn chains(&mut self, name: &str) {
        let (element, rank) = (self.element(), self.random.pick(&[1, 1, 2]));
        let declared = self.declare(element, rank);
        let parameters = OPERANDS.map(|operand| format!("{declared}{operand}")).join(", ");
        self.open_function(name, &format!("{parameters}, {}w", self.declare(element, 0)));
        for index in 0..self.random.usize(3..7) {
            let (chain, target) = (self.chain(element, rank, 2), self.random.pick(&OPERANDS));
            let reduction = self.random.pick(&["sum", "sum", "mean", "min", "max"]);
            let line = match self.random.u32(0..9) {
                0 => format!("print({});", digest(&chain, rank)),
                1 if element.is_whole() => format!("{target} = {chain} % 20;"),
                1 => format!("{target} = {chain} * 0.3;"),
                2 => {
                    let (test, limit) = (self.random.pick(&["any", "all"]), self.random.i32(-3..9));
                    let comparison = self.random.pick(&["<", ">", ">=", "!="]);
                    format!("print({test}({chain} {comparison} {limit}), sum({chain} > w));")
                }
                // The chain must see its operand as it was before the store.
                3 => {
                    let (kept, cell) = (format!("kept_{index}"), "[0]".repeat(rank));
                    self.listing.line(format!("{declared}{kept} = {chain};"));
                    self.listing.line(format!("if (count(a) > 0) {target}{cell} = w;"));
                    format!("print({reduction}({kept}));")
                }
                _ => format!("print({reduction}({chain}));"),
            };
            self.listing.line(line);
        }
        self.listing.line(format!("print(\"{name}\", {});", digest("a + b - c", rank)));
        self.close_function();

        let large = if rank == 1 { 300_000 } else { 550 };
        let lengths: Vec<_> = (0..rank)
            .map(|_| {
                let (tiny, awkward) = (self.random.u32(0..4), self.random.pick(&AWKWARD));
                format!("for_call(call, {tiny}, {awkward}, {})", self.random.u32(large / 4..large))
            })
            .collect();
        let [a, b, c] = OPERANDS.map(|_| self.data(element, &lengths, "1.0", -10));
        let (factor, second) = (self.data(element, &[], "", 0), self.random.pick(&[&b, "shared"]));
        self.listing.open("for call in range(0, 3) {");
        self.listing.line(format!("{declared}shared = {a};"));
        self.listing.line(format!("{name}(shared, {second}, {c}, {factor});"));
        self.listing.line(format!("print({});", digest("shared", rank)));
        self.listing.close("}");
    }

    fn chain(&mut self, element: Element, rank: usize, depth: usize) -> String {
        if depth == 0 {
            return self.random.pick(&OPERANDS).into();
        }
        let left = self.chain(element, rank, depth - 1);
        let right_depth = self.random.usize(..depth);
        let right = self.chain(element, rank, right_depth);
        let scalar = self.random.pick(&["w", "2", if element.is_whole() { "7" } else { "0.7" }]);
        let is_darn = self.language == Language::Darn;
        match self.random.u32(0..12) {
            0 | 1 if is_darn && rank == 2 => format!("hadamard({left}, {right})"),
            0 | 1 => format!("({left} * {right})"),
            2 => format!("({left} * {scalar} + {right})"),
            3 if is_darn || !element.is_whole() => format!("({right} - {left} / {scalar})"),
            4 => format!("({scalar} - {left})"),
            5 => format!("{}({left}, {right})", self.random.pick(&["min", "max"])),
            6 if !element.is_whole() => format!("sqrt(abs({left}))"),
            6 | 7 => format!("abs({left})"),
            8 => format!("(-{left})"),
            9 => format!("({left} - {right})"),
            _ => format!("({left} + {right})"),
        }
    }
}
