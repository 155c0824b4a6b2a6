//! Spells the XML literals of RDF/XML as text, since its parser would add every namespace in scope to them.
//!
//! Before: `<p rdf:parseType="Literal"><h:br/></p>`
//! After:  `<p rdf:datatype="…#XMLLiteral">&lt;h:br xmlns:h=&quot;…&quot;&gt;&lt;/h:br&gt;</p>`

use oxrdf::vocab::rdf;
use quick_xml::escape::{escape, unescape};
use quick_xml::events::{BytesStart, Event};

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

/// Follows the events of a file, to know which of them are inside a literal.
#[derive(Default)]
pub(super) struct XmlLiterals {
    /// The namespace declarations of the open elements, from the outside in.
    declarations: Vec<Declaration>,
    /// The depth of the open element whose content is a literal.
    holder: Option<usize>,
}

/// An `xmlns:prefix="namespace"`, and the depth of its element.
struct Declaration {
    depth: usize,
    prefix: String,
    namespace: String,
}

/// The value is escaped for double quotes.
struct Attribute {
    name: String,
    value: String,
}

impl XmlLiterals {
    /// `None` for a file that has no XML literal.
    pub fn of(text: &str) -> Option<Self> {
        let has_literals = text.contains("parseType") && (text.contains("\"Literal\"") || text.contains("'Literal'"));
        if has_literals { Some(Self::default()) } else { None }
    }

    /// The text that takes the place of an event's `text`. After the event, `depth` elements are open.
    /// `None` if the text stays, as it does outside a literal, and where it is malformed.
    pub fn respell(&mut self, event: &Event, text: &str, depth: usize) -> Option<String> {
        let respelled = match event {
            Event::Start(tag) => self.start(tag, text.strip_suffix('>')?, depth),
            Event::Empty(tag) => {
                let end = format!("</{}>", String::from_utf8_lossy(tag.name().as_ref()));
                let end = if self.holder.is_some() { escape(end).into_owned() } else { end };
                self.start(tag, text.strip_suffix("/>")?, depth + 1).map(|start| start + end.as_str())
            }
            Event::End(_) if self.holder.is_some_and(|holder| holder <= depth) => Some(escape(text).into_owned()),
            Event::Text(_) | Event::CData(_) if self.holder.is_some() => {
                // Escaped once as the content of the literal's XML, and once more as text of the file.
                let characters = unescape(text).ok()?;
                Some(escape(escape(characters)).into_owned())
            }
            _ => None,
        };

        self.declarations.retain(|declaration| declaration.depth <= depth);
        if self.holder.is_some_and(|holder| holder > depth) {
            self.holder = None;
        }
        respelled
    }

    /// Respells a start tag that is inside a literal, or that opens one. `text` lacks the closing bracket.
    fn start(&mut self, tag: &BytesStart, text: &str, depth: usize) -> Option<String> {
        let content = text.strip_prefix('<')?;
        let name = content.get(..tag.name().as_ref().len())?;
        let mut attributes = self.read_attributes(&BytesStart::from_content(content, name.len()), depth)?;

        if let Some(holder) = self.holder {
            let mut all = self.borrow_prefixes(name, &attributes, holder, depth);
            all.extend(attributes);
            return Some(escape(start_tag(name, &all)).into_owned());
        }

        let marker = attributes.iter_mut().find(|attribute| self.marks_a_literal(attribute))?;
        marker.name = marker.name.replace(":parseType", ":datatype");
        marker.value = rdf::XML_LITERAL.as_str().into();
        self.holder = Some(depth);
        Some(start_tag(name, &attributes))
    }

    /// Also notes the namespaces that the attributes declare. `None` if one is malformed.
    fn read_attributes(&mut self, tag: &BytesStart, depth: usize) -> Option<Vec<Attribute>> {
        let mut attributes = Vec::new();
        for attribute in tag.attributes() {
            let attribute = attribute.ok()?;
            let name = String::from_utf8_lossy(attribute.key.as_ref()).into_owned();
            let value = String::from_utf8_lossy(&attribute.value).replace('"', "&quot;");
            if let Some(prefix) = name.strip_prefix("xmlns:") {
                self.declarations.push(Declaration { depth, prefix: prefix.into(), namespace: value.clone() });
            }
            attributes.push(Attribute { name, value });
        }
        Some(attributes)
    }

    /// Whether the attribute is `rdf:parseType="Literal"`, with any prefix for RDF's namespace.
    fn marks_a_literal(&self, attribute: &Attribute) -> bool {
        let Some(prefix) = attribute.name.strip_suffix(":parseType") else { return false };
        let is_of_rdf = self.declaration(prefix).is_some_and(|declaration| declaration.namespace == RDF);
        is_of_rdf && attribute.value == "Literal"
    }

    /// Declares the prefixes that an element uses and that come from outside the literal.
    fn borrow_prefixes(&mut self, name: &str, attributes: &[Attribute], holder: usize, depth: usize) -> Vec<Attribute> {
        let mut borrowed = Vec::new();
        let names = [name].into_iter().chain(attributes.iter().map(|attribute| attribute.name.as_str()));
        for (prefix, _) in names.filter_map(|name| name.split_once(':')) {
            if let Some(declaration) = self.declaration(prefix)
                && declaration.depth <= holder
            {
                let namespace = declaration.namespace.clone();
                borrowed.push(Attribute { name: format!("xmlns:{prefix}"), value: namespace.clone() });
                self.declarations.push(Declaration { depth, prefix: prefix.into(), namespace });
            }
        }
        borrowed
    }

    fn declaration(&self, prefix: &str) -> Option<&Declaration> {
        self.declarations.iter().rfind(|declaration| declaration.prefix == prefix)
    }
}

fn start_tag(name: &str, attributes: &[Attribute]) -> String {
    let written = attributes.iter().map(|attribute| format!(" {}=\"{}\"", attribute.name, attribute.value));
    format!("<{name}{}>", written.collect::<String>())
}
