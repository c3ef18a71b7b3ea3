//! The tab in which phases are made and named, with each one's results.

use engine::{
    core::{Phase, Span},
    methods::phases::{Design, Sheet},
};
use leptos::prelude::*;
use web_sys::HtmlInputElement;

use super::lanes;
use crate::{
    messages::{
        phases::{Data, File, Show},
        review::Chart,
    },
    page::{
        screens::review::{
            latest::Latest,
            state::Review,
            zoom::{self, ZoomBar},
        },
        state::{
            language::{clock, is_spanish, t, tr},
            notices,
        },
        widgets::{
            phases,
            plot::{Action, Figure, Ink, Layer, Plot, Pointer},
        },
    },
};

/// A shorter drag, as a share of the view, is a click.
const LEAST_DRAG: f64 = 0.005;

pub(in super::super) fn panel(review: Review) -> AnyView {
    let (charted, dragged) = (
        Latest::new(review, move || Chart(review.subject(), None)),
        RwSignal::new(None),
    );
    let pointer = by_pointer(review, dragged);
    let lane = move |figure: Signal<Figure>| {
        let figure = Signal::derive(move || {
            let mut figure = figure.get();
            figure.layers.extend(
                dragged
                    .get()
                    .map(|[a, b]: [f64; 2]| Layer::band(Ink::Calm, a.min(b)..a.max(b))),
            );
            figure
        });
        view! { <Plot figure on_pointer=pointer /> }
    };
    let channel = Memo::new(move |_| review.channels.with(|it| it.first().copied()));
    let count = Memo::new(move |_| review.setting(|it| it.phases.len()));
    view! {
        <section class="card timeline marking">
            <ZoomBar review />
            <div class="lanes">
                {lane(Signal::derive(move || lanes::heart_rate(review, charted.answer, true)))}
                {move || {
                    channel
                        .get()
                        .map(|it| lane(
                            Signal::derive(move || lanes::signal(review, charted.answer, it)),
                        ))
                }}
            </div>
            <p class="muted small">
                {t(
                    "Drag over a stretch to make it a phase, or add one and type its times, in seconds or as mm:ss.",
                    "Arrastra sobre un tramo para convertirlo en fase, o añade una y escribe sus tiempos, en segundos o como mm:ss.",
                )}
            </p>
            <For
                each=move || 0..count.get()
                key=|place| *place
                children=move |place| row(review, place)
            />
            <div class="row">
                <button on:click=move |_| add(
                    review,
                    review.in_view(),
                )>{t("Add a phase", "Añadir una fase")}</button>
            </div>
        </section>
        {results(review)}
    }
    .into_any()
}

fn by_pointer(review: Review, dragged: RwSignal<Option<[f64; 2]>>) -> Callback<Pointer> {
    let moving = zoom::by_pointer(review);
    Callback::new(move |pointer: Pointer| {
        let width_s = untrack(|| review.in_view()).length_s();
        // To the second, unless the view is close enough to mean tenths.
        let steps = if width_s > 60.0 { 1.0 } else { 10.0 };
        let time_s = ((pointer.at.0 * steps).round() / steps).clamp(0.0, review.duration_s);
        match (pointer.action, dragged.get_untracked()) {
            (Action::Down, _) => dragged.set(Some([time_s; 2])),
            (Action::Drag, Some([from_s, _])) => dragged.set(Some([from_s, time_s])),
            (Action::Up, Some([from_s, _])) => {
                dragged.set(None);
                if (time_s - from_s).abs() > LEAST_DRAG * width_s {
                    add(review, Span::new(from_s.min(time_s), from_s.max(time_s)));
                }
            }
            (Action::Drag | Action::Up, None) => {}
            (Action::Zoom(_) | Action::Pan(_), _) => moving.run(pointer),
        }
    })
}

fn add(review: Review, span: Span) {
    review.change(|work| {
        let all = &mut work.settings.phases;
        let mut names = (1..).map(|number| format!("{} {number}", untrack(|| tr("phase", "fase"))));
        let name = names.find(|name| all.iter().all(|it| it.label != *name));
        all.push(Phase::new(&name.unwrap_or_default(), span));
    });
}

/// Seconds, `mm:ss` or `h:mm:ss`.
fn seconds(typed: &str) -> Option<f64> {
    let parts = typed.trim().replace(',', ".");
    let mut parts = parts.split(':').map(|it| {
        it.parse::<f64>()
            .ok()
            .filter(|it| it.is_finite() && it.is_sign_positive())
    });
    let first = parts.next()??;
    parts.try_fold(first, |sum, part| {
        Some(60.0 * sum + part.filter(|&it| it < 60.0)?)
    })
}

