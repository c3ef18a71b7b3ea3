//! What every source's samples pass through: the recorder first, then the monitor.

use devices::Link;
use engine::{
    analysis::{self, Output, Work},
    core::{Baseline, BaselineChoice, Settings, Span},
    live::Monitor,
    methods::fatigue::{Row, Watch},
    models::{Model, Slot},
    session::store::Entry,
};
use formats::{Block, Channel, Header};
use js_sys::Float32Array;

use super::{recording::Recording, tell};
use crate::{
    choices,
    library::{Opened, Recorder},
    messages::{
        Failure, Js, encode,
        live::{InForce, KEPT_S, News, Snapshot, TakenBaseline, Trace, Update, kept_s},
    },
};

#[derive(Default)]
pub(super) struct Pipeline {
    monitor: Option<Monitor>,
    fatigue: Option<Watch>,
    fatigue_rows: Vec<Row>,
    channels: Vec<Channel>,
    output: Output,
    recording: Option<Recording>,
    /// The user's window length and models, which outlast a source.
    chosen: Work,
    /// The same, or a replayed or resumed recording's own.
    in_force: Work,
    /// The baseline that the page was last told of.
    baseline: Option<Baseline>,
    /// The one to go on with, once the source has said what it sends.
    earlier_baseline: Option<TakenBaseline>,
    /// Whether the page shows a pacer, which outlasts a source.
    paced: bool,
    watch_detail: bool,
    detail_due: bool,
    rewound: bool,
}

impl Pipeline {
    pub(super) fn new(chosen: Work) -> Self {
        let mut pipeline = Self {
            chosen,
            ..Self::default()
        };
        pipeline.end();
        pipeline
    }

    /// Turns a recording's settings into a screen's, with the window length in force.
    pub(super) fn adjust(&self, settings: &mut Settings) {
        let live = Settings::live();
        (settings.hop_s, settings.traces, settings.features) =
            (live.hop_s, live.traces, live.features);
        settings.window_s = self.in_force.settings.window_s;
    }

    /// Starts again from the first sample of a recording with this header, with a new monitor for it.
    pub(super) fn begin(&mut self, header: &Header, mut monitor: Monitor) {
        monitor.set_models(self.in_force.all_models());
        (self.fatigue, self.fatigue_rows) = (Some(Watch::new(header, &monitor)), Vec::new());
        self.monitor = Some(monitor);
        (self.channels, self.output, self.rewound) =
            (header.channels.clone(), Output::default(), true);
    }

    pub(super) fn begin_live(&mut self, channels: Vec<Channel>) -> Result<(), Failure> {
        let mut settings = Settings::default();
        self.adjust(&mut settings);
        let serves = |it: &TakenBaseline| it.channels == channels && it.baseline.unrest().is_none();
        if let Some(earlier) = self.earlier_baseline.take().filter(serves) {
            settings.baseline = BaselineChoice::Given(earlier.baseline);
        }
        let header = Header::new(channels, 0.0);
        let mut monitor = Monitor::for_header(&header, settings, Default::default())?;
        monitor.set_paced(self.paced);
        self.begin(&header, monitor);
        Ok(())
    }

    pub(super) fn go_on_with(&mut self, baseline: Option<TakenBaseline>) {
        self.earlier_baseline = baseline;
    }

    pub(super) fn end(&mut self) {
        (self.fatigue, self.baseline, self.earlier_baseline) = (None, None, None);
        (self.monitor, self.channels, self.output) = (None, Vec::new(), Output::default());
        self.put_in_force(self.chosen.clone());
    }

    /// Puts the window length and the models of `work` behind the gauge, and tells the page.
    pub(super) fn put_in_force(&mut self, work: Work) {
        let (models, window_s) = (work.all_models(), work.settings.window_s);
        tell(News::InForce(InForce {
            window_s,
            cards: models.cards(),
            work: Js(encode(&work)),
            own: work.models.iter().map(|&(slot, _)| slot).collect(),
        }));
        if let Some(monitor) = &mut self.monitor {
            monitor.set_models(models);
            if monitor.settings().window_s != window_s
                && let Err(error) = monitor.set_window(window_s)
            {
                tell(News::Refused(error.into()));
            }
        }
        self.in_force = work;
        self.store_with_recording();
    }

