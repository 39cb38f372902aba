//! What an ELF file tells: flash, symbols, stack frames and who calls whom.

use std::path::Path;

use anyhow::Result;
use object::elf::SHF_ALLOC;
use object::{Object, ObjectSection, ObjectSymbol, SectionFlags, SymbolKind};

/// A linked program.
pub struct Image {
    /// The bytes of code, constants and initial values.
    pub flash: u64,
    pub symbols: Vec<Symbol>,
}

/// A function or a named constant.
pub struct Symbol {
    pub name: String,
    pub address: u64,
    pub size: u64,
    /// The bytes of its stack frame, if the build recorded them.
    pub frame: u64,
    callees: Vec<u64>,
}

impl Image {
    pub fn read(path: &Path) -> Result<Self> {
        let bytes = std::fs::read(path)?;
        let file = object::read::elf::ElfFile32::<object::LittleEndian>::parse(&*bytes)?;
        let flash = file
            .sections()
            .filter(|section| matches!(section.flags(), SectionFlags::Elf { sh_flags } if sh_flags as u32 & SHF_ALLOC != 0))
            .filter_map(|section| Some(section.file_range()?.1))
            .sum();
        let frames =
            frames(file.section_by_name(".stack_sizes").map_or(Ok(&[][..]), |section| section.data())?);
        let mut symbols = Vec::new();
        for symbol in file.symbols().filter(|symbol| symbol.size() > 0) {
            let Some(section) = symbol.section_index() else { continue };
            let is_code = symbol.kind() == SymbolKind::Text;
            // The lowest bit of a function's address only marks it as Thumb code.
            let (address, size) = (symbol.address() & !u64::from(is_code), symbol.size());
            let code = file.section_by_index(section)?.data_range(address, size)?.filter(|_| is_code);
            symbols.push(Symbol {
                name: format!("{:#}", rustc_demangle::demangle(symbol.name()?)),
                address,
                size,
                frame: frames.iter().find(|frame| frame.0 == address).map_or(0, |frame| frame.1),
                callees: callees(address, code.unwrap_or_default()),
            });
        }
        Ok(Self { flash, symbols })
    }

    /// Each float routine, formatting routine and panic path, with its callers.
    pub fn baggage(&self) -> Vec<String> {
        let describe = |symbol: &Symbol| {
            let callers = self.symbols.iter().filter(|caller| caller.callees.contains(&symbol.address));
            let callers: Vec<&str> = callers.map(|caller| caller.name.as_str()).collect();
            format!("links {}, called by [{}]", symbol.name, callers.join(", "))
        };
        self.symbols.iter().filter(|symbol| is_baggage(&symbol.name)).map(describe).collect()
    }
}

fn is_baggage(name: &str) -> bool {
    let is_float = match name.strip_prefix("__aeabi_") {
        Some(routine) => {
            routine.starts_with(['f', 'd']) || routine.ends_with("2f") || routine.ends_with("2d")
        }
        None => name.starts_with("__") && (name.contains("sf") || name.contains("df")),
    };
    is_float || ["::float::", "libm::", "core::fmt", "panic", "_fail"].iter().any(|part| name.contains(part))
}

/// The entries of a `.stack_sizes` section: an address, and a size in LEB128.
fn frames(mut section: &[u8]) -> Vec<(u64, u64)> {
    let mut frames = Vec::new();
    while let Some((address, rest)) = section.split_first_chunk()
        && let Some(last) = rest.iter().position(|&byte| byte < 0x80)
    {
        let size = rest[..=last].iter().rev().fold(0, |size, &byte| size << 7 | u64::from(byte & 0x7F));
        frames.push((u64::from(u32::from_le_bytes(*address) & !1), size));
        section = &rest[last + 1..];
    }
    frames
}

/// The targets of the `bl` instructions in Thumb code that lies at `address`, within 4 MiB.
fn callees(address: u64, code: &[u8]) -> Vec<u64> {
    let target = |(offset, bytes): (usize, &[u8])| {
        let [high, low] = [0, 2].map(|at| i32::from(u16::from_le_bytes([bytes[at], bytes[at + 1]])));
        let distance = (high << 21 | (low & 0x7FF) << 10) >> 9;
        (high >> 11 == 0b11110 && low >> 11 == 0b11111)
            .then(|| (address + offset as u64 + 4).wrapping_add_signed(distance.into()))
    };
    code.windows(4).enumerate().step_by(2).filter_map(target).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn baggage_is_told_from_integer_routines() {
        for name in
            ["__aeabi_dmul", "__aeabi_ui2f", "__addsf3", "core::fmt::write", "core::option::unwrap_failed"]
        {
            assert!(is_baggage(name), "{name}");
        }
        for name in
            ["__aeabi_uldivmod", "__aeabi_memclr4", "__udivmoddi4", "timesignal_sos::folds::Folds::add"]
        {
            assert!(!is_baggage(name), "{name}");
        }
    }

    #[test]
    fn calls_and_frames_are_decoded() {
        // `bl .` and then `bl .+4`.
        assert_eq!(callees(0x100, &[0xFF, 0xF7, 0xFE, 0xFF, 0x00, 0xF0, 0x00, 0xF8]), [0x100, 0x108]);
        assert_eq!(frames(&[0xC1, 0, 0, 0, 0x88, 0x02, 0, 1, 0, 0, 8]), [(0xC0, 264), (0x100, 8)]);
    }
}
