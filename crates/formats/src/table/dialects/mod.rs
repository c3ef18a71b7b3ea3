//! What the makers' exports mean beyond what any table does.

pub(super) mod labchart;
mod opensignals;

use super::{
    head::Head,
    names::Name,
    plan::{Plan, Role},
};
use crate::{Format, Kind, Options, TimeUnit};

/// Amends `plan` if the table is of a known maker.
pub(super) fn apply(plan: &mut Plan, head: &Head, names: &[Name], options: &Options) {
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
