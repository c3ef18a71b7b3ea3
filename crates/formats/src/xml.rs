//! Walks through XML without holding it.

use std::io::BufRead;

use quick_xml::events::{BytesStart, Event};

/// The longest path that is kept, so that endless nesting costs nothing.
const DEEPEST: usize = 64;

pub(crate) enum Node<'a> {
    Start(Element<'a>),
    Text(&'a str),
    End,
}

pub(crate) struct Element<'a>(&'a BytesStart<'a>);

impl Element<'_> {
    /// An attribute, whatever its prefix.
    pub(crate) fn get(&self, name: &str) -> Option<String> {
        let mut attributes = self.0.attributes();
        let found = attributes
            .with_checks(false)
            .map_while(Result::ok)
            .find(|it| it.key.local_name().as_ref() == name.as_bytes())?;
        Some(found.unescape_value().ok()?.into_owned())
    }
}

/// Gives `visit` each node with the path of its element, such as `/info/name`, for as long as it
/// says to go on. Says whether the end was reached.
pub(crate) fn walk(source: impl BufRead, mut visit: impl FnMut(&str, Node) -> bool) -> bool {
    let mut reader = quick_xml::Reader::from_reader(source);
    reader.config_mut().expand_empty_elements = true;
    let (mut buffer, mut path, mut lengths) = (Vec::new(), String::new(), Vec::new());
    loop {
        buffer.clear();
        let goes_on = match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(start)) => {
                lengths.push(path.len());
                path.push('/');
                path.push_str(&String::from_utf8_lossy(start.local_name().as_ref()));
                lengths.len() <= DEEPEST && visit(&path, Node::Start(Element(&start)))
            }
            Ok(Event::Text(text)) => visit(&path, Node::Text(&text.unescape().unwrap_or_default())),
            Ok(Event::End(_)) => {
                let goes_on = visit(&path, Node::End);
                path.truncate(lengths.pop().unwrap_or(0));
                goes_on
            }
            Ok(Event::Eof) => return lengths.is_empty(),
            Ok(_) => true,
            Err(_) => false,
        };
        if !goes_on {
            return false;
        }
    }
}
