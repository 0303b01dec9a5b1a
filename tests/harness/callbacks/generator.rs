//! Lays out a random DCL program: its variables, their callbacks, and its functions.
//!
//! Every program ends without a fault. Loops count on variables that nothing else lowers, recursion
//! spends `depth`, stored values are reduced with `%`, and a callback does nothing once `fuel`,
//! which no condition reads, is spent.

use fastrand::Rng;

use crate::dice::Dice;
use crate::listing::Listing;

/// Starts each line that a callback prints.
pub const FIRING: &str = "fired";

const FUEL: usize = 3000;

/// What the code being written may name and do.
#[derive(Clone, Default)]
pub struct Scope {
    pub integers: Vec<String>,
    /// It may call each `work_N` whose number is below this.
    pub functions: usize,
    pub nesting: usize,
    pub in_function: bool,
    pub in_loop: bool,
}

pub struct Generator {
    pub random: Rng,
    pub listing: Listing,
    names: usize,
}

pub fn program(seed: u64) -> String {
    let random = Rng::with_seed(seed);
    let mut generator = Generator { random, listing: Listing::default(), names: 0 };
    generator.program();
    generator.listing.text
}

impl Generator {
    fn program(&mut self) {
        let integers = (0..self.random.usize(2..6)).map(|_| self.name("global")).collect();
        let mut scope = Scope { integers, ..Scope::default() };
        let functions = self.random.usize(1..4);
        self.listing.line(format!("int fuel = {FUEL};"));
        self.listing.line("int quiet = 0;\nint ticks = 0;\nint base = 1;");
        self.listing.line("int[] cells = [1, 2, 3];\ndouble real = 0.5;\nstring text = \"a\";");
        self.listing.line("int shifted(int n) { return (n + base) % 7; }");
        self.listing.line("int noisy(int n) { print(\"asked\", n); return n; }");
        // Its result stops changing, so that a condition which calls it cannot keep a dispatch going.
        self.listing.line("int tick() { if (ticks < 40) ticks++; return ticks; }");
        self.listing.line(
            "int calm(int n) { int sum = 0; for (int i = 0; i < 3; i++) sum += n; return sum; }",
        );

        // These callbacks name later variables, so they go live at different times.
        for name in scope.integers.clone() {
            let value = self.random.u32(0..7);
            let clauses = if self.random.chance(8) { 10 } else { self.random.usize(0..3) };
            self.declare(&name, &value.to_string(), clauses, &scope);
        }
        // Functions may run only once all the variables that they read are declared.
        scope.functions = functions;
        let (caller, clauses) = (self.name("global"), self.random.usize(0..3));
        self.declare(&caller, "0", clauses, &scope);
        for index in 0..functions {
            self.function(index, &scope);
        }
        for _ in 0..self.random.usize(6..14) {
            self.statement(&mut scope);
        }
        let integers = scope.integers.join(", ");
        self.listing.line(format!(
            "print({integers}, {caller}, cells, real, text, base, quiet, ticks, fuel);"
        ));
    }

    fn function(&mut self, index: usize, outer: &Scope) {
        let mut scope = Scope { functions: index, in_function: true, nesting: 1, ..outer.clone() };
        scope.integers.push("given".into());
        let guard_scope = scope.clone();
        self.listing.open(format!("int work_{index}(int given, int depth) {{"));
        for _ in 0..self.random.usize(1..4) {
            self.statement(&mut scope);
        }
        if self.random.chance(50) {
            let argument = self.value(&scope);
            self.listing
                .line(format!("if (depth > 0) given = work_{index}({argument}, depth - 1);"));
            self.statement(&mut scope);
        }
        let result = self.effectful_value(&scope);
        self.listing.line(format!("return {result};"));
        self.listing.close("}");
        for _ in 0..self.random.usize(0..3) {
            let (condition, name) = (self.condition(&guard_scope), self.name("guard"));
            let remainder = self.random.u32(0..3);
            self.listing
                .open(format!("buteverytime (given % 3 == {remainder} and ({condition})) {{"));
            self.listing.line(format!("if (fuel > 0) print(\"{FIRING} {name}\", given);"));
            if self.random.chance(70) {
                let result = self.effectful_value(&guard_scope);
                self.listing.line(format!("return {result};"));
            }
            self.listing.close("}");
        }
    }

    /// Declares an int that `scope` may or may not hold yet.
    pub fn declare(&mut self, name: &str, value: &str, clauses: usize, scope: &Scope) {
        self.listing.line(format!("int {name} = {value}"));
        let mut scope = scope.clone();
        scope.integers.push(name.into());
        for _ in 0..clauses {
            let condition = if clauses > 3 {
                format!("{name} == {}", self.random.u32(0..14))
            } else {
                self.condition(&scope)
            };
            self.callback(&condition, name, &scope);
        }
        self.listing.text.pop();
        self.listing.text.push_str(";\n");
    }

    pub fn callback(&mut self, condition: &str, owner: &str, scope: &Scope) {
        let name = self.name("callback");
        let shown =
            if self.random.chance(30) { self.previous(scope) } else { self.variable(scope) };
        self.listing.open(format!("buteverytime ({condition}) {{ if (fuel > 0) {{"));
        self.listing.line(format!("fuel--; print(\"{FIRING} {name}\", {owner}, {shown});"));
        for _ in 0..self.random.usize(0..3) {
            let write = self.write(scope);
            self.listing.line(format!("{write};"));
        }
        if self.random.chance(20) {
            let call = self.call(scope);
            self.listing.line(format!("quiet = {call};"));
        }
        self.listing.close("} }");
    }

    pub fn name(&mut self, kind: &str) -> String {
        self.names += 1;
        format!("{kind}_{}", self.names)
    }
}
