//! Reads a whole table, usually in one pass.
//!
//! The first rows suggest a type for each column, and the pass both reads the cells as that type and
//! gathers the evidence for the true one. Only columns that were guessed wrongly are read again.

use hashbrown::HashMap;
use quintet_table::{Column, ColumnType, Error};

use super::assemble::{AssembledColumn, Assembler, check_fit, count_guards, note_rows};
use super::pass;
use crate::ReadOptions;
use crate::csv::parse::block::Job;
use crate::csv::parse::column_chunk::Task;
use crate::csv::sniff::body::Body;
use crate::csv::sniff::layout::RowFilter;
use crate::csv::tokenize::rows::Rows;
use crate::infer::builder::Plan;
use crate::infer::columns::{Inference, check_padding};
use crate::input::stream::CHANGED;
use crate::report::Report;

const GUESSING_ROWS: usize = 1000;

/// What a caller needs of a column.
#[derive(Clone, Copy, PartialEq)]
enum Need {
    Nothing,
    Type,
    /// That every cell fits the declared type.
    Check,
    Values,
}

pub(crate) fn read(
    body: &Body,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Vec<Column>, Error> {
    let inference = Inference::new(&body.header, options, report)?;
    let is_used = options.is_used();
    let mut needs = vec![Need::Nothing; body.header.len()];
    for column in &inference.wanted {
        needs[column.position] = match column.declared {
            _ if is_used(&column.name) => Need::Values,
            None | Some(ColumnType::Text) => Need::Nothing,
            Some(_) => Need::Check,
        };
    }
    let reader = Reader { body, options, needs, bounds_memory: false };
    let First { plans, full_width, job, mut assembler } =
        reader.first_pass(inference, "reading", report)?;

    let mut done: HashMap<_, _> = by_position(job, std::mem::take(&mut assembler.stores)).collect();
    let mut again = Vec::new();
    for plan in &plans {
        let need = reader.needs[plan.position];
        let is_done = done.get(&plan.position).is_some_and(|(task, store)| {
            (task.plan.column_type, task.plan.mark) == (plan.column_type, plan.mark)
                && task.is_kept == (need == Need::Values)
                && !store.is_invalid
        });
        if need != Need::Nothing && !is_done {
            done.remove(&plan.position);
            again.push(Task::new(plan.clone(), need == Need::Values, options));
        }
    }
    if !again.is_empty() {
        let job = Job::new(again, body, options);
        let mut unused = Inference::new(&body.header, options, report)?;
        let second = pass::run(body, &job, &mut unused, "reading", report)?;
        if second.rows != assembler.rows {
            return Err(report.error(CHANGED));
        }
        done.extend(by_position(job, second.stores));
    }

    let needed = plans.iter().filter(|plan| reader.needs[plan.position] != Need::Nothing);
    let stores = needed.filter_map(|plan| Some(&done.get(&plan.position)?.1));
    check_fit(stores.clone(), report)?;
    let short_rows = assembler.rows_narrower_than(full_width);
    note_rows(&assembler.skipped, &short_rows, &count_guards(stores), report);

    let column = |plan: &Plan| match done.remove(&plan.position) {
        Some((task, store)) if task.is_kept => {
            store.into_column(task.dictionary, plan, assembler.rows)
        }
        _ => Column::pruned(&plan.name, assembler.rows),
    };
    Ok(plans.iter().map(column).collect())
}

/// How to read each column, and how many fields a row needs not to be short. It keeps no values.
pub(crate) fn infer_plans(
    body: &Body,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<(Vec<Plan>, usize), Error> {
    let inference = Inference::new(&body.header, options, report)?;
    let mut needs = vec![Need::Nothing; body.header.len()];
    inference.wanted.iter().for_each(|column| needs[column.position] = Need::Type);
    let reader = Reader { body, options, needs, bounds_memory: true };
    let first = reader.first_pass(inference, "finding the types in", report)?;
    Ok((first.plans, first.full_width))
}

fn by_position(
    job: Job,
    stores: Vec<AssembledColumn>,
) -> impl Iterator<Item = (usize, (Task, AssembledColumn))> {
    job.tasks.into_iter().zip(stores).map(|(task, store)| (task.plan.position, (task, store)))
}

struct Reader<'a> {
    body: &'a Body,
    options: &'a ReadOptions,
    /// As in [`Job`].
    bounds_memory: bool,
    /// For each position in a row.
    needs: Vec<Need>,
}

struct First {
    plans: Vec<Plan>,
    full_width: usize,
    job: Job,
    assembler: Assembler,
}

impl<'a> Reader<'a> {
    fn first_pass(
        &self,
        mut inference: Inference,
        stage: &str,
        report: &mut Report,
    ) -> Result<First, Error> {
        let Self { body, needs, .. } = self;
        let is_needed = |position: usize| needs[position] != Need::Nothing;
        let opening = self.infer_from_opening(report)?;
        let observes_all = opening.depends_on_others(body.delimiter, is_needed);
        let (mut tasks, mut others) = (Vec::new(), Vec::new());
        for guess in opening.guesses(body.delimiter) {
            let position = guess.position;
            // An unnamed column that starts empty is likely to be left out.
            let is_kept = needs[position] == Need::Values && opening.is_used[position];
            let list = if observes_all || is_needed(position) { &mut tasks } else { &mut others };
            list.push(Task {
                is_declared_number: inference.evidence[position].is_declared,
                is_observed: true.into(),
                ..Task::new(guess, is_kept, self.options)
            });
        }
        let unnamed = (0..needs.len()).filter(|&position| !inference.is_used[position]).collect();
        let job = self.inferring_job(tasks, unnamed);
        let assembler = pass::run(body, &job, &mut inference, stage, report)?;
        if !others.is_empty() && inference.depends_on_others(body.delimiter, is_needed) {
            let job = self.inferring_job(others, Vec::new());
            pass::run(body, &job, &mut inference, "finding the types in", report)?;
        }
        let (plans, full_width) = inference.plans(body.delimiter, is_needed, report);
        check_padding(assembler.rows, plans.len(), assembler.length, report)?;
        Ok(First { plans, full_width, job, assembler })
    }

    fn infer_from_opening(&self, report: &Report) -> Result<Inference<'a>, Error> {
        let Body { header, opening, line, delimiter, .. } = self.body;
        let mut inference = Inference::new(header, self.options, report)?;
        let mut rows = Rows { rest: opening, line: *line, delimiter: *delimiter };
        let mut left = GUESSING_ROWS;
        let mut filter = RowFilter::new(header.len(), self.options.keep_empty);
        // The pass will meet any fault here too.
        let _ = filter.visit(&mut rows, &mut left, report, &mut |fields| {
            inference.observe(fields);
            Ok(())
        });
        Ok(inference)
    }

    fn inferring_job(&self, tasks: Vec<Task>, unnamed: Vec<usize>) -> Job {
        Job {
            unnamed,
            limits_padding: true,
            bounds_memory: self.bounds_memory,
            ..Job::new(tasks, self.body, self.options)
        }
    }
}
