//! Fuses whole-array operations, so that a chain of them makes no temporaries.
//!
//! Each step rewrites a block from its start, looking back through a [`Window`].

mod chains;
mod columns;
mod dictionaries;
mod kernels;
mod optionals;
mod products;
mod window;

use quintet_frontend::ir::{Action, Function, FunctionId, Program, Remark, Statement};
use quintet_frontend::source::Span;

use super::effects::Effects;
use window::Window;

/// What the steps share, and what they add to the program.
struct Fusion<'a> {
    effects: &'a Effects,
    /// The number that the first of `added` will have.
    first_added: usize,
    added: Vec<Function>,
    remarks: Vec<Remark>,
}

/// Gives what stands in the statement's place, after any that it pushed itself.
type Step = fn(&mut Fusion, &mut Window, Statement) -> Statement;

pub fn run(program: &mut Program) {
    let effects = Effects::of(program);
    let first_added = program.functions.len();
    let mut fusion =
        Fusion { effects: &effects, first_added, added: Vec::new(), remarks: Vec::new() };
    // A fault on another thread could not be kept for later.
    let surviving = effects.surviving_faults(program);
    for (number, function) in program.functions.iter_mut().enumerate() {
        if surviving.contains(&FunctionId(number)) {
            continue;
        }
        let steps: [Step; 6] = [
            products::step,
            dictionaries::step,
            columns::step,
            chains::step,
            kernels::reduction_step,
            kernels::column_step,
        ];
        let has_map = |statement: &Statement| matches!(statement.action, Action::Map { .. });
        let has_maps = function.body.iter().any(|statement| statement.any(&mut { has_map }));
        for step in &steps[..if has_maps { steps.len() } else { 1 }] {
            window::rewrite(function, &mut |window, statement| {
                step(&mut fusion, window, statement)
            });
        }
    }
    program.functions.append(&mut fusion.added);
    program.remarks.append(&mut fusion.remarks);
}

impl Fusion<'_> {
    fn remark(&mut self, function: &Function, span: Span, detail: &str) {
        if !function.is_library {
            self.remarks.push(Remark::on_whole_arrays(span, detail));
        }
    }
}
