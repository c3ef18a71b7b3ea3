//! A session's results by phase, and its recording.

use engine::{
    analysis::PhaseResult,
    session::protocol::{Emotion, Ending, Flag, PhaseRun, Session},
};
use leptos::{prelude::*, task::spawn_local};

use super::{state::SessionState, tallies, words};
use crate::{
    messages::{
        Failure,
        files::{Summarise, Summarised},
        library,
        live::Kept,
    },
    page::{
        state::{
            language::{clock, number, t, tr},
            live::use_live,
            runner::Runner,
            wording,
        },
        widgets::{
            align::AlignButton,
            kept::KeptNotice,
            layers::{phase_bands, window_points},
            plot::{Figure, Ink, Layer, Plot, Ticks},
            working::Working,
        },
    },
};

/// The recording is analysed each time this is shown, since its review may have changed it.
#[component]
pub(super) fn Outcome(state: SessionState) -> impl IntoView {
    let analysed = RwSignal::new(state.record.get_untracked());
    let simulated = use_live().state.read_untracked().simulated;
    let (runner, summarised) = (
        Runner::new(),
        RwSignal::new(None::<Result<Summarised, Failure>>),
    );
    // The other recorder's file with this session in it, once there is one.
    let aligned = RwSignal::new(None::<Kept>);
    let kept = Memo::new(move |_| aligned.get().or_else(|| state.recorder.kept.get()));
    let is_bare = move || kept.get().is_some_and(|it| it.summary.is_bare);
    let align = move || {
        let origin = kept.get().filter(|it| it.summary.can_align)?.origin;
        Some(view! {
            <AlignButton
                origin
                is_primary=is_bare()
                done=Callback::new(move |it| aligned.set(Some(it)))
            />
        })
    };
    let answers = move || {
        is_bare().then(|| {
            state
                .record
                .with(|it| (tallies::conditions(it), tallies::scores(it)))
        })
    };
    let analyse = move || {
        let origin = aligned
            .get()
            .map(|it| it.origin)
            .or_else(|| state.recorder.origin());
        let Some(origin) = origin.filter(|_| !is_bare()) else {
            return;
        };
        summarised.set(None);
        let (mut session, is_aligned) = (state.record.get_untracked(), aligned.get().is_some());
        spawn_local(async move {
            if is_aligned && let Ok(Some(journal)) = runner.ask(library::Read(origin.clone())).await
            {
                session = journal.session.map_or(session, |it| *it);
            }
            analysed.try_set(session.clone());
            summarised.try_set(Some(runner.ask(Summarise { origin, session }).await));
        });
    };
    Effect::new(analyse);
    let shown = move || {
        Some(match summarised.get()? {
            Ok(summarised) => results(analysed, summarised),
            Err(failure) => view! {
                <div class="notice error row spread" role="alert">
                    <span>{wording::failure(&failure)}</span>
                    <button on:click=move |_| analyse()>{t("Try again", "Reintentar")}</button>
                </div>
            }
            .into_any(),
        })
    };
    view! {
        {move || kept.get().map(|kept| view! { <KeptNotice kept /> })}
        <div class="row">
            <strong class="session-marker">
                {state.record.read_untracked().participant.clone()}
            </strong>
            <span class="badge" hidden=!simulated>
                {t("Simulated", "Simulado")}
            </span>
            {move || {
                Some(state.record.read().group.clone())
                    .filter(|it| !it.is_empty())
                    .map(|it| view! { <span class="badge">{it}</span> })
            }}
            {align}
        </div>
        <Working runner doing=Signal::derive(|| tr("Analysing…", "Analizando…").to_owned()) />
        {shown}
        {answers}
        <div class="row session-next">
            <button on:click=move |_| {
                state.start_afresh()
            }>{t("New session", "Nueva sesión")}</button>
        </div>
    }
}

fn results(
    session: RwSignal<Session>,
    Summarised {
        phases,
        curve,
        notes,
    }: Summarised,
) -> AnyView {
    let (has_curve, curve) = (!curve.is_empty(), StoredValue::new(curve));
    let figure = move |title: &str, layer: Layer| {
        let events = session.read().events();
        let end_s = events
            .last()
            .map_or(1.0, |event| event.onset_s + event.duration_s);
        let layers = phase_bands(&events).chain([layer]).collect();
        Figure {
            title: title.into(),
            x: 0.0..end_s,
            x_ticks: Ticks::Clock,
            layers,
            ..Figure::default()
        }
    };
    let stress = move || {
        let points = window_points(&curve.read_value(), |window| Ok(100.0 * window.stress()?));
        Figure {
            y: Some(0.0..100.0),
            ..figure(tr("Stress", "Estrés"), Layer::area(Ink::Accent, points))
        }
    };
    let heart = move || {
        let points = window_points(&curve.read_value(), |window| window.heart_rate_bpm);
        figure(
            tr("Heart rate (/min)", "Frecuencia cardíaca (/min)"),
            Layer::line(Ink::Stress, points),
        )
    };
    let note = |note| view! { <p class="notice warning">{move || wording::note(&note)}</p> };
    view! {
        {notes.into_iter().map(note).collect_view()}
        <Results session phases />
        <Show when=move || has_curve>
            <section class="card past">
                <Plot figure=Signal::derive(stress) />
                <Plot figure=Signal::derive(heart) />
            </section>
        </Show>
    }
    .into_any()
}

