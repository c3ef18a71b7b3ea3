//! Patterns of names: `*` stands for anything, and `{column}` takes a value from its place.

/// Whether every brace is closed around a name, and no two values meet.
pub(super) fn is_sound(pattern: &str) -> bool {
    let mut parts = pattern.split('{');
    let is_closed = |part: &str| {
        part.split_once('}')
            .is_some_and(|(name, rest)| !name.is_empty() && !rest.contains('}'))
    };
    !parts.next().unwrap_or_default().contains('}')
        && parts.all(is_closed)
        && !pattern.contains("}{")
}

/// Each column's value, if the whole of `text` fits, in any letter case. Values are as short as can be.
pub(super) fn values(pattern: &str, text: &str) -> Option<Vec<(String, String)>> {
    /// More wildcards than this could take for ever to rule out.
    const MOST_TRIES: usize = 100_000;
    fit(pattern, text, &mut { MOST_TRIES })
}

fn fit(pattern: &str, text: &str, tries: &mut usize) -> Option<Vec<(String, String)>> {
    *tries = tries.checked_sub(1)?;
    let plain = pattern.find(['*', '{']).unwrap_or(pattern.len());
    let (literal, pattern) = pattern.split_at(plain);
    let (start, text) = text.split_at_checked(literal.len())?;
    if start.to_lowercase() != literal.to_lowercase() {
        return None;
    }
    let (name, rest) = match pattern.strip_prefix('{').and_then(|it| it.split_once('}')) {
        _ if pattern.is_empty() => return text.is_empty().then(Vec::new),
        Some((name, rest)) => (Some(name), rest),
        None => (None, &pattern[1..]),
    };
    let ends = (usize::from(name.is_some())..=text.len()).filter(|&it| text.is_char_boundary(it));
    ends.take_while(|&end| name.is_none() || !text[..end].contains('/'))
        .find_map(|end| {
            let mut values = fit(rest, &text[end..], tries)?;
            values.splice(
                ..0,
                name.map(|name| (name.to_owned(), text[..end].to_owned())),
            );
            Some(values)
        })
}

pub(super) fn fits(pattern: &str, text: &str) -> bool {
    values(pattern.trim(), text.trim()).is_some()
}
