//! Reads the query and the data set from each of the three forms of a request.

use super::response::Refusal;
use http_body_util::{BodyExt, LengthLimitError, Limited};
use hyper::body::{Body, Incoming};
use hyper::header::CONTENT_TYPE;
use hyper::{Method, Request, StatusCode};
use oxrdf::NamedNode;
use percent_encoding::percent_decode_str;
use spargebra::algebra::QueryDataset;
use std::time::Duration;

/// How long a client may take to send its headers, and then its body.
pub const PATIENCE: Duration = Duration::from_secs(30);

const FORM: &str = "application/x-www-form-urlencoded";
const DIRECT: &str = "application/sparql-query";

/// What a client asks for.
#[derive(PartialEq, Eq, Hash)]
pub struct Operation {
    pub query: String,
    /// The graphs that the request names, in the place of the query's own FROM and FROM NAMED.
    pub dataset: Option<QueryDataset>,
}

fn bad(problem: impl Into<String>) -> Refusal {
    Refusal::new(StatusCode::BAD_REQUEST, problem)
}

/// The parameters of a request, from its URL and its body, each as a name and a value.
#[derive(Default)]
struct Parameters {
    entries: Vec<(String, String)>,
}

impl Parameters {
    /// Adds those of a text such as `query=ASK+%7B%7D&timeout=5`.
    fn add_encoded(&mut self, encoded: &str) -> Result<(), Refusal> {
        for pair in encoded.split('&') {
            let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
            self.entries.push((decode(name)?, decode(value)?));
        }
        Ok(())
    }

    fn values(&self, wanted: &str) -> Vec<&str> {
        self.entries.iter().filter(|(name, _)| name == wanted).map(|(_, value)| value.as_str()).collect()
    }

    fn graphs(&self, name: &str) -> Result<Vec<NamedNode>, Refusal> {
        let mut graphs = Vec::new();
        for iri in self.values(name) {
            // Forms send their empty fields too.
            if !iri.is_empty() {
                graphs.push(NamedNode::new(iri).map_err(|cause| bad(format!("{name} is no IRI: {cause}")))?);
            }
        }
        Ok(graphs)
    }

    fn dataset(&self) -> Result<Option<QueryDataset>, Refusal> {
        let default = self.graphs("default-graph-uri")?;
        let named = self.graphs("named-graph-uri")?;
        if default.is_empty() && named.is_empty() {
            return Ok(None);
        }
        Ok(Some(QueryDataset { default, named: Some(named) }))
    }
}

fn decode(text: &str) -> Result<String, Refusal> {
    let with_spaces = text.replace('+', " ");
    let decoded = percent_decode_str(&with_spaces).decode_utf8().map_err(|_| bad("a parameter is not UTF-8"))?;
    Ok(decoded.into_owned())
}

/// Reads a GET, a POST of a form, or a POST of the query itself. The URL and the body may each have `most_bytes`.
pub async fn read(request: Request<Incoming>, most_bytes: usize) -> Result<Operation, Refusal> {
    let in_url = request.uri().query().unwrap_or_default();
    if in_url.len() > most_bytes {
        return Err(Refusal::new(StatusCode::URI_TOO_LONG, format!("the URL has more than {most_bytes} bytes")));
    }
    let mut parameters = Parameters::default();
    parameters.add_encoded(in_url)?;

    if request.method() == Method::POST {
        let kind = body_kind(&request)?;
        let body = body(request.into_body(), most_bytes).await?;
        match kind {
            BodyKind::Form => parameters.add_encoded(&body)?,
            BodyKind::Query => parameters.entries.push(("query".into(), body)),
        }
    }

    let dataset = parameters.dataset()?;
    if !parameters.values("update").is_empty() {
        return Err(bad("this endpoint takes no updates"));
    }
    match parameters.values("query")[..] {
        [query] => Ok(Operation { query: query.to_owned(), dataset }),
        [] => Err(bad("the parameter query is missing")),
        _ => Err(bad("the request has more than one query")),
    }
}

/// What the body of a POST holds.
enum BodyKind {
    Form,
    Query,
}

fn body_kind(request: &Request<Incoming>) -> Result<BodyKind, Refusal> {
    let header = request.headers().get(CONTENT_TYPE).and_then(|value| value.to_str().ok());
    let header = header.unwrap_or_default().to_ascii_lowercase();
    let mut parts = header.split(';').map(str::trim);
    let media_type = parts.next().unwrap_or_default();
    let charset = parts.find_map(|part| part.strip_prefix("charset="));
    let is_utf8 = charset.is_none_or(|charset| matches!(charset.trim_matches('"'), "utf-8" | "utf8" | "us-ascii"));

    match media_type {
        FORM if is_utf8 => Ok(BodyKind::Form),
        DIRECT if is_utf8 => Ok(BodyKind::Query),
        _ => {
            let problem = format!("the body must be {DIRECT} or {FORM}, in UTF-8");
            Err(Refusal::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, problem))
        }
    }
}

async fn body(body: Incoming, most_bytes: usize) -> Result<String, Refusal> {
    let too_large =
        || Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, format!("the body has more than {most_bytes} bytes"));
    if body.size_hint().lower() > most_bytes as u64 {
        return Err(too_large());
    }

    let reading = Limited::new(body, most_bytes).collect();
    let Ok(outcome) = tokio::time::timeout(PATIENCE, reading).await else {
        return Err(Refusal::new(StatusCode::REQUEST_TIMEOUT, "the body comes too slowly"));
    };
    match outcome {
        Ok(whole) => String::from_utf8(whole.to_bytes().into()).map_err(|_| bad("the body is not UTF-8")),
        Err(cause) if cause.is::<LengthLimitError>() => Err(too_large()),
        Err(cause) => Err(bad(format!("the body cannot be read: {cause}"))),
    }
}