fn row(review: Review, place: usize) -> AnyView {
    let phase = Memo::new(move |_| review.setting(|it| it.phases.get(place).cloned()));
    let field = move |name: [&'static str; 2],
                      read: fn(Phase) -> String,
                      write: fn(&mut Phase, &str) -> Option<()>| {
        let shown = Memo::new(move |_| phase.get().map(read).unwrap_or_default());
        let change = move |event| {
            let input: HtmlInputElement = event_target(&event);
            let changed = phase
                .get_untracked()
                .and_then(|mut it| write(&mut it, &input.value()).map(|()| it));
            match changed.filter(|it| it.span.end_s <= review.duration_s) {
                Some(changed) => review.change(|it| it.settings.phases[place] = changed),
                None => notices::show("error", move || {
                    let end = clock(review.duration_s.floor());
                    tr(
                        format!(
                            "Type a time from 0 to {end}, in seconds or as mm:ss. It stays as it was."
                        ),
                        format!(
                            "Escribe un tiempo entre 0 y {end}, en segundos o como mm:ss. Queda como estaba."
                        ),
                    )
                }),
            }
            input.set_value(&shown.get_untracked());
        };
        view! {
            <label class="field">
                <span>{t(name[0], name[1])}</span>
                <input type="text" prop:value=shown on:change=change />
            </label>
        }
    };
    let name = field(
        ["Name", "Nombre"],
        |it| it.label,
        |it, typed| {
            it.label = typed.trim().into();
            Some(())
        },
    );
    let start = field(
        ["Start (s)", "Inicio (s)"],
        |it| written(it.span.start_s),
        |it, typed| {
            // A start beyond the end takes the end along, so that times can be typed in their order.
            let start_s = seconds(typed)?;
            it.span = Span::new(
                start_s,
                if start_s < it.span.end_s {
                    it.span.end_s
                } else {
                    start_s + 1.0
                },
            );
            Some(())
        },
    );
    let end = field(
        ["End (s)", "Fin (s)"],
        |it| written(it.span.end_s),
        |it, typed| seconds(typed).map(|end_s| it.span.end_s = end_s),
    );
    view! {
        <div class="row fields made" role="group" aria-label=move || phase.get().map(|it| it.label)>
            {name}
            {start}
            {end}
            <button
                class="quiet"
                on:click=move |_| review.change(|it| drop(it.settings.phases.remove(place)))
            >
                {t("Remove", "Quitar")}
            </button>
        </div>
    }
    .into_any()
}

fn written(time_s: f64) -> String {
    ((1000.0 * time_s).round() / 1000.0)
        .to_string()
        .replace('.', tr(".", ","))
}

fn results(review: Review) -> AnyView {
    let question = move || Show {
        data: Data::Reviewed(
            review.subject().into(),
            review.title.get_value(),
            review.loaded.with_value(|it| it.session.clone()),
        ),
        design: Design::default(),
        change: false,
        spanish: is_spanish(),
    };
    let shown = Latest::new(review, question);
    let saver = phases::Saver {
        runner: review.analyser,
        question: Callback::new(move |()| {
            Some((formats::stem(&review.title.get_value()).into(), question()))
        }),
    };
    let body = shown.show(|shown| {
        let [of_phases, of_trials] = &shown.parts;
        let has_several = of_phases.levels.len() > 1;
        view! {
            {shown.triage.iter().flat_map(|it| &it.failure).map(phases::failure).collect_view()}
            {phases::preview(of_phases)}
            {has_several.then(|| phases::figures(of_phases))}
            {(!of_trials.levels.is_empty())
                .then(|| (phases::preview(of_trials), phases::figures(of_trials)))}
        }
        .into_any()
    });
    let has_trials = shown.part(|it| !it.parts[1].levels.is_empty());
    view! {
        <section class="card phases">
            <div class="row spread">
                <h2>{t("Each phase", "Cada fase")}</h2>
                <div class="row">
                    {saver.button(File::Csv(Sheet::Phases), ["Phases as CSV", "Fases en CSV"])}
                    {move || {
                        has_trials
                            .get()
                            .then(|| {
                                saver
                                    .button(
                                        File::Csv(Sheet::Trials),
                                        ["Trials as CSV", "Ensayos en CSV"],
                                    )
                            })
                    }}
                    {saver.button(File::Report, ["Report of the phases", "Informe de las fases"])}
                </div>
            </div>
            {body}
        </section>
    }
    .into_any()
}
