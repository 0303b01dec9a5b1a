//! Merges ELF objects into one that holds only the sections reachable from some symbols.
//!
//! The linker's `--gc-sections` drops the same sections, but only after we have written the whole
//! runtime out and it has read it back, which takes longer than the rest of a small build. So the
//! build script prunes the runtime to what it exports, and each link prunes that to what the
//! program uses. (`ld.lld -r --gc-sections` cannot do the first step: it drops the unwind tables.)

mod read;
mod write;

use std::collections::HashMap;
use std::error::Error;

use object::elf;
use object::read::elf::Sym as _;

use read::{ENDIAN, Input, Rela};

pub type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// An object's position among the inputs, and the index of one of its sections or symbols.
type Id = (usize, usize);

/// Keeps what the global symbols that `is_root` accepts can reach, with its unwind tables and the
/// constructors. Rust's own symbols become local, and have names only if `keeps_names`.
pub fn prune(
    objects: &[&[u8]],
    is_root: impl Fn(&[u8]) -> bool,
    keeps_names: bool,
) -> Result<Vec<u8>> {
    let inputs = objects.iter().map(|data| Input::parse(data)).collect::<Result<Vec<_>>>()?;
    let mut graph = Graph {
        definitions: definitions(&inputs)?,
        is_live: inputs.iter().map(|input| vec![false; input.sections.len()]).collect(),
        inputs,
    };
    graph.mark(|name| is_c_name(name) && is_root(name))?;
    write::object(&graph, keeps_names)
}

/// Whether code outside the runtime can refer to this symbol. rustc makes up all other names.
fn is_c_name(name: &[u8]) -> bool {
    !(name.starts_with(b"_ZN") || name.starts_with(b"_R") || name.contains(&b'.'))
}

/// Each global name's definition: the first strong one, or else the first weak one.
fn definitions<'a>(inputs: &[Input<'a>]) -> Result<HashMap<&'a [u8], Id>> {
    let mut definitions = HashMap::new();
    for is_weak in [false, true] {
        for (object, input) in inputs.iter().enumerate() {
            for (index, symbol) in input.globals() {
                if !symbol.is_undefined(ENDIAN) && symbol.is_weak() == is_weak {
                    definitions.entry(input.symbol_name(index)?).or_insert((object, index));
                }
            }
        }
    }
    Ok(definitions)
}

/// Sections, with their relocations as the edges.
struct Graph<'a> {
    inputs: Vec<Input<'a>>,
    definitions: HashMap<&'a [u8], Id>,
    /// By object, and then by section.
    is_live: Vec<Vec<bool>>,
}

impl Graph<'_> {
    /// The symbol's definition, or the symbol itself if no input defines it.
    fn resolve(&self, (object, index): Id) -> Result<Id> {
        let input = &self.inputs[object];
        if input.symbol(index)?.st_bind() == elf::STB_LOCAL {
            return Ok((object, index));
        }
        Ok(self.definitions.get(input.symbol_name(index)?).copied().unwrap_or((object, index)))
    }

    fn target(&self, object: usize, relocation: &Rela) -> Result<Id> {
        self.resolve((object, relocation.r_sym(ENDIAN, false) as usize))
    }

    fn section_of(&self, (object, symbol): Id) -> Result<Option<Id>> {
        Ok(self.inputs[object].section_of(symbol)?.map(|section| (object, section)))
    }

    fn mark(&mut self, is_root: impl Fn(&[u8]) -> bool) -> Result<()> {
        let mut pending = Vec::new();
        for (_, &symbol) in self.definitions.iter().filter(|(name, _)| is_root(name)) {
            pending.extend(self.section_of(symbol)?);
        }
        for (object, input) in self.inputs.iter().enumerate() {
            pending.extend(input.retained_sections().map(|section| (object, section)));
        }
        while let Some((object, section)) = pending.pop() {
            if std::mem::replace(&mut self.is_live[object][section], true) {
                continue;
            }
            let input = &self.inputs[object];
            let unwinding = input.frames_of(section).iter();
            let unwinding = unwinding.flat_map(|frame| [frame.cie, frame.fde]);
            let unwinding = unwinding.flat_map(|record| record.relocations);
            for relocation in input.relocations(section)?.iter().chain(unwinding) {
                pending.extend(self.section_of(self.target(object, relocation)?)?);
            }
        }
        Ok(())
    }

    /// In the order of the inputs.
    fn live_sections(&self) -> impl Iterator<Item = Id> {
        self.is_live.iter().enumerate().flat_map(|(object, sections)| {
            let live = sections.iter().enumerate().filter(|(_, is_live)| **is_live);
            live.map(move |(section, _)| (object, section))
        })
    }
}
