//! Lays out a program of nests, chains and small matrices, and spells what they have in common.

use fastrand::Rng;

use super::faults::Fault;
use super::model::Element;
use crate::dice::Dice;
use crate::listing::Listing;

pub const SUPPORT: &str = "support.darn";
const NESTS: usize = 9;

pub struct Program {
    pub file_name: &'static str,
    pub source: String,
    pub fault: Option<Fault>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    Darn,
    Jme,
}

pub struct Generator {
    pub random: Rng,
    pub language: Language,
    pub listing: Listing,
}

pub fn generate(seed: u64) -> Program {
    let (language, file_name) = match seed % 5 {
        0 => (Language::Jme, "nests.jme"),
        _ => (Language::Darn, "nests.darn"),
    };
    let mut generator =
        Generator { random: Rng::with_seed(seed), language, listing: Listing::default() };
    generator.prelude();
    for index in 0..NESTS {
        generator.nest(&format!("nest_{index}"));
    }
    generator.chains("chains");
    if language == Language::Darn {
        generator.small_matrices("small");
    }
    let fault = (seed % 4 == 2).then(|| generator.faulting_nest());
    Program { file_name, source: generator.listing.text, fault }
}

impl Language {
    /// What stands before a variable's name where it is declared.
    pub fn declare(self, type_name: &str) -> String {
        if self == Self::Darn { format!("{type_name} ") } else { String::new() }
    }
}

impl Generator {
    fn prelude(&mut self) {
        self.listing.line(format!("include \"{SUPPORT}\";"));
        let function = if self.language == Language::Darn { "auto" } else { "function" };
        let auto = self.language.declare("auto");
        let parameters = format!("({auto}u, {auto}v)");
        self.listing.line(format!("{function} blend{parameters} {{ return u - v; }}"));
        let body = "if (u > v) { return u; } return v;";
        self.listing.line(format!("{function} larger{parameters} {{ {body} }}"));
    }

    pub fn element(&mut self) -> Element {
        match self.language {
            Language::Darn if self.random.chance(25) => Element::Double,
            Language::Darn => self.random.pick(&Element::ALL),
            Language::Jme => self.random.pick(&[Element::Long, Element::Double, Element::Double]),
        }
    }

    pub fn declare(&self, element: Element, rank: usize) -> String {
        self.language.declare(&format!("{}{}", element.name(), ["", "[]", "[][]"][rank]))
    }

    /// A scalar, array or matrix whose contents the compiler cannot know.
    pub fn data(&mut self, element: Element, lengths: &[String], scale: &str, low: i32) -> String {
        let salt = self.random.u32(1..1000);
        let kind = if lengths.len() == 1 { "array" } else { "matrix" };
        let lengths = lengths.join(", ");
        let value = match (lengths.is_empty(), element.is_whole()) {
            (true, true) => format!("hidden({})", salt % 7 + 1),
            (true, false) => format!("0.8 + noise(hidden(1), {salt}) / 8"),
            (false, true) => format!("whole_{kind}({lengths}, {salt}, {low})"),
            (false, false) => format!("real_{kind}({lengths}, {salt}, {scale})"),
        };
        format!("{}({value})", element.name())
    }

    pub fn open_function(&mut self, name: &str, parameters: &str) {
        let start = if self.language == Language::Darn { "void" } else { "function" };
        self.listing.open(format!("{start} {name}({parameters}) {{"));
    }

    pub fn close_function(&mut self) {
        if self.language == Language::Jme {
            self.listing.line("return 0;");
        }
        self.listing.close("}");
    }
}

/// What to print of a value, so that a change in any of its bits shows.
pub fn digest(value: &str, rank: usize) -> String {
    match rank {
        0 => value.into(),
        1 => format!("array_digest(double({value}))"),
        _ => format!("matrix_digest(double({value}))"),
    }
}