/// A card with one row a phase.
#[component]
pub(crate) fn Results(
    #[prop(into)] session: Signal<Session>,
    #[prop(into)] phases: Signal<Vec<PhaseResult>>,
) -> impl IntoView {
    let rows = move || {
        let (session, phases) = (session.read(), phases.read());
        let both = session.phases.iter().zip(phases.iter());
        both.map(|(run, result)| row(run, result)).collect_view()
    };
    let ending = move || {
        let words = match session.read().outcome() {
            Ending::Completed => return None,
            Ending::Incomplete => tr(
                "Incomplete: some stimuli did not reach the participant",
                "Incompleta: algunos estímulos no llegaron al participante",
            ),
            Ending::Stopped | Ending::Unfinished => tr("Stopped early", "Detenida antes de tiempo"),
        };
        Some(view! { <span class="badge warning">{words}</span> })
    };
    let headings = [
        t("Length", "Duración"),
        t("Gauge", "Indicador"),
        t("Heart /min", "Corazón /min"),
        t("RMSSD ms", "RMSSD ms"),
        t("Breaths /min", "Resp. /min"),
        t("Coherence", "Coherencia"),
        t("Windows", "Ventanas"),
        t("Rating 0–10", "Valoración 0–10"),
    ];
    view! {
        <section class="card">
            <div class="row">
                <h2>{t("Results by phase", "Resultados por fase")}</h2>
                {ending}
            </div>
            <div class="scroll" tabindex="0">
                <table class="session-results">
                    <thead>
                        <tr>
                            <th>{t("Phase", "Fase")}</th>
                            {headings.map(|heading| view! { <th class="number">{heading}</th> })}
                            <th>{t("Felt and answered", "Emociones y respuestas")}</th>
                            <th>{t("Onset", "Inicio")}</th>
                        </tr>
                    </thead>
                    <tbody>{rows}</tbody>
                </table>
            </div>
            <p class="muted small">
                {t(
                    "Means of the analysis windows that start with a phase and lie within it, as in the archive; a dash means that most had no value.",
                    "Medias de las ventanas de análisis que empiezan con una fase y caen dentro de ella, como en el archivo; un guion indica que la mayoría no tenía valor.",
                )}
            </p>
        </section>
        {move || session.with(|it| (tallies::conditions(it), tallies::scores(it)))}
    }
}

fn row(run: &PhaseRun, result: &PhaseResult) -> AnyView {
    let span = run.span_s();
    let numbers = [
        (result.stress.map(|stress| 100.0 * stress), 0),
        (result.heart_rate_bpm, 1),
        (result.rmssd_ms, 0),
        (result.breathing_rate_bpm, 1),
        (result.coherence, 2),
        (Some(result.windows as f64), 0),
        (
            run.rating
                .as_ref()
                .and_then(|rating| rating.stress)
                .map(f64::from),
            0,
        ),
    ];
    let cell = |(value, decimals): (Option<f64>, usize)| view! { <td class="number">{number(value.unwrap_or(f64::NAN), decimals)}</td> };
    let delay = run.onset.shown_s.map(|shown_s| {
        format!(
            "{} ms ",
            number(1000.0 * (shown_s - run.onset.planned_s), 0)
        )
    });
    let items_with = |(flag, words): (Flag, &str)| {
        let count = (run.items.iter())
            .filter(|item| item.onset.flags.contains(&flag))
            .count();
        (count > 0).then(|| format!("{count}/{} {words}", run.items.len()))
    };
    let off_time = [
        (Flag::Early, tr("early", "con adelanto")),
        (Flag::Late, tr("late", "con retraso")),
    ];
    let never_shown = (run.is_rated() && run.onset.shown_s.is_none())
        .then(|| tr("never shown", "nunca se mostró").to_owned());
    let flags = run
        .onset
        .flags
        .iter()
        .map(|&flag| words::flag(flag).to_owned())
        .chain(never_shown)
        .chain(off_time.into_iter().filter_map(items_with));
    view! {
        <tr data-state=run.phase.state.label()>
            <th>
                {words::phase(&run.phase)}
                <span class="muted small">{words::stimulus(&run.phase.stimulus)}</span>
            </th>
            <td class="number">{clock((span.end - span.start).round())}</td>
            {numbers.map(cell)}
            <td>{reported(run, result)}</td>
            <td>
                {delay}
                {flags
                    .map(|flag| view! { <span class="badge warning">{flag}</span> })
                    .collect_view()}
            </td>
        </tr>
    }
    .into_any()
}

/// The emotions that the participant named, and how they did at a task.
fn reported(run: &PhaseRun, result: &PhaseResult) -> String {
    let emotions = run.rating.iter().flat_map(|rating| {
        rating.emotions.iter().map(|&emotion| match emotion {
            Emotion::Other if !rating.other.is_empty() => rating.other.clone(),
            _ => words::emotion(emotion).to_owned(),
        })
    });
    let right = result.accuracy.map(|share| {
        format!(
            "{} % {} {}",
            number(100.0 * share, 0),
            tr("right of", "de aciertos en"),
            run.answers.len()
        )
    });
    let reaction = result
        .reaction_ms
        .map(|reaction_ms| format!("{} ms", number(reaction_ms, 0)));
    let ratings = run
        .ratings
        .iter()
        .map(|it| format!("{} {}", it.name, it.value));
    ratings
        .chain(emotions)
        .chain(right)
        .chain(reaction)
        .collect::<Vec<_>>()
        .join(" · ")
}
