//! Writes the live sections as one ELF object.

use std::borrow::Cow;
use std::collections::HashMap;

use object::read::elf::{FileHeader as _, Rela as _, SectionHeader as _, Sym as _};
use object::write::elf::{FileHeader, Rel, SectionHeader, Sym, Writer};
use object::{Endianness, SectionIndex, elf};

use super::read::{ENDIAN, Record, Rela, Symbol, UNWIND_TABLES};
use super::{Graph, Id, Result, is_c_name};

#[derive(Default)]
struct Section<'a> {
    name: &'a [u8],
    kind: u32,
    flags: u64,
    alignment: u64,
    entry_size: u64,
    /// Differs from the data's length only in a section of zeros, which has no data.
    size: u64,
    data: Cow<'a, [u8]>,
    /// `r_sym` is a position in `Output::symbols`.
    relocations: Vec<Rel>,
}

struct OutputSymbol<'a> {
    name: &'a [u8],
    /// A position in `Output::sections`.
    section: Option<usize>,
    /// Complete but for the name and the section.
    entry: Sym,
}

struct Output<'a> {
    graph: &'a Graph<'a>,
    keeps_names: bool,
    sections: Vec<Section<'a>>,
    /// By object, and then by section.
    section_positions: Vec<Vec<u32>>,
    symbols: Vec<OutputSymbol<'a>>,
    /// By object, and then by symbol.
    defined_positions: Vec<Vec<Option<u32>>>,
    undefined_positions: HashMap<&'a [u8], usize>,
}

pub fn object(graph: &Graph, keeps_names: bool) -> Result<Vec<u8>> {
    let inputs = graph.inputs.iter();
    let mut section_positions: Vec<_> =
        inputs.clone().map(|input| vec![0; input.sections.len()]).collect();
    for ((object, section), position) in graph.live_sections().zip(0..) {
        section_positions[object][section] = position;
    }
    let mut output = Output {
        graph,
        keeps_names,
        sections: Vec::new(),
        section_positions,
        symbols: Vec::new(),
        defined_positions: inputs.map(|input| vec![None; input.symbols.len()]).collect(),
        undefined_positions: HashMap::new(),
    };
    graph.live_sections().try_for_each(|section| output.copy_section(section))?;
    output.copy_unwind_tables()?;
    output.copy_named_symbols()?;
    // Without this, GNU ld makes the stack executable.
    let name = b".note.GNU-stack";
    output.sections.push(Section { name, kind: elf::SHT_PROGBITS, ..Section::default() });
    output.encode()
}

impl<'a> Output<'a> {
    fn copy_section(&mut self, (object, index): Id) -> Result<()> {
        let input = &self.graph.inputs[object];
        let header = input.sections.section(SectionIndex(index))?;
        let relocations = input.relocations(index)?.iter();
        let section = Section {
            name: without_symbol(input.sections.section_name(ENDIAN, header)?),
            kind: header.sh_type(ENDIAN),
            // Of each COMDAT group only one copy is reachable, so the groups are not needed.
            flags: header.sh_flags(ENDIAN) & !u64::from(elf::SHF_GROUP),
            alignment: header.sh_addralign(ENDIAN),
            entry_size: header.sh_entsize(ENDIAN),
            size: header.sh_size(ENDIAN),
            data: header.data(ENDIAN, input.data)?.into(),
            relocations: relocations
                .map(|own| self.relocation(object, own))
                .collect::<Result<_>>()?,
        };
        self.sections.push(section);
        Ok(())
    }

    fn copy_unwind_tables(&mut self) -> Result<()> {
        let (graph, kind, flags) = (self.graph, elf::SHT_PROGBITS, elf::SHF_ALLOC.into());
        let mut tables =
            Section { name: UNWIND_TABLES, kind, flags, alignment: 8, ..Section::default() };
        let mut cies = HashMap::new();
        for (object, section) in graph.live_sections() {
            for frame in graph.inputs[object].frames_of(section) {
                let key = (object, frame.cie.offset);
                let cie = match cies.get(&key) {
                    Some(&offset) => offset,
                    None => self.append(&mut tables, object, frame.cie)?,
                };
                cies.insert(key, cie);
                let field = self.append(&mut tables, object, frame.fde)? + 4;
                let distance = (field - cie) as u32;
                tables.data.to_mut()[field..][..4].copy_from_slice(&distance.to_le_bytes());
            }
        }
        tables.size = tables.data.len() as u64;
        self.sections.push(tables);
        Ok(())
    }

