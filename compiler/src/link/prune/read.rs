//! One ELF object, read in place.

use object::read::elf::{FileHeader as _, Rela as _, SectionHeader as _};
use object::read::elf::{SectionTable, SymbolTable};
use object::{LittleEndian, SectionIndex, SymbolIndex, elf};

use super::Result;

/// Every target of ours is 64-bit and little-endian.
pub const ENDIAN: LittleEndian = LittleEndian;
type Header = elf::FileHeader64<LittleEndian>;
pub type Rela = elf::Rela64<LittleEndian>;
pub type Symbol = elf::Sym64<LittleEndian>;

pub const UNWIND_TABLES: &[u8] = b".eh_frame";

pub struct Input<'a> {
    pub data: &'a [u8],
    pub header: &'a Header,
    pub sections: SectionTable<'a, Header>,
    pub symbols: SymbolTable<'a, Header>,
    first_global: usize,
    /// For each section, the section that holds its relocations, or 0.
    relocation_sections: Vec<u32>,
    /// Sorted by `section`.
    frames: Vec<Frame<'a>>,
}

/// How to unwind through one function: its frame description entry (FDE), and the common
/// information entry (CIE) that this points to.
pub struct Frame<'a> {
    section: usize,
    pub cie: Record<'a>,
    pub fde: Record<'a>,
}

/// An entry of `.eh_frame`.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub offset: usize,
    pub bytes: &'a [u8],
    pub relocations: &'a [Rela],
}

impl<'a> Input<'a> {
    pub fn parse(data: &'a [u8]) -> Result<Self> {
        let header = Header::parse(data)?;
        let sections = header.sections(header.endian()?, data)?;
        let symbols = sections.symbols(ENDIAN, data, elf::SHT_SYMTAB)?;
        let (mut relocation_sections, mut first_global) = (vec![0; sections.len()], 0);
        for (index, section) in sections.enumerate() {
            let info = section.sh_info(ENDIAN) as usize;
            match section.sh_type(ENDIAN) {
                elf::SHT_RELA => relocation_sections[info] = index.0 as u32,
                elf::SHT_SYMTAB => first_global = info,
                elf::SHT_REL => return Err("relocations without addends".into()),
                _ => {}
            }
        }
        let frames = Vec::new();
        let mut input =
            Self { data, header, sections, symbols, first_global, relocation_sections, frames };
        input.frames = input.read_frames()?;
        Ok(input)
    }

    pub fn symbol(&self, index: usize) -> Result<&'a Symbol> {
        Ok(self.symbols.symbols().get(index).ok_or("a symbol is out of range")?)
    }

    pub fn symbol_name(&self, index: usize) -> Result<&'a [u8]> {
        Ok(self.symbols.symbol_name(ENDIAN, self.symbol(index)?)?)
    }

    pub fn globals(&self) -> impl Iterator<Item = (usize, &'a Symbol)> {
        self.symbols.symbols().iter().enumerate().skip(self.first_global)
    }

    /// `None` if the symbol is undefined or absolute.
    pub fn section_of(&self, index: usize) -> Result<Option<usize>> {
        let section = self.symbols.symbol_section(ENDIAN, self.symbol(index)?, SymbolIndex(index));
        Ok(section?.map(|section| section.0))
    }

    /// The sections that count as used although nothing refers to them.
    pub fn retained_sections(&self) -> impl Iterator<Item = usize> {
        let arrays = [elf::SHT_PREINIT_ARRAY, elf::SHT_INIT_ARRAY, elf::SHT_FINI_ARRAY];
        let retained = u64::from(elf::SHF_ALLOC | elf::SHF_GNU_RETAIN);
        self.sections.enumerate().filter_map(move |(index, section)| {
            let is_retained = section.sh_flags(ENDIAN) & retained == retained;
            (is_retained || arrays.contains(&section.sh_type(ENDIAN))).then_some(index.0)
        })
    }

    pub fn relocations(&self, section: usize) -> Result<&'a [Rela]> {
        Ok(match self.relocation_sections[section] as usize {
            0 => &[],
            index => {
                self.sections.section(SectionIndex(index))?.data_as_array(ENDIAN, self.data)?
            }
        })
    }

    /// The unwind tables of the functions in a section.
    pub fn frames_of(&self, section: usize) -> &[Frame<'a>] {
        let rest = &self.frames[self.frames.partition_point(|frame| frame.section < section)..];
        &rest[..rest.partition_point(|frame| frame.section == section)]
    }

    fn read_frames(&self) -> Result<Vec<Frame<'a>>> {
        let Some((index, section)) = self.sections.section_by_name(ENDIAN, UNWIND_TABLES) else {
            return Ok(Vec::new());
        };
        let (bytes, mut relocations) =
            (section.data(ENDIAN, self.data)?, self.relocations(index.0)?);
        if !relocations.is_sorted_by_key(|relocation| relocation.r_offset(ENDIAN)) {
            return Err("the unwind tables' relocations are out of order".into());
        }
        let word = |at: usize| {
            let word = bytes.get(at..).and_then(|rest| rest.first_chunk());
            word.map(|word| u32::from_le_bytes(*word) as usize)
        };
        let (mut frames, mut cies, mut offset) = (Vec::new(), Vec::<Record>::new(), 0);
        // An entry starts with its length, and then the distance back to its CIE, or 0 if it is one.
        while let (Some(length @ 1..), Some(distance)) = (word(offset), word(offset + 4)) {
            let end = offset + 4 + length;
            let within = relocations.iter().take_while(|own| own.r_offset(ENDIAN) < end as u64);
            let (own, later) = relocations.split_at(within.count());
            let bytes = bytes.get(offset..end).ok_or("an unwind table is cut short")?;
            let record = Record { offset, bytes, relocations: own };
            if distance == 0 {
                cies.push(record);
            } else {
                let cie = cies.iter().rfind(|cie| cie.offset + distance == offset + 4);
                let function = own.first().ok_or("an unwind table has no function")?;
                let section = self.section_of(function.r_sym(ENDIAN, false) as usize)?;
                let (&cie, section) = cie.zip(section).ok_or("an unwind table is incomplete")?;
                frames.push(Frame { section, cie, fde: record });
            }
            (offset, relocations) = (end, later);
        }
        frames.sort_by_key(|frame| frame.section);
        Ok(frames)
    }
}
