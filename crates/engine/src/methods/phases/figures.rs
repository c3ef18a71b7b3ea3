//! Figures fit for a paper, as SVG documents that a page can also show in place.

use figure::{Figure, Ink, Layer, Look, Point, Ticks};
use learn::stats::mean_with_interval;

use super::{
    PhaseStudy, Unit,
    compare::Person,
    distinct, is_same,
    trials::{BIN_S, bin_column},
};
use crate::core::Term;

const SIZE: Point = (460.0, 330.0);
/// More levels than this get a wider figure, and numbers in place of their names.
const MOST_NAMED: usize = 8;
const INKS: [Ink; 5] = [Ink::Accent, Ink::Stress, Ink::Calm, Ink::Warn, Ink::Text];

/// A line through the means of the values at each x, with a bar for each one's 95 % interval.
fn means(ink: Ink, name: &str, columns: impl Iterator<Item = (f64, Vec<f64>)>) -> Vec<Layer> {
    let all = Vec::from_iter(columns.map(|(x, values)| (x, mean_with_interval(&values))));
    let points = || {
        all.iter()
            .map(|(x, it)| (*x, it.map_or(f64::NAN, |it| it.value)))
    };
    let bars = all.iter().filter_map(|(x, it)| {
        Some(Layer::line(ink, (*it)?.interval?.map(|end| (*x, end))).sized(1.8))
    });
    bars.chain([
        Layer::line(ink, points()).sized(2.4).named(name),
        Layer::dots(ink, points()).sized(4.0),
    ])
    .collect()
}

impl PhaseStudy {
    /// Each outcome's figure and, for trials, first the heart's course; each with a name for its file.
    pub fn figures(&self, unit: Unit, spanish: bool) -> Vec<(String, String)> {
        let layout = self.layout(unit);
        let (people, titles) = (
            layout.people(),
            Vec::from_iter(layout.levels.iter().map(|it| it.title())),
        );
        let course = (unit == Unit::Trial)
            .then(|| self.course(&people, &titles, spanish))
            .flatten();
        let each = self
            .outcomes(unit)
            .into_iter()
            .map(|it| (it.clone(), across(&people, &titles, &it, spanish)));
        let look = Look {
            spanish,
            simulated: self.is_simulated(),
            ..Look::default()
        };
        let svg = |(name, figure): (String, Figure)| {
            let width = if titles.len() > MOST_NAMED / 2 {
                1.6 * SIZE.0
            } else {
                SIZE.0
            };
            (name, figure.svg((width, SIZE.1), look))
        };
        course
            .map(|it| ("heart_course".to_owned(), it))
            .into_iter()
            .chain(each)
            .map(svg)
            .collect()
    }

    /// The heart's change after the onset in each condition.
    fn course(&self, people: &[Person], titles: &[String], spanish: bool) -> Option<Figure> {
        let say = |english: &str, own: &str| if spanish { own } else { english }.to_owned();
        let bins = (self.design.measuring.trial_s / BIN_S).ceil() as usize;
        let values = |level, bin| {
            Vec::from_iter(
                people
                    .iter()
                    .filter_map(|it| it.value(level, &bin_column(bin))),
            )
        };
        let mut layers = vec![Layer::dashed(
            Ink::Muted,
            [(0.0, 0.0), (bins as f64 * BIN_S, 0.0)],
        )];
        let drawn = Vec::from_iter((0..titles.len()).filter(|&it| !values(it, 0).is_empty()));
        for (place, &level) in drawn
            .iter()
            .enumerate()
            .filter(|_| drawn.len() <= INKS.len())
        {
            let aside_s = 0.05 * (place as f64 - (drawn.len() - 1) as f64 / 2.0);
            let columns =
                (0..bins).map(|bin| ((bin as f64 + 0.5) * BIN_S + aside_s, values(level, bin)));
            layers.extend(means(INKS[place], &titles[level], columns));
        }
        (layers.len() > 1).then(|| Figure {
            title: say(
                "The heart after the stimulus",
                "El corazón tras el estímulo",
            ),
            note: say(
                "The mean of the people's means, with its 95 % interval",
                "Media de las medias de cada persona, con su intervalo del 95 %",
            ),
            x_label: say("Time from the onset (s)", "Tiempo desde el inicio (s)"),
            y_label: Term::heading("hr_change_mean_bpm", spanish),
            x: 0.0..bins as f64 * BIN_S,
            layers,
            ..Figure::default()
        })
    }
}

