//! XML, GML and JSON as one kind of tree. An attribute, a key and a nested element are all children.

use super::Error;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use serde_json::Value;

const DEEPEST: usize = 64;

#[derive(Debug, Default)]
pub(super) struct Element {
    pub(super) name: Box<str>,
    pub(super) text: String,
    pub(super) children: Vec<Element>,
    /// Zero where the format gives none.
    pub(super) line: usize,
}

impl Element {
    pub(super) fn new(name: &str, text: impl Into<String>, line: usize) -> Self {
        Self { name: name.into(), text: text.into(), children: Vec::new(), line }
    }

    pub(super) fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> + Clone {
        self.children.iter().filter(move |child| child.name.eq_ignore_ascii_case(name))
    }

    pub(super) fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name.eq_ignore_ascii_case(name))
    }

    /// The text of the first of these children that has any.
    pub(super) fn get(&self, names: &[&str]) -> Option<&str> {
        names.iter().find_map(|name| Some(self.child(name)?.text.trim()).filter(|text| !text.is_empty()))
    }

    pub(super) fn need(&self, names: &[&str]) -> Result<&str, String> {
        self.get(names).ok_or_else(|| format!("this {} has no \"{}\"", self.name, names[0]))
    }
}

/// The elements that have begun and not yet ended, under a nameless root.
struct Open(Vec<Element>);

impl Open {
    fn begin(&mut self, element: Element) -> Result<(), Error> {
        let line = element.line;
        self.0.push(element);
        if self.0.len() > DEEPEST + 1 { Err(too_deep(line)) } else { Ok(()) }
    }

    /// `None` if nothing is open.
    fn end(&mut self) -> Option<()> {
        let mut ended = self.0.pop()?;
        ended.children.shrink_to_fit();
        self.0.last_mut().map(|parent| parent.children.push(ended))
    }

    fn finish(mut self) -> Result<Element, Error> {
        match self.0.pop() {
            Some(last) if !self.0.is_empty() => {
                Err(Error::at(last.line, format!("the file is cut off: this \"{}\" is never closed", last.name)))
            }
            root => Ok(root.unwrap_or_default()),
        }
    }
}

fn too_deep(line: usize) -> Error {
    Error::at(line, format!("the file is nested more than {DEEPEST} deep"))
}

fn lines_in(bytes: &[u8]) -> usize {
    bytes.iter().filter(|byte| **byte == b'\n').count()
}

/// Gives the document's element. Entities that a file defines itself are refused, so none can blow it up.
pub(super) fn xml(text: &str) -> Result<Element, Error> {
    let (mut reader, mut open) = (Reader::from_str(text), Open(vec![Element::default()]));
    let (mut line, mut counted) = (1, 0);
    loop {
        let at = (reader.buffer_position() as usize).clamp(counted, text.len());
        (line, counted) = (line + lines_in(&text.as_bytes()[counted..at]), at);
        let invalid =
            |error: &dyn std::fmt::Display| Error::at(line, format!("the XML is damaged or cut off: {error}"));
        let element = |tag: &BytesStart| {
            let mut element = Element::new(tag.local_name().as_ref(), "", line);
            for attribute in tag.attributes().with_checks(false) {
                let attribute = attribute.map_err(|error| invalid(&error))?;
                let value = attribute.normalized_value(XmlVersion::default()).map_err(|error| invalid(&error))?;
                element.children.push(Element::new(attribute.key.local_name().as_ref(), value, line));
            }
            Ok::<_, Error>(element)
        };
        let mut append = |more: &str| open.0.last_mut().map(|element| element.text += more);
        match reader.read_event().map_err(|error| invalid(&error))? {
            Event::Start(tag) => open.begin(element(&tag)?)?,
            Event::Empty(tag) => _ = open.begin(element(&tag)?).map(|()| open.end())?,
            Event::End(_) => _ = open.end(),
            // The indentation between elements would take much room.
            Event::Text(more) => {
                _ = Some(more.xml10_content())
                    .filter(|it| !it.contains('\n') || !it.trim().is_empty())
                    .map(|it| append(&it))
            }
            Event::CData(more) => _ = append(&more.xml10_content()),
            Event::GeneralRef(name) => {
                _ = append(
                    &quick_xml::escape::unescape(&format!("&{};", name.xml10_content()))
                        .map_err(|error| invalid(&error))?,
                )
            }
            Event::Eof => {
                return open.finish()?.children.into_iter().next().ok_or_else(|| invalid(&"it has no element"));
            }
            _ => {}
        }
    }
}

