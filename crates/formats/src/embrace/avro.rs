//! Avro's container files, decoded by the schema that they carry.

use std::collections::BTreeMap;

use serde_json::Value as Schema;

use crate::{
    Problem,
    binary::{Cursor, Stored},
    held::Room,
    packed::Wrapping,
};

type Result<T> = std::result::Result<T, Problem>;

pub(super) const MAGIC: &[u8] = b"Obj\x01";
const SYNC_BYTES: u64 = 16;
const DEEPEST: usize = 32;
/// About what one field takes in memory.
const FIELD_BYTES: u64 = 96;

/// Only numbers, lists of numbers and the records around them are kept.
pub(super) enum Value {
    Whole(i64),
    Real(f64),
    Wholes(Vec<i64>),
    Reals(Vec<f64>),
    Record(BTreeMap<String, Value>),
    Other,
}

impl Value {
    pub(super) fn get(&self, field: &str) -> &Self {
        match self {
            Self::Record(fields) => fields.get(field).unwrap_or(&Self::Other),
            _ => &Self::Other,
        }
    }

    pub(super) fn number(&self) -> Option<f64> {
        match *self {
            Self::Whole(value) => Some(value as f64),
            Self::Real(value) => Some(value),
            _ => None,
        }
    }

    pub(super) fn wholes(&self) -> &[i64] {
        match self {
            Self::Wholes(values) => values,
            _ => &[],
        }
    }

    pub(super) fn numbers(&self) -> Vec<f64> {
        match self {
            Self::Reals(values) => values.clone(),
            _ => self.wholes().iter().map(|&it| it as f64).collect(),
        }
    }
}

fn long(bytes: &mut Cursor) -> Result<i64> {
    let mut zigzag = 0;
    for shift in (0..64).step_by(7) {
        let byte = bytes.number(1)?;
        zigzag |= (byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok((zigzag >> 1) as i64 ^ -((zigzag & 1) as i64));
        }
    }
    Err(Problem::Damaged)
}

fn counted<'a>(bytes: &mut Cursor<'a>) -> Result<&'a [u8]> {
    let length = long(bytes)?;
    bytes.take(length as u64)
}

/// Calls `item` for each item of an array or a map.
fn each<'a>(
    bytes: &mut Cursor<'a>,
    mut item: impl FnMut(&mut Cursor<'a>) -> Result<()>,
) -> Result<()> {
    loop {
        let count = long(bytes)?;
        if count == 0 {
            return Ok(());
        } else if count < 0 {
            long(bytes)?;
        }
        (0..count.unsigned_abs()).try_for_each(|_| item(bytes))?;
    }
}

/// The file's first record, and whether it has more.
pub(super) fn first_record(file: &[u8]) -> Result<(Value, bool)> {
    let (mut bytes, mut about) = (Cursor::new(file), BTreeMap::new());
    bytes.take(MAGIC.len() as u64)?;
    each(&mut bytes, |bytes| {
        about.insert(counted(bytes)?, counted(bytes)?);
        Ok(())
    })?;
    let get = |key: &str| about.get(key.as_bytes()).copied();
    let schema: Schema =
        serde_json::from_slice(get("avro.schema").unwrap_or_default()).or(Err(Problem::Damaged))?;
    bytes.take(SYNC_BYTES)?;
    let (count, block) = (long(&mut bytes)?, counted(&mut bytes)?);
    let mut room = Room::for_file_of(file.len() as u64);
    let block = match get("avro.codec").unwrap_or(b"null") {
        b"null" => block.to_vec(),
        b"deflate" => Wrapping::Bare.unpack(block, &mut room)?,
        other => {
            return Err(Problem::unsupported(crate::error::excerpt(
                &crate::text::decode(other),
            )));
        }
    };
    let mut decoder = Decoder {
        named: BTreeMap::new(),
        room,
    };
    decoder.learn(&schema);
    let record = decoder.value(&schema, &mut Cursor::new(&block), 0)?;
    Ok((record, count > 1 || bytes.take(SYNC_BYTES + 1).is_ok()))
}

struct Decoder<'a> {
    /// The types that the schema names, without their namespaces.
    named: BTreeMap<&'a str, &'a Schema>,
    room: Room,
}

fn own_name(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

impl<'a> Decoder<'a> {
    fn learn(&mut self, schema: &'a Schema) {
        if let (Some("record" | "enum" | "fixed"), Some(name)) =
            (schema["type"].as_str(), schema["name"].as_str())
        {
            self.named.insert(own_name(name), schema);
        }
        match schema {
            Schema::Array(all) => all.iter().for_each(|it| self.learn(it)),
            Schema::Object(all) => all.values().for_each(|it| self.learn(it)),
            _ => {}
        }
    }

    fn value(&mut self, schema: &'a Schema, bytes: &mut Cursor, depth: usize) -> Result<Value> {
        self.room.take(8)?;
        if depth > DEEPEST {
            return Err(Problem::Damaged);
        } else if let Schema::Array(choices) = schema {
            let choice = choices.get(long(bytes)? as usize).ok_or(Problem::Damaged)?;
            return self.value(choice, bytes, depth + 1);
        }
        let skipped = |_| Value::Other;
        match schema
            .as_str()
            .or_else(|| schema["type"].as_str())
            .ok_or(Problem::Damaged)?
        {
            "null" => Ok(Value::Other),
            "boolean" | "int" | "long" | "enum" => long(bytes).map(Value::Whole),
            "float" => Ok(Value::Real(Stored::F32.read(bytes.take(4)?, false))),
            "double" => Ok(Value::Real(Stored::F64.read(bytes.take(8)?, false))),
            "string" | "bytes" => counted(bytes).map(skipped),
            "fixed" => bytes
                .take(schema["size"].as_u64().unwrap_or(0))
                .map(skipped),
            "record" => {
                let mut fields = BTreeMap::new();
                for field in schema["fields"].as_array().into_iter().flatten() {
                    let name = field["name"].as_str().unwrap_or_default();
                    self.room.take(FIELD_BYTES + name.len() as u64)?;
                    fields.insert(
                        name.to_owned(),
                        self.value(&field["type"], bytes, depth + 1)?,
                    );
                }
                Ok(Value::Record(fields))
            }
            kind @ ("array" | "map") => {
                let items = &schema[if kind == "map" { "values" } else { "items" }];
                let (mut wholes, mut reals) = (Vec::new(), Vec::new());
                each(bytes, |bytes| {
                    if kind == "map" {
                        counted(bytes)?;
                    }
                    match self.value(items, bytes, depth + 1)? {
                        Value::Whole(value) => wholes.push(value),
                        other => reals.push(other.number().unwrap_or(f64::NAN)),
                    }
                    Ok(())
                })?;
                Ok(if wholes.is_empty() {
                    Value::Reals(reals)
                } else {
                    Value::Wholes(wholes)
                })
            }
            name => {
                let named = *self.named.get(own_name(name)).ok_or(Problem::Damaged)?;
                self.value(named, bytes, depth + 1)
            }
        }
    }
}
