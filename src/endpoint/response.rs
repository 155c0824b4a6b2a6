//! Responses, and the status and text of each refusal.

use crate::diagnostic::{Code, Error};
use http_body_util::combinators::UnsyncBoxBody;
use http_body_util::{BodyExt, Full};
use hyper::StatusCode;
use hyper::body::Bytes;
use hyper::header::{ALLOW, CONTENT_TYPE, HeaderValue, RETRY_AFTER, X_CONTENT_TYPE_OPTIONS};
use std::io;

pub type Response = hyper::Response<UnsyncBoxBody<Bytes, io::Error>>;

/// Why a request gets no answers.
pub struct Refusal {
    status: StatusCode,
    pub text: String,
}

impl Refusal {
    pub fn new(status: StatusCode, problem: impl Into<String>) -> Self {
        Self { status, text: format!("error: {}\n", problem.into()) }
    }

    /// The refusal of a query that could not be translated.
    pub fn of_query(error: &Error) -> Self {
        let status =
            if error.has_code(Code::Internal) { StatusCode::INTERNAL_SERVER_ERROR } else { StatusCode::BAD_REQUEST };
        Self { status, text: format!("{error}\n") }
    }

    /// The refusal of a query that failed while it ran. It does not tell the client the database's address.
    pub fn of_execution(error: &Error) -> Self {
        if error.has_code(Code::Connection) {
            return Self::new(StatusCode::SERVICE_UNAVAILABLE, "the database cannot be reached");
        }
        Self { status: StatusCode::INTERNAL_SERVER_ERROR, text: format!("{error}\n") }
    }

    pub fn out_of_time() -> Self {
        Self::new(StatusCode::GATEWAY_TIMEOUT, "the query takes more time than this endpoint allows")
    }

    pub fn into_response(self) -> Response {
        let mut response = whole("text/plain", self.text.into());
        *response.status_mut() = self.status;
        if self.status == StatusCode::SERVICE_UNAVAILABLE {
            response.headers_mut().insert(RETRY_AFTER, HeaderValue::from_static("1"));
        }
        if self.status == StatusCode::METHOD_NOT_ALLOWED {
            response.headers_mut().insert(ALLOW, HeaderValue::from_static("GET, HEAD, POST, OPTIONS"));
        }
        response
    }
}

pub fn with_type(media_type: &str, body: UnsyncBoxBody<Bytes, io::Error>) -> Response {
    let mut response = Response::new(body);
    let charset = if media_type.starts_with("text/") { "; charset=utf-8" } else { "" };
    if let Ok(content_type) = HeaderValue::try_from(format!("{media_type}{charset}")) {
        response.headers_mut().insert(CONTENT_TYPE, content_type);
    }
    response.headers_mut().insert(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    response
}

/// A response whose body is complete.
pub fn whole(media_type: &str, bytes: Vec<u8>) -> Response {
    with_type(media_type, Full::from(bytes).map_err(|never| match never {}).boxed_unsync())
}