/// GML's tokens with their lines: brackets, words, and strings with their opening quote.
fn gml_tokens(text: &str) -> impl Iterator<Item = Result<(usize, &str), Error>> {
    let (mut rest, mut line) = (text, 1);
    std::iter::from_fn(move || {
        loop {
            let start = rest.trim_start();
            line += lines_in(&rest.as_bytes()[..rest.len() - start.len()]);
            let (length, skip) = match start.chars().next()? {
                '#' => (start.find('\n').unwrap_or(start.len()), 0),
                '[' | ']' => (1, 0),
                '"' => match start[1..].find('"') {
                    Some(end) => (end + 1, 1),
                    None => return Some(Err(Error::at(line, "the file is cut off: this text is never closed"))),
                },
                _ => (start.find(|c: char| c.is_whitespace() || c == '[' || c == ']').unwrap_or(start.len()), 0),
            };
            let (token, first_line) = (&start[..length], line);
            (rest, line) = (&start[length + skip..], line + lines_in(token.as_bytes()));
            if !token.starts_with('#') {
                return Some(Ok((first_line, token)));
            }
        }
    })
}

/// Gives a nameless root.
pub(super) fn gml(text: &str) -> Result<Element, Error> {
    let (mut tokens, mut open) = (gml_tokens(text), Open(vec![Element::default()]));
    while let Some((line, key)) = tokens.next().transpose()? {
        if key == "]" {
            open.end().ok_or_else(|| Error::at(line, "this \"]\" closes nothing"))?;
            continue;
        } else if !key.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            return Err(Error::at(
                line,
                format!("expected a key, and found {}", key.chars().take(30).collect::<String>()),
            ));
        }
        let missing = || Error::at(line, format!("\"{key}\" has no value; the file may be cut off"));
        let (_, value) = tokens.next().transpose()?.filter(|(_, value)| *value != "]").ok_or_else(missing)?;
        open.begin(Element::new(key, "", line))?;
        if let Some(element) = open.0.last_mut().filter(|_| value != "[") {
            let value = value.strip_prefix('"').unwrap_or(value);
            // The Zoo has both "&amp;" and a bare "&".
            element.text = quick_xml::escape::unescape(value).map_or_else(|_| value.to_owned(), Into::into);
            open.end();
        }
    }
    open.finish()
}

/// The items of a list are children named "item".
pub(super) fn json(text: &str) -> Result<Element, Error> {
    fn element(name: &str, value: Value, depth: usize) -> Result<Element, Error> {
        let children: Result<Vec<Element>, Error> = match value {
            Value::Array(_) | Value::Object(_) if depth >= DEEPEST => Err(too_deep(0)),
            Value::Array(items) => items.into_iter().map(|item| element("item", item, depth + 1)).collect(),
            Value::Object(fields) => fields.into_iter().map(|(key, item)| element(&key, item, depth + 1)).collect(),
            Value::Null => Ok(Vec::new()),
            Value::String(text) => return Ok(Element::new(name, text, 0)),
            other => return Ok(Element::new(name, other.to_string(), 0)),
        };
        Ok(Element { children: children?, ..Element::new(name, "", 0) })
    }
    let refuse = |error: serde_json::Error| match error.to_string() {
        _ if error.is_eof() => Error::at(error.line(), "the file is cut off"),
        cause if cause.starts_with("expected value") && ["NaN", "Infinity"].iter().any(|word| text.contains(word)) => {
            Error::at(error.line(), "JSON has no NaN or Infinity; write null for a value that is missing")
        }
        cause if cause.starts_with("recursion") => too_deep(error.line()),
        cause => Error::at(
            error.line(),
            format!("the JSON is damaged: {}", cause.split(" at line").next().unwrap_or_default()),
        ),
    };
    element("", serde_json::from_str(text).map_err(refuse)?, 0)
}
