//! Lets the pages of some origins read the answers.

use hyper::header::{
    ACCESS_CONTROL_ALLOW_HEADERS, ACCESS_CONTROL_ALLOW_METHODS, ACCESS_CONTROL_ALLOW_ORIGIN, HeaderMap, HeaderValue,
    ORIGIN, VARY,
};

/// The headers to add to the response to a request.
pub fn headers(allowed: &[String], request: &HeaderMap) -> HeaderMap {
    let mut headers = HeaderMap::new();
    let varies_by = if allowed.is_empty() { "Accept" } else { "Accept, Origin" };
    headers.insert(VARY, HeaderValue::from_static(varies_by));

    if let Some(origin) = allowed_origin(allowed, request) {
        headers.insert(ACCESS_CONTROL_ALLOW_ORIGIN, origin);
        headers.insert(ACCESS_CONTROL_ALLOW_METHODS, HeaderValue::from_static("GET, POST"));
        headers.insert(ACCESS_CONTROL_ALLOW_HEADERS, HeaderValue::from_static("Accept, Authorization, Content-Type"));
    }
    headers
}

/// `*` if every origin is allowed, or else the request's own origin if that is.
fn allowed_origin(allowed: &[String], request: &HeaderMap) -> Option<HeaderValue> {
    if allowed.iter().any(|entry| entry == "*") {
        return Some(HeaderValue::from_static("*"));
    }
    let origin = request.get(ORIGIN)?;
    let is_listed = allowed.iter().any(|entry| entry.trim_end_matches('/') == origin);
    if is_listed { Some(origin.clone()) } else { None }
}
