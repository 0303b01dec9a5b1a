//! Keeps a copy of each plain global that a loop reads in a local, and so in a register.
//!
//! Stores still go to the global, so nothing has to be written back. The copy is read again only
//! after a call that can write it, such as the rare one to the callbacks' dispatcher. LLVM gives up
//! on a global as soon as a loop has a call that it cannot see into.

use std::collections::BTreeMap;

use quintet_frontend::ir::{
    self, Action, Block, Builder, Function, Global, GlobalId, LocalId, Operator, Program,
    Statement, Variable,
};

use super::effects::Effects;

/// More copies than a processor has registers would only be spilled.
const MOST_COPIES: usize = 16;

pub fn run(program: &mut Program) {
    let effects = Effects::of(program);
    for function in &mut program.functions {
        let mut body = std::mem::take(&mut function.body);
        outermost_loops(&mut body, function, &program.globals, &effects);
        function.body = body;
    }
}

fn outermost_loops(
    block: &mut Block,
    function: &mut Function,
    globals: &[Global],
    effects: &Effects,
) {
    for mut statement in std::mem::take(block) {
        if !statement.is_loop() {
            statement
                .blocks_mut()
                .for_each(|inner| outermost_loops(inner, function, globals, effects));
            block.push(statement);
            continue;
        }
        let mut copies = BTreeMap::new();
        ir::visit(std::slice::from_ref(&statement), &mut |inner| {
            if let Some(&Operator::Load(global)) = inner.operator()
                && !globals[global.0].type_.is_counted()
                && copies.len() < MOST_COPIES
            {
                let Global { name, type_, .. } = &globals[global.0];
                copies
                    .entry(global)
                    .or_insert_with(|| function.add_local(Some(name.clone()), type_.clone()));
            }
        });
        block.extend(reload(function, &copies, &statement, |_| true));
        for part in statement.blocks_mut() {
            ir::visit_blocks_mut(part, &mut |inner| use_copies(inner, function, &copies, effects));
        }
        block.push(statement);
    }
}

type Copies = BTreeMap<GlobalId, LocalId>;

fn reload(
    function: &mut Function,
    copies: &Copies,
    at: &Statement,
    is_needed: impl Fn(GlobalId) -> bool,
) -> Block {
    let mut builder = Builder::new(function, at.span);
    for (&global, &copy) in copies.iter().filter(|(global, _)| is_needed(**global)) {
        let is_rare = matches!(at.operator(), Some(Operator::RunDispatcher(_)));
        builder.assign(
            copy,
            if is_rare { Operator::Reload(global) } else { Operator::Load(global) },
            Vec::new(),
        );
    }
    builder.block
}

fn use_copies(block: &mut Block, function: &mut Function, copies: &Copies, effects: &Effects) {
    for mut statement in std::mem::take(block) {
        let mut after = Block::new();
        if let Action::Apply { operator, operands, .. } = &mut statement.action {
            match *operator {
                Operator::Load(global) if let Some(&copy) = copies.get(&global) => {
                    (*operator, *operands) = (Operator::Copy, vec![copy.into()]);
                }
                _ => {
                    after = reload(function, copies, &statement, |global| {
                        effects.may_write(&statement, Variable::Global(global))
                    })
                }
            }
        }
        block.push(statement);
        block.append(&mut after);
    }
}
