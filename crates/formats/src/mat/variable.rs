//! What every version of MATLAB's files is read into.

use crate::{Limit, Problem, held::Room, limits};

/// Structs and cells may lie this deep inside one another.
pub(super) const DEEPEST: usize = 16;

/// A matrix of numbers, named by its way through the structs, as in `signal.ecg.y`.
pub(super) struct Matrix {
    pub(super) path: String,
    pub(super) rows: usize,
    /// Column after column.
    pub(super) values: Vec<f64>,
}

impl Matrix {
    /// Time runs along the longer side.
    pub(super) fn length(&self) -> usize {
        self.rows.max(self.values.len() / self.rows)
    }

    pub(super) fn width(&self) -> usize {
        self.values.len() / self.length()
    }

    pub(super) fn signal(&self, index: usize) -> Vec<f64> {
        match self.rows == self.length() {
            true => self.values[index * self.rows..][..self.rows].to_vec(),
            false => self.values[index..]
                .iter()
                .step_by(self.rows)
                .copied()
                .collect(),
        }
    }
}

pub(super) struct Workspace {
    pub(super) room: Room,
    pub(super) matrices: Vec<Matrix>,
    /// The rows of a matrix of letters, or the texts in a cell array.
    pub(super) texts: Vec<(String, Vec<String>)>,
    /// Tables, timetables and other objects, whose layout MATLAB does not publish.
    pub(super) objects: Vec<String>,
    pub(super) is_cut: bool,
    visits: usize,
}

impl Workspace {
    pub(super) fn new(room: Room) -> Self {
        Self {
            room,
            matrices: Vec::new(),
            texts: Vec::new(),
            objects: Vec::new(),
            is_cut: false,
            visits: 0,
        }
    }

    /// Counts a variable, or a part of one.
    pub(super) fn visit(&mut self, path: &str) -> Result<(), Problem> {
        self.visits += 1;
        self.room.take(path.len() as u64)?;
        Limit::Variables.require(self.visits <= limits::VARIABLES)
    }

    pub(super) fn add(&mut self, path: &str, rows: usize, values: Vec<f64>, is_text: bool) {
        if values.is_empty() || rows == 0 || !values.len().is_multiple_of(rows) {
            return;
        } else if !is_text {
            let path = path.to_owned();
            return self.matrices.push(Matrix { path, rows, values });
        }
        let row = |row: usize| {
            let codes = values[row..].iter().step_by(rows).take(200);
            let text = String::from_iter(codes.filter_map(|&code| char::from_u32(code as u32)));
            text.trim_matches([' ', '\0']).to_owned()
        };
        let (name, all) = (
            path.split('{').next().unwrap_or(path),
            (0..rows.min(limits::VARIABLES)).map(row),
        );
        match self.texts.last_mut() {
            Some((last, texts)) if last == name => texts.extend(all),
            _ => self.texts.push((name.to_owned(), all.collect())),
        }
    }
}

/// The path of a struct's field.
pub(super) fn inside(path: &str, field: &str) -> String {
    let field = crate::error::excerpt(field);
    if path.is_empty() {
        field
    } else {
        format!("{path}.{field}")
    }
}
