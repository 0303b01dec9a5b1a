//! Puts a nest in a function, and calls that with tiny, awkward and large sizes.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::footprint::Footprint;
use super::loops::Writer;
use super::model::{self, COUNTERS, Element, SCALARS, SIZES, Statement, Update};
use super::program::{Generator, Language, digest};
use super::{edges, growth, mutations, random, shapes};
use crate::dice::Dice;

const TINY: [i64; 8] = [0, 1, 1, 2, 3, 4, 5, 7];
pub const AWKWARD: [i64; 10] = [7, 8, 9, 15, 16, 17, 31, 33, 65, 70];
const MOST_CELLS: i64 = 400_000;

struct Nest {
    body: Vec<Statement>,
    element: Element,
    flat: BTreeMap<char, char>,
    /// The least value in whole data.
    low: i32,
    calls: [Footprint; 3],
}

impl Generator {
    pub fn nest(&mut self, name: &str) {
        let mut nest = loop {
            let element = self.element();
            if let Some(nest) = Nest::new(&mut self.random, element) {
                break nest;
            }
        };
        let mut written = BTreeSet::new();
        model::walk(&mut nest.body, &[], &mut |statement, _| {
            if let Statement::Store(store) = statement {
                written.insert(store.target.name);
            }
        });
        let mut globals = BTreeMap::new();
        if self.language == Language::Darn && self.random.chance(25) {
            for (&letter, shape) in &nest.calls[0].shapes {
                if self.random.chance(70) {
                    let declared = self.declare(nest.element, shape.len());
                    self.listing.line(format!("{declared}{name}_{letter};"));
                    globals.insert(letter, format!("{name}_{letter}"));
                }
            }
        }
        let parameters = self.definition(name, &mut nest, &globals, &written);
        self.calls(name, &nest, &globals, &parameters);
    }

    /// Gives the letters of the parameters that follow the sizes.
    fn definition(
        &mut self,
        name: &str,
        nest: &mut Nest,
        globals: &BTreeMap<char, String>,
        written: &BTreeSet<char>,
    ) -> Vec<char> {
        let mut private = private_scalars(&mut nest.body);
        private.retain(|letter| !globals.contains_key(letter) && self.random.chance(70));
        let shapes = &nest.calls[0].shapes;
        let mut parameters: Vec<char> = shapes.keys().copied().collect();
        parameters.retain(|letter| !globals.contains_key(letter) && !private.contains(letter));
        let mut declarations =
            SIZES.map(|size| self.language.declare("int") + &size.to_string()).to_vec();
        for letter in &parameters {
            declarations
                .push(format!("{}{letter}", self.declare(nest.element, shapes[letter].len())));
        }
        self.open_function(name, &declarations.join(", "));

        let mut results = Vec::new();
        let shared_counters = self.random.chance(30);
        if shared_counters {
            for counter in COUNTERS {
                self.listing.line(format!("{}{counter} = -1;", self.language.declare("int")));
                results.extend(self.random.chance(40).then(|| counter.to_string()));
            }
        }
        for letter in written.iter().filter(|letter| !private.contains(letter)) {
            let spelling = globals.get(letter).cloned().unwrap_or(letter.to_string());
            results.push(digest(&spelling, shapes[letter].len()));
        }
        Writer {
            random: &mut self.random,
            listing: &mut self.listing,
            language: self.language,
            element: nest.element,
            spellings: globals,
            flat: &nest.flat,
            shared_counters,
            undeclared: private,
        }
        .body(&nest.body);
        results.insert(0, format!("\"{name}\", n, m, p"));
        self.listing.line(format!("print({});", results.join(", ")));
        self.close_function();
        parameters
    }

