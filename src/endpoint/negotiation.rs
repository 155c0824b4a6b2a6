//! Chooses a format by the header `Accept`.

use crate::engine::Prepared;
use crate::results::Format;

/// A media type in which the endpoint can answer.
#[derive(Clone, Copy)]
pub struct Offer {
    pub media_type: &'static str,
    pub format: Format,
}

const FOR_SOLUTIONS: &[Offer] = &[
    Offer { media_type: "application/sparql-results+json", format: Format::Json },
    Offer { media_type: "application/sparql-results+xml", format: Format::Xml },
    Offer { media_type: "text/csv", format: Format::Csv },
    Offer { media_type: "text/tab-separated-values", format: Format::Tsv },
    Offer { media_type: "application/json", format: Format::Json },
    Offer { media_type: "application/xml", format: Format::Xml },
];
const FOR_GRAPHS: &[Offer] = &[
    Offer { media_type: "text/turtle", format: Format::Turtle },
    Offer { media_type: "application/n-triples", format: Format::Ntriples },
    Offer { media_type: "application/rdf+xml", format: Format::Rdfxml },
    Offer { media_type: "application/n-quads", format: Format::Nquads },
    Offer { media_type: "application/trig", format: Format::Trig },
    Offer { media_type: "text/plain", format: Format::Ntriples },
];

/// How well an offer suits the client. The weight counts first.
#[derive(Clone, Copy)]
struct Rating {
    /// The `q` of the client's range.
    weight: f32,
    closeness: Closeness,
}

/// How closely a range names a media type.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Closeness {
    /// `*/*`
    Any,
    /// Such as `text/*`.
    Group,
    Exact,
}

impl Rating {
    fn beats(self, other: Self) -> bool {
        self.weight.total_cmp(&other.weight).then(self.closeness.cmp(&other.closeness)).is_gt()
    }
}

/// The offers for the answers of a query, in the order of our preference.
pub fn offers(query: &Prepared) -> &'static [Offer] {
    if query.is_graph() { FOR_GRAPHS } else { FOR_SOLUTIONS }
}

/// The first of the offers that suit the client best, or `None` if it accepts none.
pub fn choose(accept: &str, offers: &[Offer]) -> Option<Offer> {
    let accept = if accept.trim().is_empty() { "*/*".into() } else { accept.to_ascii_lowercase() };
    let mut best_offer = None;
    let mut best_rating = None;
    for offer in offers {
        let Some(rating) = rate(&accept, offer.media_type) else { continue };
        if rating.weight > 0.0 && best_rating.is_none_or(|best| rating.beats(best)) {
            best_offer = Some(*offer);
            best_rating = Some(rating);
        }
    }
    best_offer
}

/// The rating by the range that names a media type most closely.
fn rate(accept: &str, media_type: &str) -> Option<Rating> {
    let ratings = accept.split(',').filter_map(|range| rate_by_range(range, media_type));
    ratings.max_by_key(|rating| rating.closeness)
}

/// The rating by one range such as `text/*;q=0.5`, or `None` if that does not cover the media type.
fn rate_by_range(range: &str, media_type: &str) -> Option<Rating> {
    let mut parts = range.split(';').map(str::trim);
    let name = parts.next()?;
    let (group, _) = media_type.split_once('/')?;
    let closeness = if name == media_type {
        Closeness::Exact
    } else if name.strip_suffix("/*") == Some(group) {
        Closeness::Group
    } else if name == "*/*" {
        Closeness::Any
    } else {
        return None;
    };
    let weight = parts.find_map(|part| part.strip_prefix("q=")?.parse().ok());
    Some(Rating { weight: weight.unwrap_or(1.0), closeness })
}
