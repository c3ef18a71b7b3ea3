//! MATLAB's files up to version 7: tagged elements, each perhaps deflated. Also those of version 4.

use super::variable::{DEEPEST, Workspace, inside};
use crate::{
    Problem,
    binary::{Cursor, Stored},
    packed::Wrapping,
    text,
};

type Result<T> = std::result::Result<T, Problem>;

const HEADER_BYTES: u64 = 128;
// Types of element.
const MATRIX: u64 = 14;
const COMPRESSED: u64 = 15;
const UTF8: u64 = 16;
// Classes of matrix.
const CELL: u64 = 1;
const STRUCT: u64 = 2;
const CHAR: u64 = 4;
const NUMERIC: std::ops::RangeInclusive<u64> = 6..=15;
const OPAQUE: u64 = 17;
const COMPLEX: u64 = 0x800;

struct Parser<'a> {
    is_big_endian: bool,
    found: &'a mut Workspace,
}

pub(super) fn read(file: &[u8], found: &mut Workspace) -> Result<()> {
    let mut bytes = Cursor::new(file);
    let header = bytes.take(HEADER_BYTES).or(Err(Problem::HeaderCutOff))?;
    let mut parser = Parser {
        is_big_endian: header.ends_with(b"MI"),
        found,
    };
    while !bytes.is_empty() {
        match parser.element(&mut bytes) {
            Ok((COMPRESSED, packed)) => {
                let plain = Wrapping::Zlib.unpack(packed, &mut parser.found.room)?;
                parser.next_matrix(&mut Cursor::new(&plain), "", 0)?;
            }
            Ok((MATRIX, body)) => parser.matrix(body, "", 0)?,
            Ok(_) => return Err(Problem::Damaged),
            Err(_) => {
                parser.found.is_cut = true;
                break;
            }
        }
    }
    Ok(())
}

impl Parser<'_> {
    fn element<'a>(&self, bytes: &mut Cursor<'a>) -> Result<(u64, &'a [u8])> {
        let word = |bytes: &[u8]| Stored::U32.read(bytes, self.is_big_endian) as u64;
        let (kind, second) = (word(bytes.take(4)?), bytes.take(4)?);
        if kind > 0xffff {
            // Up to four bytes stand in the tag itself.
            let body = second
                .get(..(kind >> 16) as usize)
                .ok_or(Problem::Damaged)?;
            return Ok((kind & 0xffff, body));
        }
        let size = word(second);
        let body = bytes.take(size)?;
        if kind != COMPRESSED {
            // The last element may lack its padding.
            let _ = bytes.take(size.next_multiple_of(8) - size);
        }
        Ok((kind, body))
    }

    fn numbers(&mut self, bytes: &mut Cursor) -> Result<Vec<f64>> {
        let (kind, body) = self.element(bytes)?;
        let stored = match kind {
            1 => Stored::I8,
            2 | UTF8 => Stored::U8,
            3 => Stored::I16,
            4 | 17 => Stored::U16,
            5 => Stored::I32,
            6 | 18 => Stored::U32,
            7 => Stored::F32,
            9 => Stored::F64,
            12 | 13 => Stored::I64,
            _ => return Err(Problem::Damaged),
        };
        self.found
            .room
            .take(8 * (body.len() / stored.bytes()) as u64)?;
        Ok(match kind {
            UTF8 => text::decode(body)
                .chars()
                .map(|it| u32::from(it).into())
                .collect(),
            _ => stored.all(body, self.is_big_endian),
        })
    }

    fn next_matrix(&mut self, bytes: &mut Cursor, path: &str, depth: usize) -> Result<()> {
        match self.element(bytes)? {
            (MATRIX, body) => self.matrix(body, path, depth),
            _ => Err(Problem::Damaged),
        }
    }

    fn matrix(&mut self, body: &[u8], path: &str, depth: usize) -> Result<()> {
        self.found.visit(path)?;
        if body.is_empty() || depth > DEEPEST {
            return Ok(());
        }
        let bytes = &mut Cursor::new(body);
        let flags = *self.numbers(bytes)?.first().ok_or(Problem::Damaged)? as u64;
        let class = flags & 0xff;
        let sizes = if class == OPAQUE {
            Vec::new()
        } else {
            self.numbers(bytes)?
        };
        let name = text::decode(self.element(bytes)?.1);
        let path = if depth == 0 { &inside("", &name) } else { path };
        let count = sizes.iter().product::<f64>() as usize;
        match class {
            // What has no name holds the objects' own data.
            _ if path.is_empty() => {}
            CELL => {
                for number in 1..=count {
                    self.next_matrix(bytes, &format!("{path}{{{number}}}"), depth + 1)?;
                }
            }
            STRUCT => {
                let length = *self.numbers(bytes)?.first().ok_or(Problem::Damaged)? as usize;
                let fields = self.element(bytes)?.1.chunks(length.max(1));
                for number in (1..=count).take_while(|_| fields.len() > 0) {
                    let own = if count == 1 {
                        path
                    } else {
                        &format!("{path}({number})")
                    };
                    for field in fields.clone() {
                        self.next_matrix(bytes, &inside(own, &text::decode(field)), depth + 1)?;
                    }
                }
            }
            _ if (class == CHAR || NUMERIC.contains(&class))
                && flags & COMPLEX == 0
                && sizes.iter().skip(2).all(|&it| it == 1.0) =>
            {
                let (rows, values) = (
                    sizes.first().map_or(0, |&it| it as usize),
                    self.numbers(bytes)?,
                );
                self.found.add(path, rows, values, class == CHAR);
            }
            _ => self.found.objects.push(path.to_owned()),
        }
        Ok(())
    }
}

/// A matrix of version 4 up to its values: its name, rows, columns and type, and whether it is text.
fn old_top<'a>(bytes: &mut Cursor<'a>) -> Option<(&'a [u8], u64, u64, Stored, bool)> {
    use Stored::{F32, F64, I16, I32, U8, U16};
    let mut next = || bytes.number(4).ok();
    let (kind, rows, columns, is_complex, length) = (next()?, next()?, next()?, next()?, next()?);
    let stored = *[F64, F32, I32, I16, U16, U8].get((kind / 10) as usize)?;
    let (end, name) = bytes.take(length).ok()?.split_last()?;
    let is_name = !name.is_empty()
        && name
            .iter()
            .all(|it| it.is_ascii_alphanumeric() || *it == b'_');
    (kind % 10 < 2 && is_complex == 0 && *end == 0 && is_name).then_some((
        name,
        rows,
        columns,
        stored,
        kind % 10 == 1,
    ))
}

/// Version 4, which PhysioNet still writes, has no mark but the form of its first matrix.
pub(super) fn is_old(start: &[u8]) -> bool {
    old_top(&mut Cursor::new(start)).is_some()
}

pub(super) fn read_old(file: &[u8], found: &mut Workspace) -> Result<()> {
    let mut bytes = Cursor::new(file);
    while !bytes.is_empty() {
        let (name, rows, columns, stored, is_text) = old_top(&mut bytes).ok_or(Problem::Damaged)?;
        let body = bytes.take((rows * columns).saturating_mul(stored.bytes() as u64))?;
        let path = inside("", &text::decode(name));
        found.visit(&path)?;
        found.room.take(8 * rows * columns)?;
        found.add(&path, rows as usize, stored.all(body, false), is_text);
    }
    Ok(())
}
