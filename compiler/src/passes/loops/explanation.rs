//! Says what a plan does to a nest, and why it does no more, in the user's terms.

use quintet_frontend::ir::Remark;
use quintet_frontend::source::Span;

use super::affine::Affine;
use super::dependence::Dependences;
use super::nest::{self, Loop, Mode, Names, Node};
use super::raising::{Raised, quoted};
use super::reordering::inside;
use super::versioning::Version;
use super::{scalars, vectors};
use crate::passes::Settings;

struct Explanation<'a> {
    version: &'a Version,
    settings: &'a Settings,
    details: Vec<(String, Option<Span>)>,
    /// The place of the loop being described, if another loop has the same name.
    place: Option<Span>,
}

fn subject(loops: &[&Loop]) -> String {
    let loops: Vec<_> = loops.iter().filter(|own| own.name.is_some()).collect();
    if loops.is_empty() {
        return Remark::WHOLE_ARRAYS.into();
    }
    let mut titles: Vec<String> = Vec::new();
    for title in loops.iter().map(|own| own.title()) {
        titles.extend((!titles.contains(&title)).then_some(title));
    }
    format!("loop{} over {}", if loops.len() > 1 { "s" } else { "" }, titles.join(", "))
}

pub fn remark(raised: &Raised, version: &Version, settings: &Settings) -> Remark {
    let root = [Node::Loop(raised.root.clone())];
    let mut explanation = Explanation { version, settings, details: Vec::new(), place: None };
    if !raised.hazards.is_empty() && raised.root.name.is_some() {
        explanation.say("indices are tested once, before it starts".into());
    }
    explanation.rearrangements(&root);
    explanation.modes(&version.nodes, &[], false);
    explanation.place = None;
    if let Some(outermost) = nest::loops(&version.nodes).next()
        && !nest::loops(&version.nodes).any(|own| own.is_threaded)
    {
        let obstacle = dependence(outermost, &[], &version.names).unwrap_or("it is short".into());
        explanation.say(format!("{} stays on one thread: {obstacle}", outermost.title()));
    }
    Remark {
        span: raised.root.span,
        subject: subject(&Vec::from_iter(nest::loops(&root))),
        details: explanation.details,
    }
}

/// Describes the loop-carried dependence, if there is one.
fn dependence(loop_: &Loop, context: &[Affine], names: &Names) -> Option<String> {
    let carried = scalars::carried(loop_).into_iter().map(|scalar| &names.scalars[scalar.0]);
    if let Some(scalar) = carried.max_by_key(|scalar| scalar.name.is_some()) {
        return Some(format!(
            "each iteration needs {} from the iteration before",
            quoted(&scalar.name, "an element's total")
        ));
    }
    let array = Dependences { loop_, context, names }.carried_array()?;
    Some(format!(
        "an iteration may use an element of {} that another writes",
        quoted(&names.arrays[array.0].name, "an array")
    ))
}

/// For each innermost loop that stores to one of the user's arrays or computes, the loops round it.
fn paths<'a>(nodes: &'a [Node], around: &[&'a Loop], found: &mut Vec<Vec<&'a Loop>>) {
    for node in nodes {
        let inner: Vec<&Loop> =
            around.iter().copied().chain(node.as_loop().filter(|own| own.step == 1)).collect();
        match node.as_loop() {
            Some(own) if own.is_innermost() => {
                found.extend((!matches!(own.mode, Mode::Strip(..) | Mode::Retry)).then_some(inner))
            }
            _ => node.bodies().for_each(|body| paths(body, &inner, found)),
        }
    }
}

