//! Counts the changes to each watched variable, in the code that can run during a dispatch.
//! Later rounds compare these counts. Other code needs none, as a first round checks regardless.

use std::collections::{BTreeMap, HashSet};

use quintet_frontend::ir::{
    self, Action, Arithmetic, Builder, Global, GlobalId, LibCall, Operand, Operator, Program,
    Statement, Type, Variable,
};

use super::units::Units;
use crate::passes::effects::Effects;

/// The counter of each variable that is both watched and written by a callback.
pub type Versions = BTreeMap<GlobalId, GlobalId>;

pub fn count(program: &mut Program, units: &Units, effects: &Effects) -> Versions {
    let written: HashSet<_> = units.all.iter().flat_map(|unit| &unit.writes).collect();
    let counted = units.watched().filter(|global| written.contains(global));
    let versions: Versions =
        counted.map(|global| (global, program.add_hidden_global("version", Type::Long))).collect();
    for function in &mut program.functions {
        let own: Vec<_> =
            function.cells.iter().filter_map(|cell| versions.get(cell)).copied().collect();
        function.cells.extend(own);
    }

    let roots = units.all.iter().flat_map(|unit| [unit.callback.test, unit.callback.body]);
    for id in effects.reachable_from(roots) {
        let (function, globals) = (&mut program.functions[id.0], &program.globals);
        ir::rewrite(function, |builder, statement| {
            let changed = statement
                .writes()
                .filter_map(Variable::global)
                .find_map(|global| Some((global, *versions.get(&global)?)));
            if let Some((global, version)) = changed {
                note_change(builder, (global, &globals[global.0]), version, &statement, effects);
            }
            builder.block.push(statement);
        });
    }
    versions
}

/// Emits what goes before a statement that writes a watched variable.
fn note_change(
    builder: &mut Builder,
    (id, global): (GlobalId, &Global),
    version: GlobalId,
    statement: &Statement,
    effects: &Effects,
) {
    let Action::Apply { operator, operands, .. } = &statement.action else { return };
    let Some((new, indices)) = operands.split_last() else { return };
    let is_same = match operator {
        // Keeping the old value to compare with would make each append copy it.
        Operator::Store(_)
            if let Some(added) = growth(builder.function, new, id, &builder.block, effects) =>
        {
            match added {
                Growth::Always => Operand::Bool(false),
                Growth::UnlessEmpty(texts) => {
                    let is_longer = builder.any(&texts, &mut |builder, text| {
                        let length =
                            builder.compute(Type::Long, Operator::Length, vec![text.clone()]);
                        builder.compare(length, ir::Comparison::NotEqual, Operand::Long(0))
                    });
                    builder.compute(Type::Bool, Operator::Not, vec![is_longer])
                }
            }
        }
        _ => {
            let mut old = builder.load(id, global.type_.clone());
            if let Operator::StoreElement(_, indexing) = operator {
                let element = builder.function.type_of(new);
                old = builder.compute(
                    element,
                    Operator::Element(*indexing),
                    [&[old], indices].concat(),
                );
            }
            builder.compute(Type::Bool, Operator::Identical, vec![old, new.clone()])
        }
    };
    builder.either(
        is_same,
        |_| {},
        |builder| {
            let count = builder.load(version, Type::Long);
            let count = builder.compute(
                Type::Long,
                Operator::Wrapping(Arithmetic::Add),
                vec![count, Operand::Long(1)],
            );
            builder.set(Variable::Global(version), count);
        },
    );
}

enum Growth {
    Always,
    UnlessEmpty(Vec<Operand>),
}

/// How `new` was made, if it is the global's present value with something added to its end.
fn growth(
    function: &ir::Function,
    new: &Operand,
    global: GlobalId,
    earlier: &[Statement],
    effects: &Effects,
) -> Option<Growth> {
    let (mut wanted, mut texts, mut has_element) = (new.local()?, Vec::new(), false);
    for statement in earlier.iter().rev() {
        // Only temporaries are sure to come from this same statement of the source.
        if function[wanted].name.is_some() {
            break;
        }
        match &statement.action {
            Action::Apply { target, operator, operands } if *target == Some(wanted) => {
                match operator {
                    Operator::Load(source) if *source == global => {
                        return Some(if has_element {
                            Growth::Always
                        } else {
                            Growth::UnlessEmpty(texts)
                        });
                    }
                    Operator::Append => has_element = true,
                    _ if operator.libcall() == Some(LibCall::JoinTexts) => {
                        texts.push(operands[1].clone())
                    }
                    _ => return None,
                }
                wanted = operands[0].local()?;
            }
            _ if [Variable::Global(global), Variable::Local(wanted)]
                .into_iter()
                .any(|variable| effects.may_write(statement, variable)) =>
            {
                return None;
            }
            _ => {}
        }
    }
    None
}
