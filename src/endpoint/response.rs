//! Carries a response from the thread that runs a query to the client.

use crate::diagnostic::{Code, Error};
use http_body_util::combinators::UnsyncBoxBody;
use http_body_util::{BodyExt, Full, StreamBody};
use hyper::body::{Bytes, Frame};
use hyper::header::{ALLOW, CONTENT_TYPE, HeaderValue, RETRY_AFTER, X_CONTENT_TYPE_OPTIONS};
use hyper::{StatusCode, Version};
use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use tokio::runtime::Handle;
use tokio::sync::mpsc;
use tokio::time::{Instant, timeout_at};

/// The status waits for this many bytes, so that a failure before them gets its own.
const CHUNK_BYTES: usize = 64 << 10;
/// Invalid in every format, for a client that cannot see that a body was cut off.
const BREAK: &str = "\n\"<error: the answers are incomplete\n";

pub type Response = hyper::Response<UnsyncBoxBody<Bytes, io::Error>>;

pub struct Refusal {
    status: StatusCode,
    text: String,
}

impl Refusal {
    pub fn new(status: StatusCode, problem: impl Into<String>) -> Self {
        Self { status, text: format!("error: {}\n", problem.into()) }
    }

    pub fn of_query(error: &Error) -> Self {
        let status =
            if error.has_code(Code::Internal) { StatusCode::INTERNAL_SERVER_ERROR } else { StatusCode::BAD_REQUEST };
        Self { status, text: format!("{error}\n") }
    }

    /// Where the database is, is for the log alone.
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
        match self.status {
            StatusCode::SERVICE_UNAVAILABLE => response.headers_mut().insert(RETRY_AFTER, 1.into()),
            StatusCode::METHOD_NOT_ALLOWED => {
                response.headers_mut().insert(ALLOW, HeaderValue::from_static("GET, HEAD, POST, OPTIONS"))
            }
            _ => None,
        };
        response
    }
}

fn with_type(media_type: &str, body: UnsyncBoxBody<Bytes, io::Error>) -> Response {
    let mut response = Response::new(body);
    let charset = if media_type.starts_with("text/") { "; charset=utf-8" } else { "" };
    response
        .headers_mut()
        .extend(HeaderValue::try_from(format!("{media_type}{charset}")).map(|value| (CONTENT_TYPE, value)));
    response.headers_mut().insert(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    response
}

pub fn whole(media_type: &str, bytes: Vec<u8>) -> Response {
    with_type(media_type, Full::from(bytes).map_err(|never| match never {}).boxed_unsync())
}

enum Message {
    Chunk { media_type: &'static str, bytes: Vec<u8>, is_last: bool },
    Failure(Refusal),
}

/// The end of the query's thread.
pub struct Outlet {
    sender: mpsc::Sender<Message>,
    deadline: Instant,
    buffer: Vec<u8>,
    pub media_type: &'static str,
    pub cancelled: Arc<AtomicBool>,
}

/// The end of the client. It is dropped when that leaves, which cancels the query.
pub struct Inlet {
    receiver: mpsc::Receiver<Message>,
    deadline: Instant,
    cancelled: Arc<AtomicBool>,
}

pub fn channel(deadline: Instant) -> (Outlet, Inlet) {
    let ((sender, receiver), cancelled) = (mpsc::channel(2), Arc::<AtomicBool>::default());
    let outlet =
        Outlet { sender, deadline, buffer: Vec::new(), media_type: "text/plain", cancelled: Arc::clone(&cancelled) };
    (outlet, Inlet { receiver, deadline, cancelled })
}

impl Outlet {
    /// A client that reads nothing must not hold a connection for good.
    fn send(&self, message: Message) -> io::Result<()> {
        let sent = Handle::current().block_on(timeout_at(self.deadline, self.sender.send(message)));
        sent.ok().and_then(Result::ok).ok_or(io::ErrorKind::BrokenPipe.into())
    }

    fn send_buffer(&mut self, is_last: bool) -> io::Result<()> {
        let bytes = std::mem::take(&mut self.buffer);
        self.send(Message::Chunk { media_type: self.media_type, bytes, is_last })
    }

    pub fn finish(mut self, outcome: Result<(), Refusal>) {
        _ = match outcome {
            Ok(()) => self.send_buffer(true),
            Err(refusal) => self.send(Message::Failure(refusal)),
        };
    }
}

impl Write for Outlet {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.buffer.len() >= CHUNK_BYTES {
            self.send_buffer(false)?;
        }
        self.buffer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Inlet {
    async fn next(&mut self) -> Message {
        match timeout_at(self.deadline, self.receiver.recv()).await {
            Ok(Some(message)) => message,
            Ok(None) => {
                Message::Failure(Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, "the query ended without a result"))
            }
            Err(_) => Message::Failure(Refusal::out_of_time()),
        }
    }

    pub async fn into_response(mut self, version: Version) -> Result<Response, Refusal> {
        let (media_type, first) = match self.next().await {
            Message::Failure(refusal) => return Err(refusal),
            Message::Chunk { media_type, bytes, is_last: true } => return Ok(whole(media_type, bytes)),
            Message::Chunk { media_type, bytes, .. } => (media_type, bytes),
        };
        let rest = futures_util::stream::unfold(Some(self), move |inlet| async move {
            let mut inlet = inlet?;
            Some(match inlet.next().await {
                Message::Chunk { bytes, is_last, .. } => (Ok(bytes), (!is_last).then_some(inlet)),
                // HTTP/1.0 ends every body by closing the connection.
                Message::Failure(_) if version < Version::HTTP_11 => (Ok(BREAK.into()), None),
                Message::Failure(refusal) => (Err(io::Error::other(refusal.text)), None),
            })
        });
        let chunks = futures_util::StreamExt::chain(futures_util::stream::iter([Ok(first)]), rest);
        let frames = futures_util::TryStreamExt::map_ok(chunks, |bytes| Frame::data(Bytes::from(bytes)));
        Ok(with_type(media_type, StreamBody::new(frames).boxed_unsync()))
    }
}

impl Drop for Inlet {
    fn drop(&mut self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }
}