    /// Returns the record's new offset.
    fn append(&mut self, tables: &mut Section, object: usize, record: Record) -> Result<usize> {
        let offset = tables.data.len();
        tables.data.to_mut().extend(record.bytes);
        for relocation in record.relocations {
            let mut moved = self.relocation(object, relocation)?;
            moved.r_offset = moved.r_offset - record.offset as u64 + offset as u64;
            tables.relocations.push(moved);
        }
        Ok(offset)
    }

    /// Adds the symbols that no relocation needs, but the linker or a debugger does.
    fn copy_named_symbols(&mut self) -> Result<()> {
        let graph = self.graph;
        for (object, input) in graph.inputs.iter().enumerate() {
            for (index, symbol) in input.symbols.symbols().iter().enumerate() {
                let id = (object, index);
                if symbol.st_type() != elf::STT_SECTION
                    && (self.keeps_names || !symbol.is_local())
                    && input.section_of(index)?.is_some_and(|own| graph.is_live[object][own])
                    && graph.resolve(id)? == id
                {
                    self.defined(id)?;
                }
            }
        }
        Ok(())
    }

    fn relocation(&mut self, object: usize, relocation: &Rela) -> Result<Rel> {
        let target = self.graph.target(object, relocation)?;
        let input = &self.graph.inputs[target.0];
        let symbol = input.symbol(target.1)?;
        let is_undefined = symbol.is_undefined(ENDIAN);
        // A C name is left for the linker to resolve even if we define it, as GNU ld's `--wrap`
        // replaces only undefined symbols.
        let is_by_name =
            !symbol.is_local() && (is_undefined || is_c_name(input.symbol_name(target.1)?));
        let position = match is_by_name {
            true => self.undefined(input.symbol_name(target.1)?, symbol),
            false => self.defined(target)?,
        };
        Ok(Rel {
            r_offset: relocation.r_offset(ENDIAN),
            r_sym: position as u32,
            r_type: relocation.r_type(ENDIAN, false),
            r_addend: relocation.r_addend(ENDIAN),
        })
    }

    fn undefined(&mut self, name: &'a [u8], symbol: &Symbol) -> usize {
        let position = *self.undefined_positions.entry(name).or_insert_with(|| {
            let entry = Sym { st_shndx: elf::SHN_UNDEF, st_value: 0, st_size: 0, ..entry(symbol) };
            self.symbols.push(OutputSymbol { name, section: None, entry });
            self.symbols.len() - 1
        });
        // One strong reference makes the name required.
        if !symbol.is_weak() {
            self.symbols[position].entry.st_info = symbol.st_info();
        }
        position
    }

    fn defined(&mut self, id: Id) -> Result<usize> {
        if let Some(position) = self.defined_positions[id.0][id.1] {
            return Ok(position as usize);
        }
        let input = &self.graph.inputs[id.0];
        let symbol = input.symbol(id.1)?;
        let is_global = !symbol.is_local() && is_c_name(input.symbol_name(id.1)?);
        let mut entry = entry(symbol);
        if !is_global {
            entry.st_info = elf::STB_LOCAL << 4 | symbol.st_type();
        }
        let name = if is_global || self.keeps_names { input.symbol_name(id.1)? } else { b"" };
        let section = self.graph.section_of(id)?;
        let section = section.map(|(object, index)| self.section_positions[object][index] as usize);
        self.defined_positions[id.0][id.1] = Some(self.symbols.len() as u32);
        self.symbols.push(OutputSymbol { name, section, entry });
        Ok(self.symbols.len() - 1)
    }

