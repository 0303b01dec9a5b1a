//! Inlines small numerical functions, so that the passes on loops and
//! whole arrays see through `min`, `dot` or a user's helper. LLVM inlines the rest.

use std::collections::HashMap;

use quintet_frontend::ir::{
    self, Action, Block, Function, FunctionId, LocalId, Operand, Operator, Program, Statement,
    Type, Variable,
};

use super::Settings;
use super::effects::Effects;
use super::tails::without_exits;

const MOST_STATEMENTS: usize = 48;

/// A function's body without its returns, which leave their value in `result`.
struct Template {
    function: Function,
    result: LocalId,
    /// The parameters that it assigns or changes, which so need a copy of their arguments.
    changed: Vec<LocalId>,
}

pub fn run(program: &mut Program, settings: &Settings) {
    let effects = Effects::of(program);
    let mut templates = HashMap::new();
    for &id in effects.groups.iter().flatten() {
        let function = &mut program[id];
        if function.is_true_on_fault {
            continue;
        }
        let mut body = std::mem::take(&mut function.body);
        expand(&mut body, function, &templates, false);
        function.body = body;
        let touched = effects.of_function(id);
        if !touched.meets_world
            && touched.writes.is_empty()
            && !function.stays_whole(settings.is_debugged)
        {
            templates.extend(template(function).map(|template| (id, template)));
        }
    }
    // Otherwise a function with no calls left would still be optimised and explained.
    let called = Effects::of(program).reachable_from([ir::ENTRY]);
    for (number, function) in program.functions.iter_mut().enumerate() {
        if !called.contains(&FunctionId(number)) {
            function.body =
                vec![Statement { action: Action::Unreachable, span: Default::default() }];
        }
    }
}

fn is_numerical(type_: &Type) -> bool {
    match type_.present() {
        Type::Array(array) => array.element.present().is_plain(),
        other => other.is_plain() || matches!(other, Type::Column(_)),
    }
}

fn template(original: &Function) -> Option<Template> {
    let mut types = original.parameters.iter().map(|&parameter| &original[parameter].type_);
    // A loop is optimised where it stands. Only the library's short ones reveal shapes.
    let stays = |statement: &Statement| {
        statement.is_loop() && !original.is_library
            || statement.operator() == Some(&Operator::CheckStack)
    };
    if original.is_callback_part
        || !(is_numerical(&original.result) && types.all(is_numerical))
        || ir::size(&original.body) > MOST_STATEMENTS
        || original.body.iter().any(|statement| statement.any(&mut { stays }))
    {
        return None;
    }
    let mut function = original.clone();
    let result = function.add_local(None, function.result.clone());
    function.body = without_exits(&original.body, &|statement| match &statement.action {
        Action::Return(Some(value)) => Some(vec![Statement::apply(
            Some(result),
            Operator::Copy,
            vec![value.clone()],
            statement.span,
        )]),
        _ => None,
    })?;
    let mut changed = Vec::new();
    ir::visit(&function.body, &mut |statement| {
        let is_written = |parameter: &&LocalId| {
            statement.writes().any(|own| own == Variable::Local(**parameter))
        };
        changed.extend(function.parameters.iter().filter(is_written));
    });
    Some(Template { function, result, changed })
}

fn expand(
    block: &mut Block,
    caller: &mut Function,
    templates: &HashMap<FunctionId, Template>,
    is_repeated: bool,
) {
    for mut statement in std::mem::take(block) {
        let repeats = statement.is_loop() || matches!(statement.action, Action::Map { .. });
        statement
            .blocks_mut()
            .for_each(|inner| expand(inner, caller, templates, is_repeated || repeats));
        if let Action::Apply { target: Some(target), operator: Operator::Call(callee), operands } =
            &statement.action
            && let Some(template) = templates.get(callee)
            && (is_repeated || template.function.is_library || is_helper(template, caller))
        {
            block.extend(instantiate(template, caller, *target, operands, &statement));
        } else {
            block.push(statement);
        }
    }
}

/// Whether both caller and callee are functions on single numbers, so that a loop may call them.
fn is_helper(template: &Template, caller: &Function) -> bool {
    template.function.result.is_plain() && caller.result.is_plain() && !caller.parameters.is_empty()
}

fn instantiate(
    template: &Template,
    caller: &mut Function,
    target: LocalId,
    arguments: &[Operand],
    call: &Statement,
) -> Block {
    let callee = &template.function;
    let (mut block, mut given) = (Block::new(), HashMap::new());
    let mut fresh: Vec<LocalId> = callee
        .locals
        .iter()
        .map(|local| caller.add_local(local.name.clone(), local.type_.clone()))
        .collect();
    fresh[template.result.0] = target;
    for (&parameter, argument) in callee.parameters.iter().zip(arguments) {
        if template.changed.contains(&parameter) {
            let copy = Some(fresh[parameter.0]);
            block.push(Statement::apply(copy, Operator::Copy, vec![argument.clone()], call.span));
        } else {
            given.insert(parameter, argument);
        }
    }
    let mut body = callee.body.clone();
    ir::visit_blocks_mut(&mut body, &mut |inner| {
        for statement in inner {
            if callee.is_library {
                statement.span = call.span;
            }
            let (operands, locals) = statement.parts_mut();
            locals.into_iter().for_each(|local| *local = fresh[local.0]);
            for operand in operands {
                if let Some(local) = operand.local() {
                    *operand = given.get(&local).map_or(fresh[local.0].into(), |&own| own.clone());
                }
            }
        }
    });
    block.extend(body);
    block
}
