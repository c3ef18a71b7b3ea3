//! The table of phases, its figures and its files, for a study and for one recording alike.

use engine::{core::Term, methods::phases::Remark};
use formats::Cell;
use leptos::{prelude::*, task::spawn_local};

use super::{icon::Icon, table};
use crate::{
    browser::download,
    messages::phases::{File, Part, Save, Show},
    page::state::{
        language::{is_spanish, number, t, tr},
        notices,
        runner::Runner,
        wording,
    },
};

/// Makes the buttons that save files.
#[derive(Clone, Copy)]
pub(crate) struct Saver {
    pub(crate) runner: Runner,
    /// What the files' names begin with, and what they are of; `None` until that has been measured.
    pub(crate) question: Callback<(), Option<(String, Show)>>,
}

impl Saver {
    pub(crate) fn button(self, file: File, words: [&'static str; 2]) -> AnyView {
        let save = move |_| {
            let Some((stem, show)) = self.question.run(()) else {
                return;
            };
            let name = match file {
                File::Csv(sheet) => format!("{stem}.{}.csv", sheet.name()),
                File::Workbook => format!("{stem}.xlsx"),
                File::Report => format!("{stem}.report.html"),
            };
            spawn_local(async move {
                match self.runner.ask(Save(show, file)).await {
                    Ok(Ok(file)) => download::blob(&name, &file.0),
                    Ok(Err(error)) => notices::show("error", move || wording::design_error(&error)),
                    Err(failure) => notices::failed(failure),
                }
            });
        };
        view! {
            <button disabled=move || self.question.run(()).is_none() on:click=save>
                {Icon::Download.view()}
                {t(words[0], words[1])}
            </button>
        }
        .into_any()
    }
}

pub(crate) fn failure(remark: &Remark) -> AnyView {
    view! { <p class="notice warning">{wording::remark(remark)}</p> }.into_any()
}

/// The first rows, and the columns that are compared.
pub(crate) fn preview(Part { preview, size, .. }: &Part) -> AnyView {
    if preview.rows.is_empty() {
        return ().into_any();
    }
    let cell = |cell: &Cell| match cell {
        Cell::Number(value) if value.fract() == 0.0 => number(*value, 0),
        Cell::Number(value) => table::figures(*value),
        Cell::Text(text) => text.clone(),
        _ => "–".into(),
    };
    let rows = preview
        .rows
        .iter()
        .map(|row| row.iter().map(|it| cell(it).into_any()).collect());
    let heads = preview
        .columns
        .iter()
        .map(|it| Term::heading(it, is_spanish()));
    let words = (preview
        .columns
        .iter()
        .position(|it| ["phase", "condition"].contains(&it.as_str())))
    .map_or(1, |it| it + 1);
    let (shown, (all, columns)) = (preview.rows.len(), *size);
    let more = tr(
        format!("Rows shown: {shown} of {all}. The file has them all, with {columns} columns."),
        format!(
            "Filas mostradas: {shown} de {all}. El archivo las tiene todas, con {columns} columnas."
        ),
    );
    view! {
        <div class="values">
            {table::table(tr("Values", "Valores"), heads.collect(), words, rows.collect())}
        </div>
        <p class="muted small">{more}</p>
    }
    .into_any()
}

pub(crate) fn figures(part: &Part) -> AnyView {
    let each = part
        .figures
        .iter()
        .cloned()
        .map(|(name, svg)| figure(name, svg));
    view! { <div class="drawings large">{each.collect_view()}</div> }.into_any()
}

/// A figure that can be saved. The engine escapes every word in it.
pub(crate) fn figure(name: String, svg: String) -> AnyView {
    let (file, content) = (format!("{name}.svg"), svg.clone());
    let label = format!("{} {file}", tr("Save", "Guardar"));
    view! {
        <figure class="chart">
            <div inner_html=svg></div>
            <button
                class="quiet small"
                aria-label=label
                on:click=move |_| download::bytes(&file, content.as_bytes())
            >
                {Icon::Download.view()}
                "SVG"
            </button>
        </figure>
    }
    .into_any()
}