    /// The writer wants everything reserved first, and then written in the same order.
    fn encode(self) -> Result<Vec<u8>> {
        let Self { graph, sections, mut symbols, .. } = self;
        let mut bytes = Vec::new();
        let mut writer = Writer::new(Endianness::Little, true, &mut bytes);

        writer.reserve_file_header();
        let mut places = Vec::new();
        for section in &sections {
            let (index, name) =
                (writer.reserve_section_index(), writer.add_section_name(section.name));
            let offset = writer.reserve(section.data.len(), 8);
            let relocations = (!section.relocations.is_empty()).then(|| {
                writer.reserve_section_index();
                writer.reserve_relocations(section.relocations.len(), true)
            });
            places.push((index, name, offset, relocations));
        }
        let relocations_name = writer.add_section_name(b".rela");
        // ELF lists the local symbols first.
        let (locals, globals): (Vec<_>, Vec<_>) =
            (0..symbols.len()).partition(|&at| symbols[at].entry.st_info >> 4 == elf::STB_LOCAL);
        let mut indices = vec![0; symbols.len()];
        writer.reserve_null_symbol_index();
        for &position in locals.iter().chain(&globals) {
            let OutputSymbol { name, section, entry } = &mut symbols[position];
            entry.section = section.map(|section| places[section].0);
            entry.name = (!name.is_empty()).then(|| writer.add_string(name));
            indices[position] = writer.reserve_symbol_index(entry.section).0;
        }
        let symbol_table = writer.reserve_symtab_section_index();
        writer.reserve_symtab();
        if writer.symtab_shndx_needed() {
            writer.reserve_symtab_shndx_section_index();
        }
        writer.reserve_symtab_shndx();
        writer.reserve_strtab_section_index();
        writer.reserve_strtab();
        writer.reserve_shstrtab_section_index();
        writer.reserve_shstrtab();
        writer.reserve_section_headers();

        let model = graph.inputs.first().ok_or("there are no objects")?.header;
        writer.write_file_header(&FileHeader {
            os_abi: elf::ELFOSABI_GNU,
            abi_version: 0,
            e_type: elf::ET_REL,
            e_machine: model.e_machine(ENDIAN),
            e_entry: 0,
            e_flags: model.e_flags(ENDIAN),
        })?;
        for (section, &(_, _, offset, relocations)) in sections.iter().zip(&places) {
            writer.pad_until(offset);
            writer.write(&section.data);
            if let Some(offset) = relocations {
                writer.pad_until(offset);
            }
            for relocation in &section.relocations {
                let r_sym = indices[relocation.r_sym as usize];
                writer.write_relocation(true, &Rel { r_sym, ..*relocation });
            }
        }
        writer.write_null_symbol();
        locals.iter().chain(&globals).for_each(|&at| writer.write_symbol(&symbols[at].entry));
        writer.write_symtab_shndx();
        writer.write_strtab();
        writer.write_shstrtab();
        writer.write_null_section_header();
        for (section, &(index, name, offset, relocations)) in sections.iter().zip(&places) {
            writer.write_section_header(&SectionHeader {
                name: Some(name),
                sh_type: section.kind,
                sh_flags: section.flags,
                sh_addr: 0,
                sh_offset: offset as u64,
                sh_size: section.size,
                sh_link: 0,
                sh_info: 0,
                sh_addralign: section.alignment,
                sh_entsize: section.entry_size,
            });
            if let Some(offset) = relocations {
                let (name, count) = (relocations_name, section.relocations.len());
                writer.write_relocation_section_header(
                    name,
                    index,
                    symbol_table,
                    offset,
                    count,
                    true,
                );
            }
        }
        writer.write_symtab_section_header(1 + locals.len() as u32);
        writer.write_symtab_shndx_section_header();
        writer.write_strtab_section_header();
        writer.write_shstrtab_section_header();
        Ok(bytes)
    }
}

fn entry(symbol: &Symbol) -> Sym {
    Sym {
        name: None,
        section: None,
        st_info: symbol.st_info(),
        st_other: symbol.st_other(),
        st_shndx: symbol.st_shndx(ENDIAN),
        st_value: symbol.st_value(ENDIAN),
        st_size: symbol.st_size(ENDIAN),
    }
}

/// `.text.unlikely._ZN4core…` as `.text.unlikely`. Such endings take megabytes, and only the part
/// before them decides where the linker puts a section.
fn without_symbol(name: &[u8]) -> &[u8] {
    let starts = [&b"._"[..], b"..", b".anon."];
    let end = (1..name.len()).find(|&at| starts.iter().any(|start| name[at..].starts_with(start)));
    &name[..end.unwrap_or(name.len())]
}
