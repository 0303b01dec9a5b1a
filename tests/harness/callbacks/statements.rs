//! Random statements, with the blocks, loops and early exits that begin and end callbacks' lives.

use super::generator::{Generator, Scope};
use crate::dice::Dice;

/// Loops multiply through calls, so deeper nests would print too much.
const MOST_NESTING: usize = 2;

impl Generator {
    pub fn statement(&mut self, scope: &mut Scope) {
        let kinds = if scope.nesting < MOST_NESTING { 20 } else { 14 };
        let line = match self.random.u32(0..kinds) {
            0..=4 => format!("{};", self.write(scope)),
            5 => format!("print(\"{}\", {});", self.name("step"), self.effectful_value(scope)),
            6 => "quiet = calm(quiet + 1) % 11;".into(),
            7 | 8 => format!("{} = {};", self.variable(scope), self.call(scope)),
            9 => self.early_exit(scope),
            10 => format!("if ({} > 3) {{ }}", self.effectful_value(scope)),
            11 => "for (int idle = 0; idle < 2; idle++) quiet = (quiet + idle) % 11;".into(),
            12 | 13 => return self.local(scope),
            14 | 15 => return self.branch(scope),
            16 => return self.block("{", scope, false),
            17 => return self.other_loop(scope),
            _ => return self.counted_loop(scope),
        };
        self.listing.line(line);
    }

    fn local(&mut self, scope: &mut Scope) {
        let (name, value) = (self.name("local"), self.effectful_value(scope));
        let clauses = self.random.usize(0..3);
        let mut visible = scope.clone();
        // An outermost callback runs inside every function, which must not multiply the calls.
        if scope.nesting == 0 {
            visible.functions = 0;
        }
        let later = self.random.chance(25).then(|| self.name("later"));
        visible.integers.extend(later.clone());
        self.declare(&name, &value, clauses, &visible);
        scope.integers.push(name);
        if let Some(later) = later {
            let write = self.write(scope);
            self.listing.line(format!("{write};"));
            self.listing.line(format!("int {later} = 2;"));
            scope.integers.push(later);
        }
    }

    fn early_exit(&mut self, scope: &Scope) -> String {
        let exit = if scope.in_loop && self.random.chance(70) {
            if self.random.chance(50) { "break" } else { "continue" }.into()
        } else if scope.in_function {
            format!("return {}", self.effectful_value(scope))
        } else {
            self.write(scope)
        };
        format!("if ({} < 3) {exit};", self.effectful_value(scope))
    }

    fn branch(&mut self, scope: &Scope) {
        let value =
            if self.random.chance(25) { self.call(scope) } else { self.effectful_value(scope) };
        self.block(&format!("butthistime ({value} < 4) {{"), scope, false);
        if self.random.chance(50) {
            self.block("otherwise {", scope, false);
        }
    }

    fn counted_loop(&mut self, scope: &Scope) {
        let (counter, iterations) = (self.name("iteration"), self.random.u32(1..5));
        self.listing.line(format!("for (int {counter} = 0"));
        if self.random.chance(30) {
            self.listing.line(format!("buteverytime ({counter} == 1) {{ {counter}++; }}"));
        }
        if self.random.chance(50) {
            let condition = format!("{counter} != ~{counter} and {} < 5", self.value(scope));
            self.callback(&condition, &counter, scope);
        }
        self.block(&format!("; {counter} < {iterations}; {counter}++) {{"), scope, true);
    }

    fn other_loop(&mut self, scope: &Scope) {
        let counter = self.name("iteration");
        let head = if self.random.chance(50) {
            format!("for ({counter} in cells[0:2]) {{")
        } else {
            self.listing.line(format!("int {counter} = 0;"));
            format!("while ({counter}++ < 3 and {} < 6) {{", self.effectful_value(scope))
        };
        self.block(&head, scope, true);
    }

    fn block(&mut self, head: &str, outer: &Scope, is_loop: bool) {
        let in_loop = outer.in_loop || is_loop;
        let mut scope = Scope { nesting: outer.nesting + 1, in_loop, ..outer.clone() };
        self.listing.open(head);
        for _ in 0..self.random.usize(1..5) {
            self.statement(&mut scope);
        }
        self.listing.close("}");
    }
}
