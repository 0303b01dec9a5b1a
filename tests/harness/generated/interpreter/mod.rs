//! Runs a model as the languages' documents say, copying every value and sharing none.

mod callbacks;
mod columns;
mod expressions;
mod library;
mod operators;
mod parts;
mod relations;
mod table;
mod value;

use std::collections::HashMap;
use std::rc::Rc;

use super::language::Language;
use super::model::{Expression, Function, Statement};
use callbacks::Live;
use value::Value;

const MOST_STEPS: usize = 1500;
const MOST_OUTPUT: usize = 20_000;

/// The program would stop here, do too much, or do what the documents leave open.
pub struct Refusal;

type Run<T> = Result<T, Refusal>;

#[derive(Clone)]
pub struct Interpreter {
    pub output: String,
    pub functions: Vec<Rc<Function>>,
    /// The language of the file whose statement is running.
    pub language: Language,
    record_name: String,
    /// The first is the top level.
    frames: Vec<Frame>,
    /// How many of the top level's callbacks belong to its outermost variables.
    outermost: usize,
    steps: usize,
    /// Orders the changes of variables and the checks of callbacks.
    clock: u64,
}

#[derive(Clone, Default)]
struct Frame {
    variables: HashMap<String, Slot>,
    callbacks: Vec<Live>,
    guards: Vec<Live>,
    /// What `~` gives while a callback or guard runs in this frame: nothing at its first check.
    running: Option<Vec<Option<Value>>>,
    /// Among the arguments of DAVE's `print`, a string joins even none.
    is_printing: bool,
}

#[derive(Clone)]
struct Slot {
    value: Value,
    changed: u64,
    /// The language of its declaration, which limits the width of its ints.
    language: Language,
}

enum Flow {
    Next,
    Break,
    Continue,
    /// Without a value, a guard has ended the call.
    Return(Option<Value>),
}

fn require(holds: bool) -> Run<()> {
    if holds { Ok(()) } else { Err(Refusal) }
}

impl Interpreter {
    pub fn new(language: Language, record_name: &str) -> Self {
        Self {
            output: String::new(),
            functions: Vec::new(),
            language,
            record_name: record_name.into(),
            frames: vec![Frame::default()],
            outermost: 0,
            steps: 0,
            clock: 0,
        }
    }

    /// The state after some more top-level statements.
    pub fn after(&self, statements: &[Statement]) -> Run<Self> {
        let mut next = Self { steps: 0, ..self.clone() };
        for statement in statements {
            next.outermost = next.frames[0].callbacks.len();
            next.statement(statement)?;
        }
        require(next.output.len() < self.output.len() + MOST_OUTPUT)?;
        Ok(next)
    }

    fn block(&mut self, statements: &[Statement]) -> Run<Flow> {
        let (live, mut flow) = (self.frame().callbacks.len(), Flow::Next);
        for statement in statements {
            flow = self.statement(statement)?;
            if !matches!(flow, Flow::Next) {
                break;
            }
        }
        self.frame().callbacks.truncate(live);
        Ok(flow)
    }

    fn statement(&mut self, statement: &Statement) -> Run<Flow> {
        self.step()?;
        match statement {
            Statement::Declare(name, _, value, callbacks) => {
                let value = self.evaluate(value)?;
                self.declare(name, value);
                self.frame().callbacks.extend(callbacks.iter().map(Live::new));
            }
            Statement::Assign(target, operator, value) => {
                let mut place = self.place(target)?;
                let is_update = operator.is_some() || value.mentions(target);
                if is_update && let Ok(old) = self.read(&place) {
                    place.follow_title(&old);
                }
                let value = match operator {
                    Some(operator) => {
                        let (old, value) = (self.read(&place)?, self.evaluate(value)?);
                        operators::binary(self.language, &old, operator, &value)?
                    }
                    None => self.evaluate(value)?,
                };
                self.write(&place, value)?;
            }
            Statement::Nudge(target, sign) => {
                let assignment = Statement::Assign(target.clone(), Some(sign), Expression::Int(1));
                return self.statement(&assignment);
            }
            Statement::Push(target, value) => {
                let (place, value) = (self.place(target)?, self.evaluate(value)?);
                let longer = match (self.read(&place)?, value) {
                    (Value::Table(mut table), Value::Row(row)) => {
                        table.set_row(table.rows(), &row)?;
                        Value::Table(table)
                    }
                    (array, value) => library::call(self.language, "append", &[array, value])?,
                };
                self.write(&place, longer)?;
            }
            Statement::Print(values) => {
                self.frame().is_printing = true;
                let values = self.evaluate_all(values)?;
                self.frame().is_printing = false;
                let show = |value: &Value| value.printed(self.language, &self.record_name);
                self.output += &(values.iter().map(show).collect::<Vec<_>>().join(" ") + "\n");
            }
            Statement::Evaluate(call) => drop(self.evaluate(call)?),
            Statement::If(condition, then, otherwise) => {
                let chosen = if self.holds(condition)? { then } else { otherwise };
                return self.block(chosen);
            }
            Statement::While(condition, body) => {
                return self.repeat(body, |this, _| Ok(go_on_if(this.holds(condition)?)));
            }
            Statement::Count(counter, limit, body) => return self.count(counter, limit, body),
            Statement::Each(name, container, body) => {
                let mut items = self.evaluate(container)?.items(self.language).into_iter();
                return self.repeat(body, |this, _| {
                    Ok(go_on_if(items.next().map(|item| this.declare(name, item)).is_some()))
                });
            }
            Statement::Break => return Ok(Flow::Break),
            Statement::Continue => return Ok(Flow::Continue),
            Statement::Return(value) => return Ok(Flow::Return(Some(self.evaluate(value)?))),
        }
        self.dispatch()
    }

    fn count(&mut self, counter: &str, limit: &Expression, body: &[Statement]) -> Run<Flow> {
        self.repeat(body, |this, iteration| {
            this.declare(counter, Value::Int(iteration));
            match this.dispatch()? {
                Flow::Next => Ok(go_on_if(iteration < this.evaluate(limit)?.int())),
                ended => Ok(ended),
            }
        })
    }

    fn repeat(
        &mut self,
        body: &[Statement],
        mut begin_iteration: impl FnMut(&mut Self, i64) -> Run<Flow>,
    ) -> Run<Flow> {
        let mut iteration = 0;
        loop {
            self.step()?;
            let flow = match begin_iteration(self, iteration)? {
                Flow::Next => self.block(body)?,
                ended => ended,
            };
            match flow {
                Flow::Next | Flow::Continue => iteration += 1,
                Flow::Break => return Ok(Flow::Next),
                Flow::Return(_) => return Ok(flow),
            }
        }
    }

    fn step(&mut self) -> Run<()> {
        self.steps += 1;
        require(self.steps < MOST_STEPS)
    }

    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("the top level never ends")
    }

    fn declare(&mut self, name: &str, value: Value) {
        self.clock += 1;
        let slot = Slot { value, changed: self.clock, language: self.language };
        self.frame().variables.insert(name.into(), slot);
    }

    fn slot(&mut self, name: &str) -> &mut Slot {
        let is_local = self.frame().variables.contains_key(name);
        let frame = if is_local { self.frame() } else { &mut self.frames[0] };
        frame.variables.get_mut(name).expect("a variable is declared before its use")
    }
}

fn go_on_if(holds: bool) -> Flow {
    if holds { Flow::Next } else { Flow::Break }
}
