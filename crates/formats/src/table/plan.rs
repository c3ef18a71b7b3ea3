//! Decides what each column of a table is.

use super::{
    cells::{self, Syntax},
    head::{Head, is_value},
    names::Name,
    stamp, stated, time,
    timing::{median, steps},
};
use crate::{Channel, Format, Kind, TimeUnit, Warning, files::File, kind::is_among, text::words};

const COUNTER: &[&str] = &[
    "index",
    "indice",
    "idx",
    "counter",
    "contador",
    "sample",
    "samples",
    "muestra",
    "n",
    "nseq",
    "seq",
    "sampleindex",
    "samplenumber",
    "sampleno",
    "packet",
    "frame",
    "row",
    "unnamed",
    "",
    "beat",
    "latido",
    "no",
    "id",
];

const FASTEST_BPM: f64 = 250.0;

/// A column of samples: `gain · cell + offset`.
#[derive(Clone, Debug)]
pub(super) struct Signal {
    pub(super) label: String,
    pub(super) unit: String,
    pub(super) kind: Kind,
    pub(super) gain: f64,
    pub(super) offset: f64,
}

impl Signal {
    pub(super) fn new(label: &str, unit: &str) -> Self {
        Self::of(&Channel::new(label, unit, 0.0))
    }

    pub(super) fn of(channel: &Channel) -> Self {
        let Channel {
            label, unit, kind, ..
        } = channel.clone();
        Self {
            label,
            unit,
            kind,
            gain: 1.0,
            offset: 0.0,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Role {
    Signal(Signal),
    /// Numbers, in this unit if it is known.
    Time(Option<TimeUnit>),
    /// Clock times.
    Stamp,
    /// Counts rows, and so shows those that were lost.
    Counter,
    /// Text, each run of which is an event.
    Notes,
    /// A digital line with this name, each run of which away from its first level is an event.
    Level(String),
    Ignored,
}

/// How to read a table.
#[derive(Clone)]
pub(super) struct Plan {
    pub(super) file: File,
    pub(super) format: Format,
    pub(super) syntax: Syntax,
    pub(super) first_line: u64,
    pub(super) roles: Vec<Role>,
    /// As in [`Head`].
    pub(super) units: Vec<String>,
    pub(super) stated_rate_hz: Option<f64>,
    pub(super) start_unix_s: Option<f64>,
    /// Whether only the way in which it climbs says that the time column is one.
    pub(super) time_is_a_guess: bool,
    pub(super) warnings: Vec<Warning>,
}

impl Plan {
    pub(super) fn new(file: &File, head: &Head, names: &[Name]) -> Self {
        let mut plan = Self {
            file: file.clone(),
            format: Format::Text,
            syntax: head.syntax,
            first_line: head.first_line,
            roles: names
                .iter()
                .enumerate()
                .map(|(column, name)| role(head, column, name, names.len()))
                .collect(),
            units: head.units.clone(),
            stated_rate_hz: stated::rate_hz(head),
            start_unix_s: head.start_unix_s,
            time_is_a_guess: false,
            warnings: Vec::from_iter(head.rows_above()),
        };
        let is_bare = |column: usize| {
            matches!(plan.roles[column], Role::Time(None)) && names[column].label.is_empty()
        };
        plan.time_is_a_guess = plan.time_column().is_some_and(is_bare);
        plan
    }

    pub(super) fn signals(&self) -> impl Iterator<Item = (usize, &Signal)> {
        self.roles
            .iter()
            .enumerate()
            .filter_map(|(column, role)| match role {
                Role::Signal(signal) => Some((column, signal)),
                _ => None,
            })
    }

    /// The column to take times from: a device's count of time goes before a computer's clock.
    pub(super) fn time_column(&self) -> Option<usize> {
        let rank = |(column, role): (usize, &Role)| match role {
            Role::Time(Some(_)) => Some((0, column)),
            Role::Stamp => Some((1, column)),
            Role::Time(None) => Some((2, column)),
            _ => None,
        };
        self.roles
            .iter()
            .enumerate()
            .filter_map(rank)
            .min()
            .map(|(_, column)| column)
    }

    /// Lets the values and the file's name say what the labels do not, or say wrongly.
    pub(super) fn settle_kinds(&mut self, head: &Head) {
        let is_alone = self.signals().count() == 1;
        let stem = words(crate::stem(crate::files::base(&self.file.name)));
        let ends = [
            &stem[..stem.len().min(2)],
            &stem[stem.len().saturating_sub(1)..],
        ];
        let mut of_file = ends.into_iter().map(|it| Kind::of(&it.join(" "), ""));
        let of_file = of_file.find(|it| !matches!(it, Kind::Other | Kind::Marker));
        for (column, role) in self.roles.iter_mut().enumerate() {
            let Role::Signal(signal) = role else { continue };
            let is_nameless =
                is_alone && signal.kind == Kind::Other && Kind::is_left_open_by(&signal.label);
            let kind = of_file.filter(|_| is_nameless).unwrap_or(signal.kind);
            // HeartPy's files, and many after them, call a pulse wave `hr`.
            let is_wave = || {
                let numbers = head.numbers(column);
                let below_zero = numbers.iter().filter(|&&it| it < 0.0 && it != -1.0).count();
                median(numbers.to_vec()) > FASTEST_BPM || 10 * below_zero > numbers.len()
            };
            if kind != Kind::HeartRate || !signal.unit.is_empty() || !is_wave() {
                signal.kind = kind;
            } else if !is_nameless {
                signal.kind = Kind::Pulse;
                self.warnings.push(Warning::ReadAsPulse {
                    label: signal.label.clone(),
                });
            }
        }
    }
}

/// Whether a column is filled only now and then, unlike that of a signal slower than the table.
fn is_sporadic(head: &Head, column: usize) -> bool {
    let filled = (0..)
        .zip(head.cells(column))
        .filter(|(_, cell)| !cell.is_empty());
    let rows: Vec<f64> = filled.map(|(row, _)| f64::from(row)).collect();
    let spacings = steps(&rows);
    let usual = median(spacings.clone());
    let is_uneven = spacings
        .iter()
        .any(|spacing| (spacing - usual).abs() > 2.0 + usual / 4.0);
    2 * rows.len() < head.rows.len() && (rows.first() != Some(&0.0) || is_uneven)
}

fn role(head: &Head, column: usize, name: &Name, width: usize) -> Role {
    let filled: Vec<&str> = head
        .cells(column)
        .filter(|cell| !cells::is_missing(cell))
        .collect();
    let tried = || filled.iter().step_by(filled.len() / 200 + 1);
    let most =
        |test: fn(&str) -> bool| 2 * tried().filter(|cell| test(cell)).count() > tried().count();
    let label = words(&name.label).concat();
    let numbers = head.numbers(column);
    let steps = steps(numbers);
    let share = |test: fn(f64) -> bool| {
        steps.iter().filter(|&&step| test(step)).count() as f64 / steps.len() as f64
    };
    let is_named_time = time::names_time(&name.label);
    // A lone column called `ms` may as well hold intervals, and `RR time` does.
    let may_be_intervals = width == 1 || super::names_intervals(&name.label);
    let is_bare_time = name.label.is_empty()
        && column == 0
        && (width > 1 || numbers.len() > 10)
        && share(|step| step > 0.0) == 1.0;
    if filled.is_empty() {
        let is_signal = Kind::of(&name.label, &name.unit) != Kind::Marker && !name.label.is_empty();
        if is_signal
            && !is_among(
                &label,
                &["note*", "nota*", "comment*", "coment*", "label*", "annot*"],
            )
        {
            Role::Signal(Signal::new(&name.label, &name.unit))
        } else {
            Role::Notes
        }
    } else if !most(is_value)
        || is_among(&label, &["event", "events"]) && filled.len() < head.rows.len() / 2
        || Kind::of(&name.label, &name.unit) == Kind::Marker && is_sporadic(head, column)
    {
        // A channel whose every cell says that it failed is not an event.
        let is_signal = !matches!(
            Kind::of(&name.label, &name.unit),
            Kind::Other | Kind::Marker
        );
        if is_signal {
            Role::Signal(Signal::new(&name.label, &name.unit))
        } else {
            Role::Notes
        }
    } else if most(|cell| stamp::parse(cell).is_some()) {
        Role::Stamp
    } else if most(stamp::is_date) {
        Role::Ignored
    } else if is_among(&label, COUNTER)
        && (!name.label.is_empty() || column == 0)
        && width > 1
        && share(|step| step == 1.0) > 0.8
    {
        Role::Counter
    } else if (is_named_time
        && (share(|step| step >= 0.0) > 0.7 || column == 0 && !may_be_intervals))
        || is_bare_time
    {
        Role::Time(time::unit_of(name, numbers))
    } else if name.label.is_empty() {
        Role::Signal(Signal::new(&format!("Column {}", column + 1), &name.unit))
    } else {
        Role::Signal(Signal::new(&name.label, &name.unit))
    }
}
