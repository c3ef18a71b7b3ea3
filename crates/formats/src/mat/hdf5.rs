//! MATLAB's version 7.3: the part of HDF5 that MATLAB writes. That is the first kind of superblock
//! and of object header, groups as symbol tables or links, and plain or deflated chunks.

use super::variable::{DEEPEST, Workspace, inside};
use crate::{
    Problem,
    binary::{Cursor, Stored},
    packed::Wrapping,
};

type Result<T> = std::result::Result<T, Problem>;

/// Addresses count from the end of MATLAB's own header.
const BASE: usize = 512;
const MAGIC: &[u8] = b"\x89HDF\r\n\x1a\n";
// Types of message.
const DATASPACE: u64 = 1;
const DATATYPE: u64 = 3;
const LINK: u64 = 6;
const LAYOUT: u64 = 8;
const FILTERS: u64 = 11;
const ATTRIBUTE: u64 = 12;
const CONTINUATION: u64 = 16;
const SYMBOL_TABLE: u64 = 17;
// Filters.
const DEFLATE: u64 = 1;
const SHUFFLE: u64 = 2;
const CHECKSUM: u64 = 3;
/// What each message, node and entry is charged, so that addresses that lead in a circle end.
const STEP_BYTES: u64 = 1024;

pub(super) fn is_in(file: &[u8]) -> bool {
    file.get(BASE..).is_some_and(|rest| rest.starts_with(MAGIC))
}

fn later_kind() -> Problem {
    Problem::unsupported("HDF5 other than MATLAB's")
}

pub(super) fn read(file: &[u8], found: &mut Workspace) -> Result<()> {
    let mut parser = Parser {
        file: &file[BASE..],
        found,
    };
    let top = parser.at(0)?.take(16)?;
    let version @ 0..=1 = top[8] else {
        return Err(later_kind());
    };
    if top[13..15] != [8, 8] {
        return Err(later_kind());
    }
    let root = parser.at(64 + 4 * u64::from(version))?.number(8)?;
    parser.object(root, "", 0)
}

struct Parser<'a> {
    file: &'a [u8],
    found: &'a mut Workspace,
}

/// An object's messages, each with its type.
struct Messages<'a>(Vec<(u64, &'a [u8])>);

impl<'a> Messages<'a> {
    fn all(&self, kind: u64) -> impl Iterator<Item = &'a [u8]> {
        self.0.iter().filter(move |it| it.0 == kind).map(|it| it.1)
    }

    fn get(&self, kind: u64) -> Result<Cursor<'a>> {
        self.all(kind)
            .next()
            .map(Cursor::new)
            .ok_or(Problem::Damaged)
    }

    /// The bytes of the attribute with this name, which end in its value.
    fn attribute(&self, name: &str) -> Option<&'a [u8]> {
        self.all(ATTRIBUTE)
            .find(|it| memchr::memmem::find(it, name.as_bytes()).is_some())
    }

    fn filters(&self) -> Result<Vec<u64>> {
        let Ok(mut bytes) = self.get(FILTERS) else {
            return Ok(Vec::new());
        };
        let &[1, count, ..] = bytes.take(8)? else {
            return Err(later_kind());
        };
        let filter = |_| {
            let (id, name_bytes, _, values) = (
                bytes.number(2)?,
                bytes.number(2)?,
                bytes.take(2)?,
                bytes.number(2)?,
            );
            bytes.take(name_bytes + 4 * values.next_multiple_of(2))?;
            Ok(id)
        };
        (0..count).map(filter).collect()
    }
}

