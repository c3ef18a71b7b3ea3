//! A drive as tables.

use formats::{Cell, Channel};

use super::{INTERVAL_S, Levels, Log, Row};
use crate::core::{Reason, Table, significant};

/// What an index needs is said of LF, the band that needs most.
fn problem(reason: Reason) -> String {
    match reason {
        Reason::Needs(need) => format!("LF {need}"),
        other => other.to_string(),
    }
}

fn colour(is_red: bool) -> &'static str {
    if is_red { "red" } else { "green" }
}

impl Log {
    /// The rows, and then the settings.
    pub fn tables(&self) -> [Table; 2] {
        let cells = |row| self.cells(row).into_iter().map(|(_, cell)| cell).collect();
        let columns = self
            .rows
            .first()
            .map(|row| self.cells(row))
            .unwrap_or_default();
        let columns: Vec<String> = columns.into_iter().map(|(name, _)| name).collect();
        let label = |channel: &Option<Channel>| channel.as_ref().map(|it| it.label.as_str()).into();
        let settings: [(&str, Cell); 11] = [
            ("sosiego_version", env!("CARGO_PKG_VERSION").into()),
            ("simulated", usize::from(self.simulated).into()),
            ("interval_s", INTERVAL_S.into()),
            ("spectrum_window_s", self.window_s.into()),
            ("heart_channel", self.heart.clone().into()),
            ("breathing_channel", self.breathing.clone().into()),
            ("emg_channel", label(&self.fitted.emg)),
            ("skin_channel", label(&self.fitted.skin)),
            ("motion_channels", self.fitted.motion.join("; ").into()),
            ("lamp", "red when HF exceeds half of LF + HF: a published rule of thumb that nobody should drive by".into()),
            ("relative_lamp", "red when HF over LF is more than twice this driver's in the first five minutes: our own rule, untested on sleepy drivers".into()),
        ];
        [
            Table::new("fatigue", &columns, self.rows.iter().map(cells)),
            Table::new(
                "settings",
                &["setting", "value"],
                settings.map(|(name, cell)| vec![name.into(), cell]),
            ),
        ]
    }

    fn cells(&self, row: &Row) -> Vec<(String, Cell)> {
        let spectrum = row.spectrum.ok();
        let doubts: Vec<String> = row.doubts.iter().map(ToString::to_string).collect();
        let words: [(&str, Cell); 5] = [
            ("start_s", row.span.start_s.into()),
            ("end_s", row.span.end_s.into()),
            ("lamp", spectrum.map(|it| colour(it.is_red())).into()),
            ("problem", row.spectrum.err().map(problem).into()),
            ("doubt", doubts.join("; ").into()),
        ];
        let numbers = [
            ("mean_rr_ms", row.rr_ms.map(|it| it.mean)),
            ("heart_rate_bpm", row.heart_rate_bpm()),
            ("sdnn_ms", row.rr_ms.map(|it| it.sd)),
            ("spectrum_s", spectrum.map(|it| it.window_s)),
            ("vlf_ms2", spectrum.and_then(|it| it.vlf_ms2)),
            ("lf_ms2", spectrum.map(|it| it.lf_ms2)),
            ("hf_ms2", spectrum.map(|it| it.hf_ms2)),
            ("lf_hf", spectrum.map(|it| it.lf_ms2 / it.hf_ms2)),
            ("lf_nu", spectrum.map(|it| 100.0 - it.hf_nu())),
            ("hf_nu", spectrum.map(|it| it.hf_nu())),
            ("lf_factor", row.shift.map(|it| it.lf_factor)),
            ("hf_factor", row.shift.map(|it| it.hf_factor)),
            (
                "lf_change_percent",
                row.shift.map(|it| 100.0 - it.hf_percent()),
            ),
            ("hf_change_percent", row.shift.map(|it| it.hf_percent())),
            ("breathing_rate_bpm", row.breathing_rate_bpm),
            ("acceleration_g", row.acceleration_g),
            ("rotation_deg_s", row.rotation_deg_s),
            ("moving_s", row.moving_s.map(|count| count as f64)),
        ];
        let last = [
            ("spectrum", spectrum.map(|it| it.method.key()).into()),
            ("simulated", usize::from(self.simulated).into()),
        ];
        let relative = [
            ("relative_lamp", row.is_red_for_driver().map(colour).into()),
            ("hf_lf_over_start", significant(row.over_start)),
        ];
        let owned = |(name, cell): (&str, Cell)| (name.to_owned(), cell);
        let first = words
            .into_iter()
            .chain(numbers.map(|(name, value)| (name, significant(value))));
        first
            .map(owned)
            .chain(levels("emg", row.emg, self.fitted.emg.as_ref()))
            .chain(levels("skin", row.skin, self.fitted.skin.as_ref()))
            .chain(last.map(owned))
            .chain(relative.map(owned))
            .collect()
    }
}

fn levels(
    name: &str,
    Levels { recent, drive }: Levels,
    channel: Option<&Channel>,
) -> [(String, Cell); 5] {
    [
        ("mean", significant(recent.map(|it| it.mean))),
        ("sd", significant(recent.map(|it| it.sd))),
        ("drive_mean", significant(drive.map(|it| it.mean))),
        ("drive_sd", significant(drive.map(|it| it.sd))),
        ("unit", channel.map(|it| it.unit.as_str()).into()),
    ]
    .map(|(ending, cell)| (format!("{name}_{ending}"), cell))
}
