//! A local that a callback names lives in a global, its *cell*. Each call of its function saves
//! the cells on entry and puts them back on return, so that every call has its own.

use quintet_frontend::ir::{self, Action, Builder, FunctionId, Operator, Program, Variable};
use quintet_frontend::source::Span;

pub fn save_and_restore(program: &mut Program, id: FunctionId) {
    let (function, globals) = (&mut program.functions[id.0], &program.globals);
    let (cells, mut body) =
        (std::mem::take(&mut function.cells), std::mem::take(&mut function.body));
    let mut entry = Builder::new(function, Span::default());
    let save = |&cell: &ir::GlobalId| {
        entry.compute(globals[cell.0].type_.clone(), Operator::Take(cell), Vec::new())
    };
    let saved: Vec<_> = cells.iter().map(save).collect();
    let restore = entry.nested(|exit| {
        cells.iter().zip(saved).for_each(|(&cell, value)| exit.set(Variable::Global(cell), value));
    });
    ir::visit_blocks_mut(&mut body, &mut |block| {
        if let Some(position) =
            block.iter().position(|statement| matches!(statement.action, Action::Return(_)))
        {
            block.splice(position..position, restore.iter().cloned());
        }
    });
    entry.block.extend(body);
    function.body = entry.block;
}
