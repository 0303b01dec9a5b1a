//! The part of a block that has been rewritten so far, and where its values come from.

use std::collections::HashMap;

use quintet_frontend::ir::{
    self, Action, Block, Function, LibCall, LocalId, Operand, Operator, Statement, Variable,
};

use crate::passes::use_counts::UseCounts;

/// How far back a definition is looked for. It keeps fusion linear on long blocks.
const REACH: usize = 100;

pub struct Window<'a> {
    pub function: &'a mut Function,
    use_counts: &'a mut UseCounts,
    /// `None` where a statement has been taken out.
    statements: Vec<Option<Statement>>,
    positions: HashMap<LocalId, usize>,
    /// What goes before the statement at each of these positions.
    inserted: HashMap<usize, Block>,
}

/// Puts each statement through `step`, and then drops the copies and conversions left unused.
pub fn rewrite(
    function: &mut Function,
    step: &mut impl FnMut(&mut Window, Statement) -> Statement,
) {
    let mut body = std::mem::take(&mut function.body);
    let mut use_counts = UseCounts::of(&function.parameters, &body);
    ir::visit_blocks_mut(&mut body, &mut |block| {
        let (statements, positions, inserted) = Default::default();
        let mut window =
            Window { function, use_counts: &mut use_counts, statements, positions, inserted };
        for statement in std::mem::take(block) {
            let statement = step(&mut window, statement);
            window.push(statement);
        }
        for (position, statement) in window.statements.into_iter().enumerate() {
            block.extend(window.inserted.remove(&position).into_iter().flatten().chain(statement));
        }
    });
    let mut reads = UseCounts::of(&function.parameters, &body).reads;
    ir::visit_blocks_mut(&mut body, &mut |block| {
        block.reverse();
        block.retain(|statement| {
            let is_unused = |target: &LocalId| reads.get(target).is_none_or(|&count| count == 0);
            let is_dead = only_renames(statement) && statement.assigned().iter().all(is_unused);
            for local in statement.reads().iter().filter(|_| is_dead) {
                reads.entry(*local).and_modify(|count| *count -= 1);
            }
            !is_dead
        });
        block.reverse();
    });
    function.body = body;
}

fn only_renames(statement: &Statement) -> bool {
    statement.operator().is_some_and(|operator| {
        matches!(operator, Operator::Copy | Operator::Tag) || names_column(operator)
    })
}

/// Whether it only puts its first argument's name on the cells of its second.
pub fn names_column(operator: &Operator) -> bool {
    matches!(operator.libcall(), Some(LibCall::ColumnLike | LibCall::NamedLike))
}

impl Window<'_> {
    pub fn push(&mut self, statement: Statement) {
        self.positions
            .extend(statement.assigned().into_iter().map(|local| (local, self.statements.len())));
        self.statements.push(Some(statement));
    }

    pub fn get(&self, position: usize) -> Option<&Statement> {
        self.statements[position].as_ref()
    }

    pub fn replace(&mut self, position: usize, new: Option<Statement>) -> Option<Statement> {
        std::mem::replace(&mut self.statements[position], new)
    }

    /// The statements must write only locals of their own.
    pub fn insert(&mut self, position: usize, statements: Block) {
        self.inserted.entry(position).or_default().extend(statements);
    }

    pub fn after(&self, position: usize) -> impl Iterator<Item = (usize, &Statement)> {
        let later = self.statements.iter().enumerate().skip(position + 1);
        later.filter_map(|(position, statement)| Some((position, statement.as_ref()?)))
    }

    pub fn read_count(&self, operand: &Operand) -> usize {
        operand.local().map_or(0, |local| self.use_counts.read_count(local))
    }

    pub fn add_read(&mut self, operand: &Operand) {
        if let Some(local) = operand.local() {
            *self.use_counts.reads.entry(local).or_default() += 1;
        }
    }

    /// Whether nothing after that position has written the local.
    fn is_unchanged_since(&self, position: usize, local: LocalId) -> bool {
        let variable = Variable::Local(local);
        self.use_counts.write_count(local) <= 1
            || !self.after(position).any(|(_, later)| {
                later.any(&mut |inner| inner.writes().any(|written| written == variable))
            })
    }

    /// The only statement that assigns a local, provided that its operands have not changed since.
    pub fn definition(&self, operand: &Operand) -> Option<(usize, &Statement)> {
        let local = operand.local()?;
        let position = *self.positions.get(&local)?;
        let statement = self.get(position).filter(|_| position + REACH >= self.statements.len())?;
        let mut is_current = self.use_counts.write_count(local) == 1;
        ir::visit(std::slice::from_ref(statement), &mut |inner| {
            is_current &=
                inner.reads().into_iter().all(|read| self.is_unchanged_since(position, read));
        });
        is_current.then_some((position, statement))
    }

    pub fn operation(&self, operand: &Operand) -> Option<(&Operator, &[Operand])> {
        match &self.definition(operand)?.1.action {
            Action::Apply { operator, operands, .. } => Some((operator, operands)),
            _ => None,
        }
    }

    /// As `definition`, but looks through copies, and requires exactly `uses` reads of the value. The
    /// positions are those of the copies, and then that of the definition.
    pub fn sole_source(&self, operand: &Operand, uses: usize) -> Option<(Vec<usize>, &Statement)> {
        let (position, statement) =
            self.definition(operand).filter(|_| self.read_count(operand) == uses)?;
        let Action::Apply { operator: Operator::Copy, operands, .. } = &statement.action else {
            return Some((vec![position], statement));
        };
        let (mut positions, source) = self.sole_source(&operands[0], 1)?;
        positions.insert(0, position);
        Some((positions, source))
    }

    /// Takes out the statements at these positions, and gives the last.
    pub fn take(&mut self, positions: &[usize]) -> Statement {
        let taken = positions.iter().map(|&position| self.replace(position, None));
        taken.fold(None, |_, last| last).expect("a source has a definition")
    }
}
