//! Random expressions. Their ints are small and never negative, so any of them makes an index.

use super::generator::{Generator, Scope};
use crate::dice::Dice;

impl Generator {
    pub fn variable(&mut self, scope: &Scope) -> String {
        self.random.pick(&scope.integers)
    }

    /// A name, an element or a call, to which `~` can apply.
    fn operand(&mut self, scope: &Scope) -> String {
        let variable = self.variable(scope);
        match self.random.u32(0..12) {
            0 => format!("cells[{}]", self.random.u32(0..3)),
            1 => format!("cells[{variable} % 3]"),
            2 => format!("shifted({variable})"),
            3 => "len(cells)".into(),
            4 => "len(text)".into(),
            _ => variable,
        }
    }

    pub fn previous(&mut self, scope: &Scope) -> String {
        format!("~{}", self.operand(scope))
    }

    pub fn value(&mut self, scope: &Scope) -> String {
        let (left, right) = (self.operand(scope), self.operand(scope));
        let constant = self.random.u32(0..7);
        match self.random.u32(0..5) {
            0 => constant.to_string(),
            1 => format!("{left} % 7"),
            2 => format!("({left} + {right}) % 7"),
            3 => format!("({left} % 7 butthistime ({right} > 3) {constant})"),
            _ => format!("({left} * 3 + {constant}) % 7"),
        }
    }

    /// A value that may write a variable where no dispatch follows at once.
    pub fn effectful_value(&mut self, scope: &Scope) -> String {
        let value = self.value(scope);
        if self.random.chance(35) { format!("({} = {value})", self.variable(scope)) } else { value }
    }

    pub fn call(&mut self, scope: &Scope) -> String {
        let argument = self.effectful_value(scope);
        if scope.functions == 0 {
            return format!("calm({argument}) % 7");
        }
        let (index, depth) = (self.random.usize(..scope.functions), self.random.u32(0..3));
        format!("work_{index}({argument}, {depth})")
    }

    pub fn write(&mut self, scope: &Scope) -> String {
        let (variable, value) = (self.variable(scope), self.value(scope));
        match self.random.u32(0..16) {
            0 | 1 => format!("cells[{variable} % 3] = {value}"),
            2 => format!("cells = append(cells[0:3 + {variable} % 2], {value})"),
            3 => format!("real = ({value}) * 0.5"),
            4 => "real = -real".into(),
            5 => format!("text = text[0:{variable} % 3] + ({value})"),
            6 => format!("base = {value}"),
            7 => format!("{variable} = {variable}"),
            8 => format!("{variable} %= 3"),
            9 => format!("{variable} = ({variable} + 1) % 7"),
            _ => format!("{variable} = {value}"),
        }
    }

    /// The condition of a callback or a guard.
    pub fn condition(&mut self, scope: &Scope) -> String {
        let first = self.comparison(scope);
        match self.random.u32(0..8) {
            0 | 1 => format!("{first} and {}", self.comparison(scope)),
            2 => format!("{first} or {}", self.comparison(scope)),
            _ => first,
        }
    }

    fn comparison(&mut self, scope: &Scope) -> String {
        let (operand, constant) = (self.operand(scope), self.random.u32(0..7));
        match self.random.u32(0..28) {
            0..=4 => format!("{operand} != ~{operand}"),
            5 | 6 => format!("{operand} > ~{operand}"),
            7 => format!("{operand} == {}", self.previous(scope)),
            8 => format!("{} == {constant}", self.previous(scope)),
            9 => format!("{operand} > {}", self.operand(scope)),
            10 => format!("{operand} >= {constant}"),
            11 => "real != ~real".into(),
            12 => "1.0 / real < 0.0".into(),
            13 => "text != ~text".into(),
            14 => "cells != ~cells".into(),
            // The element exists only now and then, so some captures fault unread.
            15 => "(len(cells) > 4 and ~len(cells) > 4 and ~cells[4] != cells[4])".into(),
            16 => format!("noisy({operand}) == {constant}"),
            17 => format!("tick() % 7 == {constant}"),
            _ => format!("{operand} == {constant}"),
        }
    }
}