impl<'a> Parser<'a> {
    fn at(&mut self, address: u64) -> Result<Cursor<'a>> {
        self.found.room.take(STEP_BYTES)?;
        let mut bytes = Cursor::new(self.file);
        bytes.take(address)?;
        Ok(bytes)
    }

    fn messages(&mut self, address: u64) -> Result<Messages<'a>> {
        let mut top = self.at(address)?;
        if top.take(8)?[0] != 1 {
            return Err(later_kind());
        }
        let (mut blocks, mut all) = (vec![(address + 16, top.number(4)?)], Vec::new());
        while let Some((address, size)) = blocks.pop() {
            let mut bytes = Cursor::new(self.at(address)?.take(size)?);
            while let (Ok(kind), Ok(size), Ok(_)) =
                (bytes.number(2), bytes.number(2), bytes.take(4))
            {
                self.found.room.take(STEP_BYTES)?;
                let body = bytes.take(size)?;
                if kind == CONTINUATION {
                    let mut body = Cursor::new(body);
                    blocks.push((body.number(8)?, body.number(8)?));
                }
                all.push((kind, body));
            }
        }
        Ok(Messages(all))
    }

    /// The key and the address of each leaf of a B-tree, in order.
    fn leaves(&mut self, root: u64, key_bytes: u64) -> Result<Vec<(&'a [u8], u64)>> {
        let (mut nodes, mut leaves) = (vec![root], Vec::new());
        while let Some(address) = nodes.pop() {
            let mut node = self.at(address)?;
            let &[b'T', b'R', b'E', b'E', _, level] = node.take(6)? else {
                return Err(Problem::Damaged);
            };
            let (count, _siblings) = (node.number(2)?, node.take(16)?);
            self.found.room.take(count * STEP_BYTES / 8)?;
            let children = (0..count).map(|_| Ok((node.take(key_bytes)?, node.number(8)?)));
            let children: Vec<_> = children.collect::<Result<_>>()?;
            match level {
                0 => leaves.extend(children),
                _ => nodes.extend(children.iter().rev().map(|child| child.1)),
            }
        }
        Ok(leaves)
    }

    /// The name and the address of each member of a group.
    fn members(&mut self, messages: &Messages<'a>) -> Result<Vec<(&'a [u8], u64)>> {
        let mut members = Vec::new();
        if let Ok(mut table) = messages.get(SYMBOL_TABLE) {
            let (tree, heap) = (table.number(8)?, table.number(8)?);
            let names = self.at(heap.saturating_add(24))?.number(8)?;
            for (_, address) in self.leaves(tree, 8)? {
                let mut node = self.at(address.saturating_add(6))?;
                for _ in 0..node.number(2)? {
                    let (name, address, _) = (node.number(8)?, node.number(8)?, node.take(24)?);
                    members.push((self.at(names.saturating_add(name))?.until_zero(), address));
                }
            }
        }
        for mut link in messages.all(LINK).map(Cursor::new) {
            let flags = link.take(2)?[1];
            let has = |bit: u8| u64::from(flags >> bit & 1);
            let is_hard = link.number(has(3))? == 0;
            link.take(8 * has(2) + has(4))?;
            let length = link.number(1 << (flags & 3))?;
            if is_hard {
                members.push((link.take(length)?, link.number(8)?));
            }
        }
        Ok(members)
    }

    fn object(&mut self, address: u64, path: &str, depth: usize) -> Result<()> {
        self.found.visit(path)?;
        let messages = self.messages(address)?;
        if depth > DEEPEST || messages.attribute("MATLAB_empty").is_some() {
            return Ok(());
        } else if ["MATLAB_object_decode", "MATLAB_sparse"]
            .iter()
            .any(|it| messages.attribute(it).is_some())
        {
            self.found.objects.push(path.to_owned());
            return Ok(());
        } else if messages.get(LAYOUT).is_ok() {
            return self.dataset(&messages, path, depth);
        }
        for (name, address) in self.members(&messages)? {
            // What cells refer to is kept in a group of its own.
            if !name.starts_with(b"#") {
                self.object(
                    address,
                    &inside(path, &crate::text::decode(name)),
                    depth + 1,
                )?;
            }
        }
        Ok(())
    }

    fn dataset(&mut self, messages: &Messages<'a>, path: &str, depth: usize) -> Result<()> {
        let (mut space, mut kind) = (messages.get(DATASPACE)?, messages.get(DATATYPE)?);
        let top = space.take(4)?;
        space.take(if top[0] == 1 { 4 } else { 0 })?;
        let (flags, size) = (kind.take(4)?, kind.number(4)?);
        let (class, is_big_endian, is_signed) = (flags[0] & 15, flags[1] & 1 > 0, flags[1] & 8 > 0);
        const REFERENCE: u8 = 7;
        let stored = match (class, size, is_signed) {
            (0, 1, true) => Some(Stored::I8),
            (0, 1, false) => Some(Stored::U8),
            (0, 2, true) => Some(Stored::I16),
            (0, 2, false) => Some(Stored::U16),
            (0, 4, true) => Some(Stored::I32),
            (0, 4, false) => Some(Stored::U32),
            (0 | REFERENCE, 8, _) => Some(Stored::I64),
            (1, 4, _) => Some(Stored::F32),
            (1, 8, _) => Some(Stored::F64),
            _ => None,
        };
        let Some(stored) = stored.filter(|_| top[1] == 2) else {
            self.found.objects.push(path.to_owned());
            return Ok(());
        };
        // HDF5 lists the sizes the other way round.
        let shape = [space.number(8)?, space.number(8)?];
        let count = shape[0].saturating_mul(shape[1]);
        if count == 0 {
            return Ok(());
        }
        self.found.room.take(count.saturating_mul(8))?;
        let bytes = self.content(messages, shape.map(|it| it as usize), size as usize)?;
        let values = stored.all(&bytes, is_big_endian);
        if class == REFERENCE {
            let cell = |(index, &address): (usize, &f64)| {
                self.object(
                    address as u64,
                    &format!("{path}{{{}}}", index + 1),
                    depth + 1,
                )
            };
            return values.iter().enumerate().try_for_each(cell);
        }
        let class = messages.attribute("MATLAB_class").unwrap_or_default();
        let is_text = memchr::memmem::find(class, b"char").is_some();
        self.found.add(path, shape[1] as usize, values, is_text);
        Ok(())
    }

    fn content(
        &mut self,
        messages: &Messages<'a>,
        shape: [usize; 2],
        size: usize,
    ) -> Result<Vec<u8>> {
        let (mut layout, length) = (messages.get(LAYOUT)?, shape[0] * shape[1] * size);
        match layout.take(2)? {
            [3, 0] => {
                return layout
                    .take(2)
                    .and_then(|_| layout.take(length as u64))
                    .map(<[u8]>::to_vec);
            }
            [3, 1] => {
                return self
                    .at(layout.number(8)?)?
                    .take(length as u64)
                    .map(<[u8]>::to_vec);
            }
            [3, 2] => {}
            _ => return Err(later_kind()),
        }
        let (_, tree) = (layout.take(1)?, layout.number(8)?);
        let line_bytes = layout
            .take(4)
            .and_then(|_| layout.number(4))?
            .saturating_mul(size as u64);
        let line_bytes = usize::try_from(line_bytes)
            .ok()
            .filter(|&it| it > 0)
            .ok_or(Problem::Damaged)?;
        let (filters, mut all) = (messages.filters()?, vec![0; length]);
        for (key, address) in self.leaves(tree, 32)? {
            let mut key = Cursor::new(key);
            let (packed_bytes, unfiltered) = (key.number(4)?, key.number(4)?);
            let corner = [key.number(8)?, key.number(8)?];
            if corner[0] >= shape[0] as u64 || corner[1] >= shape[1] as u64 {
                return Err(Problem::Damaged);
            }
            self.found.room.take(packed_bytes)?;
            let mut chunk = self.at(address)?.take(packed_bytes)?.to_vec();
            for (index, filter) in filters.iter().enumerate().take(32).rev() {
                match *filter {
                    _ if unfiltered >> index & 1 > 0 => {}
                    DEFLATE => chunk = Wrapping::Zlib.unpack(&chunk, &mut self.found.room)?,
                    SHUFFLE => chunk = unshuffled(&chunk, size),
                    CHECKSUM => chunk.truncate(chunk.len().saturating_sub(4)),
                    _ => return Err(later_kind()),
                }
            }
            let lines = all.chunks_mut(shape[1] * size).skip(corner[0] as usize);
            for (line, piece) in lines.zip(chunk.chunks(line_bytes)) {
                let rest = &mut line[corner[1] as usize * size..];
                let length = rest.len().min(piece.len());
                rest[..length].copy_from_slice(&piece[..length]);
            }
        }
        Ok(all)
    }
}

/// Shuffling stores the first byte of every value, then the second of every value, and so on.
fn unshuffled(bytes: &[u8], size: usize) -> Vec<u8> {
    let count = bytes.len() / size;
    (0..count * size)
        .map(|at| bytes[at % size * count + at / size])
        .collect()
}