    fn store_with_recording(&mut self) {
        if let Some(recording) = &mut self.recording {
            recording.change_work(|work| {
                choices::set_window(work, self.in_force.settings.window_s);
                work.models.clone_from(&self.in_force.models);
            });
        }
    }

    fn choose(&mut self, change: impl Fn(&mut Work)) {
        let mut work = self.in_force.clone();
        change(&mut work);
        change(&mut self.chosen);
        self.put_in_force(work);
        let chosen = self.chosen.clone();
        wasm_bindgen_futures::spawn_local(async move {
            if let Err(failure) = choices::save(&chosen).await {
                tell(News::ChoicesUnstored(failure));
            }
        });
    }

    pub(super) fn monitor(&mut self) -> Option<&mut Monitor> {
        self.monitor.as_mut()
    }

    pub(super) fn push(&mut self, block: &Block) {
        self.recording
            .iter_mut()
            .for_each(|recording| recording.push(block));
        self.monitor
            .iter_mut()
            .for_each(|monitor| monitor.push(block, &mut self.output));
        self.watch_fatigue(block);
    }

    pub(super) fn finish(&mut self) {
        self.monitor
            .iter_mut()
            .for_each(|monitor| monitor.finish(&mut self.output));
        self.watch_fatigue(&Block {
            samples: vec![Vec::new(); self.channels.len()],
            beats_s: Vec::new(),
        });
    }

    fn watch_fatigue(&mut self, block: &Block) {
        if let Some((watch, monitor)) = self.fatigue.as_mut().zip(self.monitor.as_ref()) {
            self.fatigue_rows.extend(watch.push(block, monitor));
        }
    }

    /// Takes all that a link has received.
    pub(super) fn drain(&mut self, link: &mut Link) -> Result<(), Failure> {
        while let Some(output) = link.next_output() {
            if let (devices::Output::Event(event), Some(monitor)) = (&output, &mut self.monitor) {
                monitor.note(event);
            }
            match (output, &mut self.recording) {
                (devices::Output::Channels(channels), _) => self.begin_live(channels)?,
                (devices::Output::Block(block), _) => self.push(&block),
                (other, Some(recording)) => recording.note_output(other),
                _ => {}
            }
        }
        self.keep_up(Some(link));
        Ok(())
    }

    pub(super) fn keep_up(&mut self, link: Option<&Link>) {
        self.recording
            .iter_mut()
            .for_each(|recording| recording.keep_up(link));
    }

    pub(super) fn record(&mut self, recorder: Recorder) {
        let start_s = self
            .monitor
            .as_ref()
            .map_or(0.0, |monitor| monitor.status().time_s);
        self.recording = Some(Recording::new(recorder, start_s));
        self.store_with_recording();
    }

    pub(super) fn attach(&mut self, files: Opened) {
        if let Some(recording) = &mut self.recording {
            recording.attach(files);
        }
    }

    pub(super) fn resume(&mut self, recording: Recording) {
        self.put_in_force(recording.work());
        self.recording = Some(recording);
    }

    pub(super) fn note(&mut self, entry: Entry) {
        if let Some(recording) = &mut self.recording {
            recording.note(entry);
        }
    }

    pub(super) fn is_recording(&self) -> bool {
        self.recording.is_some()
    }

    pub(super) fn take_recording(&mut self) -> Option<Recording> {
        self.recording.take()
    }

    pub(super) fn set_window(&mut self, window_s: f64) -> Result<(), Failure> {
        let mut settings = Settings::default();
        settings.window_s = window_s;
        settings.check()?;
        self.choose(|work| choices::set_window(work, window_s));
        Ok(())
    }

