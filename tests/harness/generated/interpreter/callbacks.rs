//! DCL's dispatch of callbacks and guards, with no check left out.

use std::rc::Rc;

use super::value::Value;
use super::{Flow, Interpreter, Run};
use crate::generated::language::Language;
use crate::generated::model::Callback;

#[derive(Clone)]
pub struct Live {
    callback: Rc<Callback>,
    previous: Vec<Option<Value>>,
    checked: u64,
}

impl Live {
    pub fn new(callback: &Rc<Callback>) -> Self {
        Self {
            callback: callback.clone(),
            previous: vec![None; callback.remembered.len()],
            checked: 0,
        }
    }
}

impl Interpreter {
    pub(super) fn dispatch(&mut self) -> Run<Flow> {
        if self.language != Language::Dcl || self.frame().running.is_some() {
            return Ok(Flow::Next);
        }
        let own = self.frames.len() - 1;
        let under_a_callback = self.frames.iter().any(|frame| frame.running.is_some());
        let outermost = if own == 0 || under_a_callback { 0 } else { self.outermost };
        let mut covered: Vec<_> = (0..outermost).map(|position| (0, position)).collect();
        covered.extend((0..self.frame().callbacks.len()).map(|position| (own, position)));

        let (mut first_round, mut settled) = (true, false);
        while !settled {
            settled = true;
            for &(frame, position) in &covered {
                let mut live = self.frames[frame].callbacks[position].clone();
                let changed = |name: &String| self.slot(name).changed > live.checked;
                if first_round || live.callback.watched.iter().any(changed) {
                    settled = false;
                    self.check(&mut live)?;
                    self.frames[frame].callbacks[position] = live;
                }
            }
            first_round = false;
        }
        self.check_guards()
    }

    pub(super) fn check_guards(&mut self) -> Run<Flow> {
        for position in 0..self.frame().guards.len() {
            let mut live = self.frame().guards[position].clone();
            match self.check(&mut live)? {
                Some(returned @ Flow::Return(_)) => return Ok(returned),
                Some(_) => return Ok(Flow::Return(None)),
                None => self.frame().guards[position] = live,
            }
        }
        Ok(Flow::Next)
    }

    /// Gives how the body ended, if it ran.
    fn check(&mut self, live: &mut Live) -> Run<Option<Flow>> {
        live.checked = self.clock;
        let captured =
            self.evaluate_all(&live.callback.remembered)?.into_iter().map(Some).collect();
        self.frame().running = Some(std::mem::replace(&mut live.previous, captured));
        let fires = self.holds(&live.callback.condition)?;
        let flow = fires.then(|| self.block(&live.callback.body)).transpose()?;
        self.frame().running = None;
        Ok(flow)
    }

    pub(super) fn previous(&mut self, position: usize) -> Option<Value> {
        self.frame().running.as_ref().expect("`~` is used only in callbacks")[position].clone()
    }
}
