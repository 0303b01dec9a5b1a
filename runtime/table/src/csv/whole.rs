//! Reads a whole table, usually in one pass.
//!
//! The first rows suggest a type for each column, and the pass both reads the cells as that type and
//! gathers the evidence for the true one. Only columns that were guessed wrongly are read again.

use hashbrown::{HashMap, HashSet};

use super::ReadOptions;
use super::body::Body;
use super::builder::Plan;
use super::columns::{Survey, check_padding, note_rows};
use super::harvest::{Harvest, Store};
use super::layout::Shape;
use super::pass;
use super::piece::Job;
use super::rows::Rows;
use super::strip::Task;
use crate::column::{Column, ColumnType};
use crate::error::Error;
use crate::report::{Report, Tally};
use crate::stream::CHANGED;
use crate::typing::trim;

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

/// With `used`, the columns that it does not name are unread.
pub(super) fn read(
    body: &Body,
    options: &ReadOptions,
    used: Option<&[&str]>,
    report: &mut Report,
) -> Result<Vec<Column>, Error> {
    let survey = Survey::new(&body.header, options, report)?;
    let used: Option<HashSet<_>> =
        used.map(|names| names.iter().map(|name| name.to_lowercase()).collect());
    let mut needs = vec![Need::Nothing; body.header.len()];
    for column in &survey.wanted {
        let is_used = used.as_ref().is_none_or(|used| used.contains(&column.name.to_lowercase()));
        needs[column.position] = match column.declared {
            _ if is_used => Need::Values,
            None | Some(ColumnType::Text) => Need::Nothing,
            Some(_) => Need::Check,
        };
    }
    let missing = trimmed_markers(options);
    let reader = Reader { body, options, missing: &missing, needs };
    let First { plans, full_width, job, mut harvest } =
        reader.first_pass(survey, "reading", report)?;

    let mut done: HashMap<_, _> = by_position(job, std::mem::take(&mut harvest.stores)).collect();
    let mut again = Vec::new();
    for plan in &plans {
        let need = reader.needs[plan.position];
        let is_done = done.get(&plan.position).is_some_and(|(task, store)| {
            (task.plan.column_type, task.plan.mark) == (plan.column_type, plan.mark)
                && task.is_kept == (need == Need::Values)
                && !store.is_spoiled
        });
        if need != Need::Nothing && !is_done {
            done.remove(&plan.position);
            again.push(reader.task(plan.clone(), need == Need::Values, None));
        }
    }
    if !again.is_empty() {
        let job = Job { limits_padding: false, ..reader.job(again, Vec::new()) };
        let mut unused = Survey::new(&body.header, options, report)?;
        let second = pass::run(body, &job, &mut unused, "reading", report)?;
        if second.rows != harvest.rows {
            return Err(report.error(CHANGED));
        }
        done.extend(by_position(job, second.stores));
    }

    let stores = || plans.iter().filter_map(|plan| Some(&done.get(&plan.position)?.1));
    let needed = plans.iter().filter(|plan| reader.needs[plan.position] != Need::Nothing);
    let unfit = needed.filter_map(|plan| done.get(&plan.position)?.1.unfit.as_ref());
    if let Some((place, cause)) = unfit.min_by_key(|(place, _)| place.row) {
        return Err(report.error_at(place.line, cause));
    }
    let first_guard = stores().filter_map(|store| store.first_guard).min_by_key(|place| place.row);
    let guards = stores().map(|store| store.guards).sum();
    let guards = Tally::of(guards, first_guard.map_or(0, |place| place.line));
    note_rows(&harvest.skipped, &harvest.rows_narrower_than(full_width), &guards, report);

    let column = |plan: &Plan| match done.remove(&plan.position) {
        Some((task, store)) if task.is_kept => store.into_column(task, plan, harvest.rows),
        _ => Column::unread(&plan.name, harvest.rows),
    };
    Ok(plans.iter().map(column).collect())
}

