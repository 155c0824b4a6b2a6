//! Reads the query and the data set from each of the three forms of a request.

use super::PATIENCE;
use super::response::Refusal;
use http_body_util::{BodyExt, LengthLimitError, Limited};
use hyper::body::{Body, Incoming};
use hyper::header::CONTENT_TYPE;
use hyper::{Method, Request, StatusCode};
use oxrdf::NamedNode;
use percent_encoding::percent_decode_str;
use spargebra::algebra::QueryDataset;

const FORM: &str = "application/x-www-form-urlencoded";
const DIRECT: &str = "application/sparql-query";

#[derive(PartialEq, Eq, Hash)]
pub struct Operation {
    pub query: String,
    pub dataset: Option<QueryDataset>,
}

fn bad(problem: impl Into<String>) -> Refusal {
    Refusal::new(StatusCode::BAD_REQUEST, problem)
}

fn parameters(encoded: &str) -> Result<Vec<(String, String)>, Refusal> {
    let decode = |text: &str| match percent_decode_str(&text.replace('+', " ")).decode_utf8() {
        Ok(decoded) => Ok(decoded.into_owned()),
        Err(_) => Err(bad("a parameter is not UTF-8")),
    };
    let pairs = encoded.split('&').map(|pair| pair.split_once('=').unwrap_or((pair, "")));
    pairs.map(|(name, value)| Ok((decode(name)?, decode(value)?))).collect()
}

pub async fn read(request: Request<Incoming>, most_bytes: usize) -> Result<Operation, Refusal> {
    let in_url = request.uri().query().unwrap_or_default();
    if in_url.len() > most_bytes {
        return Err(Refusal::new(StatusCode::URI_TOO_LONG, format!("the URL has more than {most_bytes} bytes")));
    }
    let mut given = parameters(in_url)?;
    if request.method() == Method::POST {
        let is_form = media_type(&request)? == FORM;
        let body = body(request.into_body(), most_bytes).await?;
        given.extend(if is_form { parameters(&body)? } else { vec![("query".into(), body)] });
    }
    let all = |name: &'static str| given.iter().filter(move |pair| pair.0 == name).map(|pair| &pair.1);
    let graphs = |name| {
        // Forms send their empty fields too.
        let iris = all(name).filter(|iri| !iri.is_empty());
        iris.map(|iri| NamedNode::new(iri).map_err(|cause| bad(format!("{name} is no IRI: {cause}"))))
            .collect::<Result<Vec<_>, _>>()
    };
    let (default, named) = (graphs("default-graph-uri")?, graphs("named-graph-uri")?);
    let dataset = (default.len() + named.len() > 0).then_some(QueryDataset { default, named: Some(named) });
    match Vec::from_iter(all("query"))[..] {
        _ if all("update").next().is_some() => Err(bad("this endpoint takes no updates")),
        [query] => Ok(Operation { query: query.clone(), dataset }),
        [] => Err(bad("the parameter query is missing")),
        _ => Err(bad("the request has more than one query")),
    }
}

fn media_type(request: &Request<Incoming>) -> Result<&'static str, Refusal> {
    let header = request
        .headers()
        .get(CONTENT_TYPE)
        .and_then(|value| value.to_str().ok())
        .unwrap_or_default()
        .to_ascii_lowercase();
    let mut parts = header.split(';').map(str::trim);
    let name = parts.next().unwrap_or_default();
    let charset = parts.find_map(|part| part.strip_prefix("charset=")).map(|charset| charset.trim_matches('"'));
    let known = [FORM, DIRECT].into_iter().find(|&known| known == name);
    known.filter(|_| charset.is_none_or(|charset| ["utf-8", "utf8", "us-ascii"].contains(&charset))).ok_or_else(|| {
        Refusal::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, format!("the body must be {DIRECT} or {FORM}, in UTF-8"))
    })
}

async fn body(body: Incoming, most_bytes: usize) -> Result<String, Refusal> {
    let too_large =
        || Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, format!("the body has more than {most_bytes} bytes"));
    if body.size_hint().lower() > most_bytes as u64 {
        return Err(too_large());
    }
    match tokio::time::timeout(PATIENCE, Limited::new(body, most_bytes).collect()).await {
        Ok(Ok(whole)) => String::from_utf8(whole.to_bytes().into()).map_err(|_| bad("the body is not UTF-8")),
        Ok(Err(cause)) if cause.is::<LengthLimitError>() => Err(too_large()),
        Ok(Err(cause)) => Err(bad(format!("the body cannot be read: {cause}"))),
        Err(_) => Err(Refusal::new(StatusCode::REQUEST_TIMEOUT, "the body comes too slowly")),
    }
}
