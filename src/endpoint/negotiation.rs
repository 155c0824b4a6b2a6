//! Chooses a format by the header `Accept`.

use crate::results::Format;

type Offer = (&'static str, Format);

/// In the order of our preference.
const FOR_SOLUTIONS: &[Offer] = &[
    ("application/sparql-results+json", Format::Json),
    ("application/sparql-results+xml", Format::Xml),
    ("text/csv", Format::Csv),
    ("text/tab-separated-values", Format::Tsv),
    ("application/json", Format::Json),
    ("application/xml", Format::Xml),
];
const FOR_GRAPHS: &[Offer] = &[
    ("text/turtle", Format::Turtle),
    ("application/n-triples", Format::Ntriples),
    ("application/rdf+xml", Format::Rdfxml),
    ("application/n-quads", Format::Nquads),
    ("application/trig", Format::Trig),
    ("text/plain", Format::Ntriples),
];

/// The media type and its format, or else the types on offer.
pub fn choose(accept: &str, is_graph: bool) -> Result<Offer, String> {
    let offers = if is_graph { FOR_GRAPHS } else { FOR_SOLUTIONS };
    let accept = if accept.trim().is_empty() { "*/*".into() } else { accept.to_ascii_lowercase() };
    let rated =
        offers.iter().rev().filter_map(|offer| Some((rate(&accept, offer.0).filter(|rating| rating.0 > 0.0)?, *offer)));
    let best = rated.max_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    best.map(|best| best.1).ok_or_else(|| Vec::from_iter(offers.iter().map(|offer| offer.0)).join(", "))
}

/// The weight of the range that names a type most closely, and how closely that is.
fn rate(accept: &str, media_type: &str) -> Option<(f32, usize)> {
    let group = format!("{}/*", media_type.split('/').next()?);
    let rating = |range: &str| {
        let mut parts = range.split(';').map(str::trim);
        let name = parts.next()?;
        let closeness = ["*/*", &group, media_type].iter().position(|wanted| *wanted == name)?;
        Some((parts.find_map(|part| part.strip_prefix("q=")?.parse().ok()).unwrap_or(1.0), closeness))
    };
    accept.split(',').filter_map(rating).max_by_key(|rating| rating.1)
}