impl Explanation<'_> {
    fn say(&mut self, detail: String) {
        let detail = (detail, self.place);
        self.details.extend((!self.details.contains(&detail)).then_some(detail));
    }

    fn rearrangements(&mut self, original: &[Node]) {
        let (mut before, mut after) = Default::default();
        paths(original, &[], &mut before);
        paths(&self.version.nodes, &[], &mut after);
        let counters = |path: &[&Loop]| path.iter().map(|own| own.counter).collect::<Vec<_>>();
        let is_blocked = nest::loops(&self.version.nodes).any(is_recurrence);
        for own in nest::loops(original).filter(|_| !is_blocked) {
            let starts = after.iter().filter_map(|path: &Vec<&Loop>| {
                path.iter().find(|other| other.counter == own.counter)
            });
            let mut copies: Vec<*const Loop> = starts.map(|&copy| copy as _).collect();
            copies.dedup();
            if copies.len() > 1 {
                self.say(format!("the loop over {} is split into {}", own.title(), copies.len()));
            }
        }
        for path in &after {
            if !before.iter().any(|own: &Vec<&Loop>| counters(own).starts_with(&counters(path))) {
                let titles: Vec<String> = path.iter().map(|own| own.title()).collect();
                self.say(format!("the loops are interchanged, to the order {}", titles.join(", ")));
            }
        }
    }

    fn modes(&mut self, nodes: &[Node], context: &[Affine], is_wide: bool) {
        for node in nodes {
            let Node::Loop(own) = node else {
                node.bodies().for_each(|body| self.modes(body, context, is_wide));
                continue;
            };
            let title = own.title();
            let is_ambiguous = nest::loops(&self.version.nodes)
                .any(|other| other.name == own.name && other.span != own.span);
            self.place = is_ambiguous.then_some(own.span);
            if own.pivot.is_some() {
                self.say(format!(
                    "{title} is cut at the one iteration that writes what the others read"
                ));
            }
            match own.mode {
                Mode::Jammed(copies) => self.say(format!(
                    "{title} is unrolled {copies} times, and its copies share the inner loops"
                )),
                Mode::Vector(lanes) => {
                    self.say(format!("{title} is vectorised, {lanes} iterations at a time"))
                }
                Mode::Strip(..) if own.is_innermost() => {
                    self.say("an operand is copied, a tile at a time, to stay in the cache".into())
                }
                Mode::Strip(lanes, _) => self
                    .say(format!("{title} is tiled and vectorised, {lanes} iterations at a time")),
                Mode::Reduction => self.say(format!(
                    "the sum over {title} is vectorised, and tested for overflow afterwards"
                )),
                Mode::Plain if is_recurrence(own) => self.say(format!(
                    "{title} runs in blocks of {}, most of whose work is independent",
                    own.step
                )),
                Mode::Plain if own.is_innermost() && !is_wide => self.unvectorised(own, context),
                Mode::Plain | Mode::Retry => {}
            }
            if own.is_threaded {
                self.say(format!("{title} runs on all threads, if there is enough work"));
            }
            self.modes(
                own.body(),
                &inside(context, own),
                is_wide || matches!(own.mode, Mode::Strip(..)),
            );
        }
    }

    fn unvectorised(&mut self, loop_: &Loop, context: &[Affine]) {
        let names = &self.version.names;
        let carried = scalars::carried(loop_);
        let is_real_total =
            !carried.is_empty() && carried.iter().all(|own| names.scalars[own.0].type_.is_real());
        if is_real_total && self.settings.is_fast_math {
            return self
                .say(format!("sums over {} may be reordered and vectorised", loop_.title()));
        }
        let hint = if is_real_total {
            "; if that is a sum, `--fast-math` lets it be reordered"
        } else {
            ""
        };
        let reason = (dependence(loop_, context, names).map(|reason| reason + hint))
            .or(vectors::objection(loop_, names).map(Into::into))
            .unwrap_or(match self.settings.vector_units.first() {
                Some(_) => "it does not go forwards along a row".into(),
                None => "the processor has no AVX2, so that is left to the code generator".into(),
            });
        self.say(format!("{} is not vectorised: {reason}", loop_.title()));
    }
}

/// Whether the loop goes over blocks that each have two parts.
fn is_recurrence(loop_: &Loop) -> bool {
    loop_.step > 1 && loop_.body().len() > 1
}
