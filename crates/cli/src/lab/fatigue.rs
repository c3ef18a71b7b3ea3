//! `fatigue`.

use anyhow::{Context, ensure};
use engine::fatigue::{Drive, INTERVAL_S, Inputs, USUAL_WINDOW_S, WINDOWS_S};
use formats::Join;

use super::{Common, warn};
use crate::channels::look_up;

#[derive(clap::Args)]
#[command(after_help = "\
Several files, one a sensor, are aligned by their clocks. The lamp is red when HF exceeds half of \
LF + HF: a published rule of thumb that nobody should drive by.")]
pub(crate) struct Fatigue {
    #[command(flatten)]
    common: Common,
    /// The EMG, by label or by index from 0; or "none"
    #[arg(long, value_name = "C")]
    emg: Option<String>,
    /// The seconds that each row's spectrum looks back, 120 to 600. VLF needs 300
    #[arg(long, value_name = "S", default_value_t = USUAL_WINDOW_S, value_parser = window)]
    window: f64,
}

fn window(text: &str) -> Result<f64, String> {
    let seconds = text
        .parse()
        .ok()
        .filter(|seconds| WINDOWS_S.contains(seconds));
    seconds.ok_or_else(|| {
        format!(
            "expected {} to {} seconds, since fewer cannot resolve LF",
            WINDOWS_S.start(),
            WINDOWS_S.end()
        )
    })
}

impl Fatigue {
    pub(super) fn run(self) -> anyhow::Result<()> {
        let (common, name) = (&self.common, self.common.name());
        let (recording, journal) = common.open(Join::ByClock)?;
        let header = &recording.header;
        let mut inputs = Inputs::default();
        inputs.sources = common.channels.sources(header)?;
        (inputs.emg, inputs.skin) = (look_up(header, &self.emg)?, common.channels.skin(header)?);
        let mut drive =
            Drive::read(&recording, &inputs, &mut |_| {}).with_context(|| name.clone())?;
        let log = drive.log(common.edits(journal)?, self.window);
        ensure!(
            !log.rows.is_empty(),
            "{name}: it lasts {:.1} s, less than one interval of {INTERVAL_S} s",
            header.duration_s
        );
        ensure!(
            log.heart.is_some() || log.fitted.emg.is_some() || log.fitted.skin.is_some(),
            "{name}: no channel is labelled as an ECG, an EMG or the skin; name one with --ecg, --emg or --eda: {}",
            crate::input::listing(header)
        );
        if let Some(doubt) = drive.review().findings().doubtful_rate {
            warn(format!("{doubt} (--rate)"));
        }
        if !log.fitted.unread_motion.is_empty() {
            warn(format!(
                "movement is not read from {}: it needs g, m/s², deg/s or rad/s, at 4 Hz or more",
                log.fitted.unread_motion.join(", ")
            ));
        }
        eprintln!(
            "note: the lamp is a published rule of thumb that nobody should drive by; each spectrum is of the last {} s",
            log.window_s
        );
        let tables = log.tables();
        common.finish(&tables, &tables[0])
    }
}
