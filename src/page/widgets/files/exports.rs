//! Downloads of a recording: its archive, its signals and its results.

use engine::{analysis::Work, session::Contents};
use formats::Output;
use leptos::{prelude::*, task::spawn_local};

use crate::{
    browser::download,
    messages::{
        Failure, Origin,
        files::{Export, Product, Remark},
    },
    page::{
        state::{
            language::{is_spanish, t, tr},
            notices,
            runner::Runner,
            wording,
        },
        widgets::{icon::Icon, working::Working},
    },
};

/// A recording under review: the runner that holds its analysis and shows its own progress, and the
/// work in force.
pub(crate) type Reviewed = (Runner, Signal<Work>);

/// Writes files from one recording.
#[derive(Clone, Copy)]
struct Exporter {
    runner: Runner,
    origin: StoredValue<Origin, LocalStorage>,
    title: StoredValue<String>,
    work: Option<Signal<Work>>,
    is_writing: RwSignal<bool>,
}

impl Exporter {
    fn new(origin: Origin, title: String, reviewed: Option<Reviewed>) -> Self {
        Self {
            runner: reviewed.map_or_else(Runner::new, |it| it.0),
            origin: StoredValue::new_local(origin),
            title: StoredValue::new(title),
            work: reviewed.map(|it| it.1),
            is_writing: RwSignal::new(false),
        }
    }

    /// Downloads `product` under the recording's title, followed by `ending`.
    fn download(self, product: Product, ending: &str) {
        let title = self.title.get_value();
        let stem = formats::stem(&title);
        let name = format!("{}{ending}", if stem.is_empty() { "sosiego" } else { stem });
        let job = Export {
            origin: self.origin.get_value(),
            work: self.work.map(|work| work.get_untracked()),
            product,
        };
        self.is_writing.set(true);
        notices::clear();
        spawn_local(async move {
            let written = self.runner.ask(job).await;
            self.is_writing.try_set(false);
            let written = match written {
                Ok(written) => written,
                Err(failure) => return notices::failed(failure),
            };
            download::blob(&name, &written.file.0);
            let remarks = written.remarks;
            if !remarks.is_empty() {
                notices::show("warning", move || {
                    let words = Vec::from_iter(remarks.iter().map(remark));
                    format!("{name}: {}", words.join(" "))
                });
            }
        });
    }

    fn archive(self, with_title: bool) {
        let title = if with_title {
            self.title.get_value()
        } else {
            String::new()
        };
        self.download(
            Product::Archive {
                title,
                spanish: untrack(is_spanish),
            },
            ".zip",
        );
    }
}

fn remark(remark: &Remark) -> String {
    match remark {
        Remark::Signals(warning) => wording::file_warning(warning),
        Remark::Analysis(note) => wording::note(note),
        Remark::NoResults(why) => format!(
            "{} {}",
            tr(
                "It holds the signals and your work, but no results.",
                "Contiene las señales y tu trabajo, pero ningún resultado.",
            ),
            wording::failure(&Failure::Setup(why.clone())),
        ),
        Remark::NoWindows => tr(
            "It has no windows: the recording is shorter than one.",
            "No tiene ventanas: el registro dura menos que una.",
        )
        .into(),
        Remark::NoBeats => tr(
            "It has no beats: none were found.",
            "No tiene latidos: no se encontró ninguno.",
        )
        .into(),
        Remark::NoBreaths => tr(
            "It has no breaths: none were found.",
            "No tiene respiraciones: no se encontró ninguna.",
        )
        .into(),
    }
}

/// Downloads the session archive. The title names the zip and stays out of its content.
#[component]
pub(crate) fn DownloadArchive(
    origin: Origin,
    title: String,
    #[prop(optional)] reviewed: Option<Reviewed>,
) -> impl IntoView {
    let exporter = Exporter::new(origin, title, reviewed);
    let doing = Signal::derive(|| tr("Writing…", "Escribiendo…").to_owned());
    view! {
        <button disabled=exporter.is_writing on:click=move |_| exporter.archive(false)>
            {Icon::Download.view()}
            {t("Download archive", "Descargar archivo")}
        </button>
        {reviewed.is_none().then(|| view! { <Working runner=exporter.runner doing /> })}
    }
    .into_any()
}

/// A card with every other download.
#[component]
pub(crate) fn Exports(origin: Origin, title: String, reviewed: Reviewed) -> impl IntoView {
    let exporter = Exporter::new(origin, title, Some(reviewed));
    let busy = exporter.is_writing;
    let button = move |(english, spanish, product, ending): (
        &'static str,
        &'static str,
        Product,
        &'static str,
    )| {
        view! {
            <button disabled=busy on:click=move |_| exporter.download(product.clone(), ending)>
                {t(english, spanish)}
            </button>
        }
    };
    let signals = vec![
        ("EDF+", "EDF+", Product::Signals(Output::Edf), ".edf"),
        ("CSV", "CSV", Product::Signals(Output::Csv), "-signals.csv"),
        (
            "Excel",
            "Excel",
            Product::Signals(Output::Xlsx),
            "-signals.xlsx",
        ),
    ];
    let tables = vec![
        (
            "Summary",
            "Resumen",
            Product::Table(Contents::Summary),
            "-summary.csv",
        ),
        (
            "Windows",
            "Ventanas",
            Product::Table(Contents::Windows),
            "-windows.csv",
        ),
        (
            "Beats",
            "Latidos",
            Product::Table(Contents::Beats),
            "-beats.csv",
        ),
        (
            "Breaths",
            "Respiraciones",
            Product::Table(Contents::Breaths),
            "-breaths.csv",
        ),
    ];
    let others = vec![
        (
            "All results in Excel",
            "Todos los resultados en Excel",
            Product::Workbook,
            "-results.xlsx",
        ),
        (
            "RR list for Kubios",
            "Lista RR para Kubios",
            Product::RrList,
            "-rr.txt",
        ),
    ];
    let group = move |english, spanish, products: Vec<_>| {
        view! {
            <div class="field" role="group" aria-label=t(english, spanish)>
                <span>{t(english, spanish)}</span>
                <div class="row">{products.into_iter().map(button).collect_view()}</div>
            </div>
        }
    };
    view! {
        <section class="card stack exports">
            <h2>{t("Export", "Exportar")}</h2>
            <div class="row">
                {group("Signals", "Señales", signals)}
                {group("Results as CSV", "Resultados en CSV", tables)}
                {group("For other tools", "Para otras herramientas", others)}
            </div>
            <p class="muted small">
                {t(
                    "The archive holds all of this, and leaves out the recording's title in case it names someone. ",
                    "El archivo contiene todo esto y omite el título del registro por si nombra a alguien. ",
                )} <button class="quiet" disabled=busy on:click=move |_| exporter.archive(true)>
                    {t("Save it with the title", "Guardarlo con el título")}
                </button>
            </p>
        </section>
    }
    .into_any()
}