/// One measure across the levels: a line a person, and each group's mean.
fn across(people: &[Person], titles: &[String], measure: &str, spanish: bool) -> Figure {
    let levels = || 0..titles.len();
    let is_whole = |it: &&Person| levels().all(|level| it.value(level, measure).is_some());
    // Means of different people would show a change that nobody had.
    let whole = Vec::from_iter(people.iter().filter(is_whole));
    let is_paired = 2 * whole.len() >= people.len();
    let counted = if is_paired {
        whole
    } else {
        people.iter().collect()
    };
    let mut groups = distinct(counted.iter().map(|it| &it.group));
    groups.sort();
    let is_grouped = (2..=INKS.len()).contains(&groups.len());
    let place = |person: &Person| {
        groups
            .iter()
            .position(|it| is_grouped && is_same(it, &person.group))
    };
    let x = |level: usize, place: Option<usize>| {
        level as f64
            + 0.5
            + place.map_or(0.0, |it| {
                0.08 * (it as f64 - (groups.len() - 1) as f64 / 2.0)
            })
    };
    let mut layers = Vec::new();
    for person in people {
        let points = || {
            levels().map(|level| {
                (
                    x(level, place(person)),
                    person.value(level, measure).unwrap_or(f64::NAN),
                )
            })
        };
        let ink = place(person).map_or(Ink::Muted, |it| INKS[it]);
        layers.extend([
            Layer::thin(ink, points()).faded(0.35),
            Layer::dots(ink, points()).sized(2.0).faded(0.45),
        ]);
    }
    for group in if is_grouped {
        Vec::from_iter((0..groups.len()).map(Some))
    } else {
        vec![None]
    } {
        let members = Vec::from_iter(counted.iter().filter(|it| place(it) == group));
        let columns = levels().map(|level| {
            (
                x(level, group),
                members
                    .iter()
                    .filter_map(|it| it.value(level, measure))
                    .collect(),
            )
        });
        let name = group.map(|it| {
            format!(
                "{} (n = {})",
                Some(groups[it].as_str())
                    .filter(|it| !it.is_empty())
                    .unwrap_or("–"),
                members.len()
            )
        });
        layers.extend(means(
            INKS[group.unwrap_or(0)],
            &name.unwrap_or_default(),
            columns,
        ));
    }
    let count = counted.len();
    let note = match (is_paired, spanish) {
        _ if people.len() == 1 => String::new(),
        (true, false) => {
            format!("Each person, and the mean of the {count} with every value (95 % CI)")
        }
        (true, true) => {
            format!("Cada persona, y la media de las {count} con todos los valores (IC 95 %)")
        }
        (false, false) => "Each person, and the mean of those with each value (95 % CI)".into(),
        (false, true) => "Cada persona, y la media de quienes tienen cada valor (IC 95 %)".into(),
    };
    let step = if titles.len() > MOST_NAMED {
        titles.len().div_ceil(MOST_NAMED)
    } else {
        1
    };
    let names = levels().map(|it| {
        if it % step == 0 {
            titles[it].clone()
        } else {
            String::new()
        }
    });
    Figure {
        title: Term::of(measure).map_or(measure.into(), |it| it.name(spanish).into()),
        note,
        y_label: Term::heading(measure, spanish),
        x: 0.0..titles.len() as f64,
        x_ticks: Ticks::Names(names.collect()),
        layers,
        ..Figure::default()
    }
}
