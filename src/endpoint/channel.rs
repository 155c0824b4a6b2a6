//! Carries a response from the thread that runs a query to the client.

use super::response::{Refusal, Response, whole, with_type};
use futures_util::{StreamExt, TryStreamExt, stream};
use http_body_util::{BodyExt, StreamBody};
use hyper::body::{Bytes, Frame};
use hyper::{StatusCode, Version};
use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use tokio::runtime::Handle;
use tokio::sync::mpsc;
use tokio::time::{Instant, timeout_at};

/// The size of a chunk of the response. The HTTP status is sent only with the first chunk, so a failure before that
/// still gets a status of its own.
const CHUNK_BYTES: usize = 64 << 10;
/// Invalid in every format, for a client that cannot see that a body was cut off.
const BREAK: &str = "\n\"<error: the answers are incomplete\n";
/// The chunks that may wait for a slow client, before the query has to.
const WAITING_CHUNKS: usize = 2;

/// What the query's thread sends through the channel.
enum Message {
    Chunk { media_type: &'static str, bytes: Vec<u8>, is_last: bool },
    Failure(Refusal),
}

/// The end of the channel to which the query's thread writes.
pub struct Outlet {
    sender: mpsc::Sender<Message>,
    deadline: Instant,
    buffer: Vec<u8>,
    pub media_type: &'static str,
    pub cancelled: Arc<AtomicBool>,
}

/// The end of the channel from which the client is served. It is dropped when the client leaves, which cancels the
/// query.
pub struct Inlet {
    receiver: mpsc::Receiver<Message>,
    deadline: Instant,
    cancelled: Arc<AtomicBool>,
}

/// A channel for one response, which must be complete by the deadline.
pub fn open(deadline: Instant) -> (Outlet, Inlet) {
    let (sender, receiver) = mpsc::channel(WAITING_CHUNKS);
    let cancelled = Arc::new(AtomicBool::new(false));
    let outlet =
        Outlet { sender, deadline, buffer: Vec::new(), media_type: "text/plain", cancelled: Arc::clone(&cancelled) };
    (outlet, Inlet { receiver, deadline, cancelled })
}

impl Outlet {
    /// Waits only until the deadline, so that a client that reads nothing does not hold a connection for good.
    fn send(&self, message: Message) -> io::Result<()> {
        let sent = Handle::current().block_on(timeout_at(self.deadline, self.sender.send(message)));
        match sent {
            Ok(Ok(())) => Ok(()),
            _ => Err(io::ErrorKind::BrokenPipe.into()),
        }
    }

    /// Sends the rest of the answers, or the reason why there are no more.
    pub fn finish(mut self, outcome: Result<(), Refusal>) {
        let message = match outcome {
            Ok(()) => {
                let bytes = std::mem::take(&mut self.buffer);
                Message::Chunk { media_type: self.media_type, bytes, is_last: true }
            }
            Err(refusal) => Message::Failure(refusal),
        };
        _ = self.send(message);
    }
}

impl Write for Outlet {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.buffer.len() >= CHUNK_BYTES {
            let chunk = std::mem::take(&mut self.buffer);
            self.send(Message::Chunk { media_type: self.media_type, bytes: chunk, is_last: false })?;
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

    /// Waits for the first chunk, and gives a response that streams the others.
    pub async fn into_response(mut self, version: Version) -> Result<Response, Refusal> {
        let (media_type, first) = match self.next().await {
            Message::Failure(refusal) => return Err(refusal),
            Message::Chunk { media_type, bytes, is_last: true } => return Ok(whole(media_type, bytes)),
            Message::Chunk { media_type, bytes, .. } => (media_type, bytes),
        };

        // The state of the stream is the inlet, or `None` once the body has ended.
        let rest = stream::unfold(Some(self), move |inlet| async move {
            let mut inlet = inlet?;
            match inlet.next().await {
                Message::Chunk { bytes, is_last: false, .. } => Some((Ok(bytes), Some(inlet))),
                Message::Chunk { bytes, is_last: true, .. } => Some((Ok(bytes), None)),
                // HTTP/1.0 ends every body by closing the connection.
                Message::Failure(_) if version < Version::HTTP_11 => Some((Ok(BREAK.into()), None)),
                Message::Failure(refusal) => Some((Err(io::Error::other(refusal.text)), None)),
            }
        });
        let chunks = stream::iter([Ok(first)]).chain(rest);
        let frames = chunks.map_ok(|bytes| Frame::data(Bytes::from(bytes)));
        Ok(with_type(media_type, StreamBody::new(frames).boxed_unsync()))
    }
}

impl Drop for Inlet {
    fn drop(&mut self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }
}
