//! Reports: pages of HTML that need no other file and print well.

pub(crate) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

pub(crate) fn clock(seconds: f64) -> String {
    let whole = seconds.round() as u64;
    match (whole / 3600, whole / 60 % 60, whole % 60) {
        (0, minutes, seconds) => format!("{minutes}:{seconds:02}"),
        (hours, minutes, seconds) => format!("{hours}:{minutes:02}:{seconds:02}"),
    }
}

pub(crate) fn paragraph(class: &str, text: &str) -> String {
    format!(r#"<p class="{class}">{}</p>"#, escaped(text))
}

/// Nothing, if there are no rows. `names` are separated by `|`.
pub(crate) fn table(names: &str, rows: impl Iterator<Item = Vec<String>>) -> String {
    let line = |tag: &str, cells: Vec<String>| {
        let cells: String = cells
            .iter()
            .map(|cell| format!("<{tag}>{}</{tag}>", escaped(cell)))
            .collect();
        format!("<tr>{cells}</tr>")
    };
    let body: String = rows.map(|row| line("td", row)).collect();
    let head = line("th", names.split('|').map(str::to_owned).collect());
    if body.is_empty() {
        body
    } else {
        format!(
            r#"<div class="scroll"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>"#
        )
    }
}

/// Nothing, if the body is empty.
pub(crate) fn section((heading, body): (&str, String)) -> String {
    if body.is_empty() {
        body
    } else {
        format!("<h2>{}</h2>{body}\n", escaped(heading))
    }
}

pub(crate) fn document(spanish: bool, title: &str, body: &str) -> String {
    format!(
        r#"<!doctype html><html lang="{}"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'"><title>{title}</title><style>{}</style></head><body><h1>{title}</h1>{body}</body></html>"#,
        if spanish { "es" } else { "en" },
        include_str!("report.css"),
        title = escaped(title),
    )
}
