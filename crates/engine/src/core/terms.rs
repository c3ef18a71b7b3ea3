//! The dictionary: each column's name in words, its unit and its definition, from `terms.txt`.

use physio::hrv::Method;

/// Each line is a column, its unit, its English and Spanish names and its definition. A line that
/// starts with `=` heads a part.
const TERMS: &str = include_str!("terms.txt");

/// What a column holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Term {
    names: [String; 2],
    /// Empty for a count, a ratio or text.
    pub unit: &'static str,
    /// In English.
    pub definition: String,
    /// Whether it measures the person, and so can be compared.
    pub is_measure: bool,
}

/// Each term's part, and its five fields.
fn all() -> impl Iterator<Item = (&'static str, [&'static str; 5])> {
    let mut part = "";
    TERMS.lines().filter_map(move |line| {
        part = line.strip_prefix("= ").unwrap_or(part);
        let mut fields = line.split('|');
        let fields = [(); 5].map(|()| fields.next());
        fields[4].map(|_| (part, fields.map(Option::unwrap_or_default)))
    })
}

impl Term {
    /// That of one of Sosiego's columns.
    pub fn of(column: &str) -> Option<Self> {
        if let Some((part, [_, unit, english, spanish, definition])) =
            all().find(|it| it.1[0] == column)
        {
            let (names, definition) = ([english, spanish].map(String::from), definition.into());
            return Some(Self {
                names,
                unit,
                definition,
                is_measure: part.starts_with("measures"),
            });
        }
        if let Some(end_ms) = column
            .strip_prefix("hr_change_")
            .and_then(|it| it.strip_suffix("ms_bpm"))
        {
            let definition = format!(
                "The heart rate in the half second that ends {end_ms} ms after the onset, less that before it"
            );
            return Some(Self {
                definition,
                ..Self::of("hr_change_mean_bpm")?.adding([end_ms; 2].map(|it| format!("{it} ms")))
            });
        }
        if let Some(plain) = column.strip_suffix("_change") {
            let mut term = Self::of(plain)?.adding(["change".into(), "cambio".into()]);
            term.definition += "; less the same in the person's baseline phase of that visit";
            return Some(term);
        }
        if let Some(scale) = column.strip_prefix("rating_") {
            return Some(Self {
                definition: format!(
                    "The participant's rating of the trial or phase on the protocol's scale \"{scale}\""
                ),
                ..Self::of("rating")?.adding([scale; 2].map(String::from))
            });
        }
        let (method, plain) = column.split_once('_')?;
        let place = Method::ALL.iter().position(|it| it.key() == method)?;
        let name = ["Welch", "Lomb-Scargle", "AR"][place];
        let mut term = Self::of(plain)?.adding([name; 2].map(String::from));
        term.definition += &format!("; by the {name} spectrum");
        Some(term)
    }

    fn adding(mut self, words: [String; 2]) -> Self {
        self.names
            .iter_mut()
            .zip(words)
            .for_each(|(name, words)| *name += &format!(", {words}"));
        self
    }

    /// Its name in words.
    pub fn name(&self, spanish: bool) -> &str {
        &self.names[usize::from(spanish)]
    }

    /// A column's name in words with its unit, as for an axis. A user's own column is as it is.
    pub fn heading(column: &str, spanish: bool) -> String {
        Self::of(column).map_or(column.into(), |it| match it.unit {
            "" => it.name(spanish).into(),
            unit => format!("{} ({unit})", it.name(spanish)),
        })
    }

    /// The columns of one part of the dictionary, in order.
    pub(crate) fn part(name: &str) -> impl Iterator<Item = &'static str> {
        all().filter(move |it| it.0 == name).map(|it| it.1[0])
    }
}