    pub(super) fn set_baseline(&mut self, span: Option<Span>) -> Result<(), Failure> {
        match (self.monitor(), span) {
            (Some(monitor), Some(span)) => monitor.set_baseline(span)?,
            (Some(monitor), None) => monitor.restart_baseline(),
            (None, _) => {}
        }
        Ok(())
    }

    pub(super) fn set_paced(&mut self, paced: bool) {
        self.paced = paced;
        self.monitor.iter_mut().for_each(|it| it.set_paced(paced));
    }

    pub(super) fn set_model(&mut self, model: Option<(Slot, Box<Model>)>) {
        self.choose(|work| match model.clone() {
            Some((slot, model)) => work.set_model(slot, *model),
            None => work.models.clear(),
        });
    }

    pub(super) fn watch_detail(&mut self, watch: bool) {
        (self.watch_detail, self.detail_due) = (watch, watch);
    }

    pub(super) fn snapshot(&self) -> Snapshot {
        Snapshot {
            monitor: self.monitor.as_ref().map(Monitor::status),
            baseline_is_given: (self.monitor.as_ref())
                .is_some_and(|it| matches!(it.settings().baseline, BaselineChoice::Given(_))),
            notes: self
                .monitor
                .iter()
                .flat_map(|it| it.notes().to_vec())
                .collect(),
            channels: self.channels.clone(),
            fatigue: self
                .fatigue
                .as_ref()
                .map(|watch| (watch.fitted(), watch.moment())),
            recording: self.recording.as_ref().map(Recording::state),
            ..Snapshot::default()
        }
    }

    /// Tells the page of a new baseline, and stores with the recording one that the user asked for.
    fn follow_baseline(&mut self, run: u32) {
        let Some(monitor) =
            (self.monitor.as_ref()).filter(|it| it.baseline() != self.baseline.as_ref())
        else {
            return;
        };
        self.baseline = monitor.baseline().cloned();
        if let Some((recording, baseline)) = self.recording.as_mut().zip(monitor.baseline())
            && monitor.settings().baseline == BaselineChoice::FirstGoodMinute
        {
            recording.set_baseline(baseline.span());
        }
        let baseline = self.baseline.clone().map(|baseline| TakenBaseline {
            channels: self.channels.clone(),
            baseline,
        });
        tell(News::Baseline { run, baseline });
    }

    /// What has happened since the last call.
    pub(super) fn update(&mut self, run: u32, state: Snapshot) -> Update {
        self.follow_baseline(run);
        let time_s = state.monitor.as_ref().map_or(0.0, |status| status.time_s);
        let from_s = time_s - KEPT_S;
        let Output {
            traces,
            beats,
            quality,
            windows,
            ..
        } = &self.output;
        let detail_due =
            std::mem::take(&mut self.detail_due) || (self.watch_detail && !windows.is_empty());
        let update = Update {
            run,
            rewound: std::mem::take(&mut self.rewound),
            traces: traces
                .iter()
                .filter(|trace| !trace.samples.is_empty())
                .map(shown_part)
                .collect(),
            beats_s: beats
                .iter()
                .map(|beat| beat.time_s)
                .filter(|&time_s| time_s > from_s)
                .collect(),
            quality: quality
                .iter()
                .filter(|verdict| verdict.second as f64 > from_s)
                .copied()
                .collect(),
            windows: windows.clone(),
            fatigue: std::mem::take(&mut self.fatigue_rows),
            detail: self
                .monitor
                .as_ref()
                .filter(|_| detail_due)
                .and_then(Monitor::detail),
            state,
        };
        self.output.clear();
        update
    }
}

fn shown_part(trace: &analysis::Trace) -> Trace {
    let skipped = trace
        .samples
        .len()
        .saturating_sub((kept_s(trace.kind) * trace.rate_hz) as usize);
    Trace {
        kind: trace.kind,
        rate_hz: trace.rate_hz,
        end_s: (trace.first + trace.samples.len() as u64) as f64 / trace.rate_hz,
        samples: Js(Float32Array::from(&trace.samples[skipped..])),
    }
}