    fn calls(
        &mut self,
        name: &str,
        nest: &Nest,
        globals: &BTreeMap<char, String>,
        passed: &[char],
    ) {
        let each_call = |number: &dyn Fn(&Footprint) -> i64| {
            let [first, second, third] = nest.calls.each_ref().map(number);
            format!("for_call(call, {first}, {second}, {third})")
        };
        let sizes = [0, 1, 2].map(|axis| each_call(&|call| call.sizes[axis]));
        let shapes = &nest.calls[0].shapes;
        // Products that feed back stay finite only if the data shrink as the sums lengthen.
        let scale = format!("1.0 / ({} + 1)", each_call(&|call| call.sizes[0].max(call.sizes[2])));
        let mut data = |letters: &[char]| {
            let lengths: Vec<_> = (0..shapes[&letters[0]].len())
                .map(|axis| {
                    let lengths = |call: &Footprint| {
                        letters.iter().map(|letter| call.shapes[letter][axis]).fold(0, i64::max)
                    };
                    each_call(&lengths)
                })
                .collect();
            self.data(nest.element, &lengths, &scale, nest.low)
        };
        let mut values: BTreeMap<_, _> = shapes.keys().map(|&key| (key, data(&[key]))).collect();
        let rank = usize::from(shapes.values().any(|shape| shape.len() == 2)) + 1;
        let mut twins: Vec<_> = shapes.keys().copied().collect();
        twins.retain(|letter| shapes[letter].len() == rank);
        let shared = (!twins.is_empty()).then(|| data(&twins)).filter(|_| self.random.chance(30));

        self.listing.open("for call in range(0, 3) {");
        if let Some(shared) = &shared {
            self.listing.line(format!("{}shared = {shared};", self.declare(nest.element, rank)));
            values.extend(twins.iter().map(|&letter| (letter, "shared".into())));
        }
        for (letter, global) in globals {
            self.listing.line(format!("{global} = {};", values[letter]));
        }
        let arguments = sizes.iter().chain(passed.iter().map(|letter| &values[letter]));
        self.listing
            .line(format!("{name}({});", arguments.cloned().collect::<Vec<_>>().join(", ")));
        if shared.is_some() {
            self.listing.line(format!("print({});", digest("shared", rank)));
        }
        self.listing.close("}");
    }
}

impl Nest {
    fn new(random: &mut Rng, element: Element) -> Option<Self> {
        let mut body = if random.chance(75) { shapes::any(random) } else { random::nest(random) };
        for _ in 0..random.pick(&[0, 0, 1, 1, 1, 2, 2, 3, 5]) {
            mutations::mutate(random, &mut body);
        }
        edges::guard(random, &mut body);

        let (mut flat, flatten) = (BTreeMap::new(), random.chance(15));
        for (letter, shape) in Footprint::measure(&mut body, [1; 3], &flat).shapes {
            if shape.len() > 2 || (shape.len() == 2 && flatten) {
                flat.insert(letter, random.pick(&SIZES));
            }
        }
        let square = random.chance(40);
        let large = random.pick(&[100_000, 1_500_000, 3_000_000]);
        let starts = [
            ([(); 3].map(|()| random.pick(&TINY)), large),
            ([(); 3].map(|()| random.pick(&AWKWARD)), 400_000),
            ([(); 3].map(|()| random.i64(150_000..1_000_000)), large),
        ];
        let calls = starts.map(|(mut sizes, most_iterations)| {
            if square {
                sizes = [sizes[0]; 3];
            }
            loop {
                let footprint = Footprint::measure(&mut body, sizes, &flat);
                if footprint.iterations <= most_iterations && footprint.cells() <= MOST_CELLS {
                    return footprint;
                }
                sizes = sizes.map(|size| size * 7 / 8);
            }
        });

        let low = random.pick(&[0, 0, -10]);
        let iterations = calls.iter().map(|call| call.iterations).fold(1, i64::max);
        // A long stays within what a double holds exactly, for the checksum.
        let limit = if element == Element::Int { 2e9 } else { 9e15 };
        let fits =
            !element.is_whole() || growth::prevent_overflow(&mut body, low, iterations, limit);
        fits.then_some(Self { body, element, flat, low, calls })
    }
}

/// The scalars that one block sets before any other use, and that nothing outside it names.
fn private_scalars(nest: &mut [Statement]) -> Vec<char> {
    let uses = |body: &mut [Statement], scalar| {
        let mut count = 0;
        model::walk(body, &[], &mut |statement, _| {
            count += statement.places().iter().filter(|place| place.name == scalar).count();
        });
        count
    };
    let mut private = Vec::new();
    for scalar in SCALARS {
        let total = uses(nest, scalar);
        model::walk(nest, &[], &mut |statement, _| {
            if let Statement::Loop(inner) = statement
                && let Some(Statement::Store(first)) = inner.body.first()
                && (first.target.name, first.update) == (scalar, Update::Set)
                && uses(&mut inner.body[1..], scalar) + 1 == total
            {
                private.push(scalar);
            }
        });
    }
    private
}
