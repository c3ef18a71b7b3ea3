//! What the makers' exports mean beyond what any table does.

mod acqknowledge;
pub(super) mod labchart;
mod opensignals;

use super::{
    head::Head,
    names::Name,
    plan::{Plan, Role, Signal},
    timing::{median, steps},
};
use crate::{Format, Kind, Options, TimeUnit, emotibit};

/// The rates at which a Movesense can sample its ECG.
const MOVESENSE_HZ: [f64; 7] = [125.0, 128.0, 200.0, 250.0, 256.0, 500.0, 512.0];

/// Amends `plan` if the table is of a known maker.
pub(super) fn apply(plan: &mut Plan, head: &Head, names: &mut [Name], options: &Options) {
    let has_title = |start: &str| {
        head.above
            .iter()
            .any(|line| line.text.to_lowercase().contains(start))
    };
    let named = |column: usize, start: &str| {
        names
            .get(column)
            .is_some_and(|name| name.label.to_lowercase().starts_with(start))
    };
    if has_title("opensignals text file") {
        opensignals::apply(plan, head, options);
    } else if has_title("channeltitle=") {
        labchart::apply(plan, head);
    } else if has_title("openbci raw") {
        openbci(plan, head, names);
    } else if named(0, "phone timestamp") {
        plan.format = Format::Polar;
    } else if named(0, "counter") && named(1, "channel1") {
        chords(plan);
    } else if names.iter().any(|name| {
        name.label.to_lowercase().contains("timestamp")
            && name.label.to_lowercase().ends_with("_cal")
    }) {
        shimmer(plan);
    } else if let Some(channels) = acqknowledge::channels(head) {
        acqknowledge::apply(plan, head, names, channels);
    } else if let Some(time) = names.iter().position(|it| it.label == "EmotiBitTimestamp") {
        parsed_emotibit(plan, head, names, time);
    } else if named(0, "timestamp") && named(1, "sample") || has_title("movesense") {
        movesense(plan, head);
    }
}

/// Its parser writes a file for each tag, whose values are the last column.
fn parsed_emotibit(plan: &mut Plan, head: &Head, names: &mut [Name], time: usize) {
    let last = names
        .iter()
        .rposition(|it| !it.label.is_empty())
        .unwrap_or(time);
    if let Role::Time(Some(unit)) = plan.roles[0] {
        plan.start_unix_s = head.numbers(0).first().map(|it| it * unit.seconds());
    }
    let mut signal = Signal::new(&names[last].label, "");
    match emotibit::SIGNALS.iter().find(|it| it.0 == signal.label) {
        Some(&(_, kind, unit)) => (signal.kind, signal.unit) = (kind, unit.to_owned()),
        None if signal.label == emotibit::INTERVALS => names[last].label = "RR".to_owned(),
        None => {}
    }
    plan.roles.fill(Role::Ignored);
    plan.roles[last] = Role::Signal(signal);
    plan.roles[time] = Role::Time(Some(TimeUnit::Ms));
    plan.format = Format::EmotiBit;
}

/// Its apps space the samples of a packet at the sensor's rate, and the packets by a phone's clock.
fn movesense(plan: &mut Plan, head: &Head) {
    let (Some(time), 1) = (plan.time_column(), plan.signals().count()) else {
        return;
    };
    let step = median(steps(head.numbers(time)));
    let fits = |hz: &f64| {
        [1.0, 1e3]
            .iter()
            .any(|per_s| (step * hz / per_s - 1.0).abs() < 1e-3)
    };
    let Some(rate_hz) = MOVESENSE_HZ.into_iter().find(fits) else {
        return;
    };
    plan.stated_rate_hz = plan.stated_rate_hz.or(Some(rate_hz));
    let says_ecg = head
        .above
        .iter()
        .any(|it| it.text.to_lowercase().contains("ecg"));
    if let Some(Role::Signal(signal)) = plan.roles.get_mut(1).filter(|_| says_ecg) {
        signal.kind = Kind::Ecg;
    }
}

fn chords(plan: &mut Plan) {
    plan.format = Format::Chords;
    plan.roles[0] = Role::Counter;
    for role in &mut plan.roles {
        if let Role::Signal(signal) = role {
            signal.unit = "counts".to_owned();
        }
    }
}

fn shimmer(plan: &mut Plan) {
    plan.format = Format::Shimmer;
    for role in &mut plan.roles {
        if let Role::Time(unit) = role {
            unit.get_or_insert(TimeUnit::Ms);
        }
    }
}

/// Its times are those of arrival, and most of its columns are idle. Old versions name none.
fn openbci(plan: &mut Plan, head: &Head, names: &[Name]) {
    plan.format = Format::OpenBci;
    for (column, (role, name)) in plan.roles.iter_mut().zip(names).enumerate() {
        let label = name.label.to_lowercase();
        let is_idle = || head.numbers(column).iter().all(|&value| value == 0.0);
        match role {
            _ if column == 0 => *role = Role::Counter,
            Role::Time(Some(unit)) => {
                plan.start_unix_s = head
                    .numbers(column)
                    .first()
                    .map(|first| first * unit.seconds());
                *role = Role::Ignored;
            }
            Role::Signal(signal) if label.starts_with("exg") => signal.unit = "uV".to_owned(),
            Role::Signal(signal) if signal.kind == Kind::Motion => signal.unit = "g".to_owned(),
            Role::Signal(_) if label.starts_with("digital") || label.starts_with("marker") => {
                *role = Role::Level(name.label.clone());
            }
            Role::Signal(_) if label.is_empty() || (label.starts_with("analog") && !is_idle()) => {}
            _ => *role = Role::Ignored,
        }
    }
}