/// How to read each column, and how many fields a row needs not to be short. It keeps no values.
pub(super) fn survey(
    body: &Body,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<(Vec<Plan>, usize), Error> {
    let survey = Survey::new(&body.header, options, report)?;
    let mut needs = vec![Need::Nothing; body.header.len()];
    survey.wanted.iter().for_each(|column| needs[column.position] = Need::Type);
    let missing = trimmed_markers(options);
    let reader = Reader { body, options, missing: &missing, needs };
    let first = reader.first_pass(survey, "finding the types in", report)?;
    Ok((first.plans, first.full_width))
}

fn by_position(job: Job, stores: Vec<Store>) -> impl Iterator<Item = (usize, (Task, Store))> {
    job.tasks.into_iter().zip(stores).map(|(task, store)| (task.plan.position, (task, store)))
}

fn trimmed_markers(options: &ReadOptions) -> Vec<String> {
    options.missing.iter().flatten().map(|marker| trim(marker).into()).collect()
}

struct Reader<'a> {
    body: &'a Body,
    options: &'a ReadOptions,
    missing: &'a [String],
    /// For each position in a row.
    needs: Vec<Need>,
}

struct First<'a> {
    plans: Vec<Plan>,
    full_width: usize,
    job: Job<'a>,
    harvest: Harvest,
}

impl<'a> Reader<'a> {
    fn first_pass(
        &self,
        mut survey: Survey,
        stage: &str,
        report: &mut Report,
    ) -> Result<First<'a>, Error> {
        let Self { body, needs, .. } = self;
        let is_needed = |position: usize| needs[position] != Need::Nothing;
        let opening = self.survey_opening(report)?;
        let observes_all = opening.depends_on_others(body.delimiter, is_needed);
        let (mut tasks, mut others) = (Vec::new(), Vec::new());
        for guess in opening.guesses(body.delimiter) {
            let position = guess.position;
            // An unnamed column that starts empty is likely to be left out.
            let is_kept = needs[position] == Need::Values && opening.is_used[position];
            let list = if observes_all || is_needed(position) { &mut tasks } else { &mut others };
            list.push(self.task(guess, is_kept, Some(&survey)));
        }
        let unnamed = (0..needs.len()).filter(|&position| !survey.is_used[position]).collect();
        let job = self.job(tasks, unnamed);
        let harvest = pass::run(body, &job, &mut survey, stage, report)?;
        if !others.is_empty() && survey.depends_on_others(body.delimiter, is_needed) {
            let job = self.job(others, Vec::new());
            pass::run(body, &job, &mut survey, "finding the types in", report)?;
        }
        let (plans, full_width) = survey.plans(body.delimiter, is_needed, report);
        check_padding(harvest.rows, plans.len(), harvest.length, report)?;
        Ok(First { plans, full_width, job, harvest })
    }

    fn survey_opening(&self, report: &Report) -> Result<Survey<'a>, Error> {
        let Body { header, opening, line, delimiter, tuning, .. } = self.body;
        let mut survey = Survey::new(header, self.options, report)?;
        let mut rows = Rows { rest: opening, line: *line, delimiter: *delimiter };
        let (is_whole, mut left) = (opening.len() + 4 < tuning.block, GUESSING_ROWS);
        let mut shape = Shape::new(header.len(), self.options);
        // The pass will meet any fault here too.
        let _ = shape.visit(&mut rows, is_whole, &mut left, report, &mut |fields| {
            survey.observe(fields);
            Ok(())
        });
        Ok(survey)
    }

    /// With a survey, the task observes the cells for it.
    fn task(&self, plan: Plan, is_kept: bool, survey: Option<&Survey>) -> Task<'a> {
        Task {
            is_kept,
            is_declared_number: survey.is_some_and(|own| own.evidence[plan.position].is_declared),
            is_observed: survey.is_some().into(),
            dictionary: Default::default(),
            missing: self.missing,
            raw: self.options.raw,
            plan,
        }
    }

    fn job(&self, mut tasks: Vec<Task<'a>>, unnamed: Vec<usize>) -> Job<'a> {
        tasks.sort_by_key(|task| task.plan.position);
        Job {
            tasks,
            unnamed,
            limits_padding: true,
            width: self.needs.len(),
            delimiter: self.body.delimiter,
            level: self.body.tuning.level,
            options: self.options,
        }
    }
}
