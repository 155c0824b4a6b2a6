//! Lets the pages of some origins read the answers.

use hyper::header::{
    ACCESS_CONTROL_ALLOW_HEADERS, ACCESS_CONTROL_ALLOW_METHODS, ACCESS_CONTROL_ALLOW_ORIGIN, HeaderMap, HeaderValue,
    ORIGIN, VARY,
};

/// Those to add to the response to a request.
pub fn headers(allowed: &[String], request: &HeaderMap) -> HeaderMap {
    let mut headers = HeaderMap::new();
    headers.insert(VARY, HeaderValue::from_static(if allowed.is_empty() { "Accept" } else { "Accept, Origin" }));
    let origin = request.get(ORIGIN).filter(|&origin| allowed.iter().any(|one| one.trim_end_matches('/') == origin));
    let any = allowed.iter().any(|one| one == "*").then(|| HeaderValue::from_static("*"));
    if let Some(origin) = any.or(origin.cloned()) {
        headers.insert(ACCESS_CONTROL_ALLOW_ORIGIN, origin);
        headers.insert(ACCESS_CONTROL_ALLOW_METHODS, HeaderValue::from_static("GET, POST"));
        headers.insert(ACCESS_CONTROL_ALLOW_HEADERS, HeaderValue::from_static("Accept, Authorization, Content-Type"));
    }
    headers
}
