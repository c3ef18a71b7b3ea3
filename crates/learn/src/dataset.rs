use crate::{
    Error,
    vector::{is_sound, pick},
};

/// Examples of two classes. Each belongs to a group, such as a person, that validation keeps whole.
#[derive(Clone, Debug, PartialEq)]
pub struct Dataset {
    pub(crate) width: usize,
    pub(crate) rows: Vec<Vec<f64>>,
    pub(crate) labels: Vec<bool>,
    pub(crate) groups: Vec<usize>,
}

impl Dataset {
    /// An empty set of examples with `width` features each.
    pub fn new(width: usize) -> Self {
        Self {
            width,
            rows: Vec::new(),
            labels: Vec::new(),
            groups: Vec::new(),
        }
    }

    /// Adds an example, or refuses one that is the wrong width or not finite.
    pub fn push(&mut self, row: &[f64], positive: bool, group: usize) -> Result<(), Error> {
        if row.is_empty() || !is_sound(row, self.width) {
            return Err(Error::BadRow { width: self.width });
        }
        self.rows.push(row.to_vec());
        self.labels.push(positive);
        self.groups.push(group);
        Ok(())
    }

    /// The number of examples.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether there are no examples.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Each example's features.
    pub fn rows(&self) -> &[Vec<f64>] {
        &self.rows
    }

    /// Whether each example is of the positive class.
    pub fn labels(&self) -> &[bool] {
        &self.labels
    }

    /// Each example's group.
    pub fn groups(&self) -> &[usize] {
        &self.groups
    }

    /// The examples at `indices`, in that order.
    ///
    /// # Panics
    /// If an index is out of range.
    pub fn subset(&self, indices: &[usize]) -> Self {
        Self {
            width: self.width,
            rows: pick(&self.rows, indices),
            labels: pick(&self.labels, indices),
            groups: pick(&self.groups, indices),
        }
    }

    /// The same examples with only the features at `columns`.
    pub(crate) fn columns(&self, columns: &[usize]) -> Result<Self, Error> {
        let valid = !columns.is_empty() && columns.iter().all(|&column| column < self.width);
        Error::setting_unless(valid, "feature_sets")?;
        Ok(self.map_rows(|row| pick(row, columns)))
    }

    pub(crate) fn map_rows(&self, map: impl Fn(&[f64]) -> Vec<f64>) -> Self {
        let rows: Vec<_> = self.rows.iter().map(|row| map(row)).collect();
        Self {
            width: rows.first().map_or(0, Vec::len),
            rows,
            labels: self.labels.clone(),
            groups: self.groups.clone(),
        }
    }
}

pub(crate) fn has_both_classes(labels: &[bool]) -> bool {
    labels.contains(&true) && labels.contains(&false)
}

/// How many examples are negative and how many positive.
pub(crate) fn class_sizes(labels: &[bool]) -> [f64; 2] {
    [false, true].map(|class| labels.iter().filter(|&&label| label == class).count() as f64)
}

/// Weights that average 1 and give both classes the same total: N / (2·N_class).
pub(crate) fn balancing_weights(labels: &[bool]) -> Vec<f64> {
    let sizes = class_sizes(labels);
    let half = labels.len() as f64 / 2.0;
    labels
        .iter()
        .map(|&label| half / sizes[usize::from(label)])
        .collect()
}
