//! The SPARQL 1.1 Protocol over HTTP.

mod cache;
mod channel;
mod cors;
mod negotiation;
mod request;
mod response;
mod service;
mod settings;

pub use settings::Endpoint;

use crate::diagnostic::{Code, Diagnostic, Result, limits};
use crate::engine::{Engine, Options};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use request::PATIENCE;
use service::Service;
use std::convert::Infallible;
use std::net::TcpListener;
use std::sync::Arc;
use std::time::Duration;
use tokio::net::TcpStream;
use tokio::sync::Semaphore;

/// The open sockets for each request that may be under way. The rest of them lie idle.
const SOCKETS_PER_REQUEST: usize = 3;
/// A bound that keeps the number of sockets within what a semaphore can count.
const MOST_REQUESTS: usize = 1 << 20;
const PAUSE_AFTER_FAILED_ACCEPT: Duration = Duration::from_millis(100);

impl Endpoint {
    /// Serves until the process ends. Without [`Options::timeout`], a request has a minute.
    pub fn serve(self, engine: Engine, options: Options, listener: TcpListener) -> Result<Infallible> {
        let failed = |cause| Diagnostic::error(Code::Io, format!("cannot serve: {cause}"));
        // One thread moves the bytes. The queries run on others.
        let mut builder = tokio::runtime::Builder::new_current_thread();
        builder.enable_all().max_blocking_threads(self.connections.max(1)).thread_stack_size(limits::STACK_BYTES);
        let runtime = builder.build().map_err(failed)?;

        let sockets = self.max_requests.clamp(1, MOST_REQUESTS) * SOCKETS_PER_REQUEST;
        let service = Arc::new(Service::new(engine, options, self));
        Ok(runtime.block_on(accept(listener, sockets, service)).map_err(failed)?)
    }
}

/// Accepts clients for ever, with at most `most_sockets` at a time.
async fn accept(listener: TcpListener, most_sockets: usize, service: Arc<Service>) -> std::io::Result<Infallible> {
    listener.set_nonblocking(true)?;
    let listener = tokio::net::TcpListener::from_std(listener)?;
    let places = Arc::new(Semaphore::new(most_sockets));
    loop {
        let place = Arc::clone(&places).acquire_owned().await;
        let Ok((socket, _)) = listener.accept().await else {
            // The process may be out of file descriptors until a client leaves.
            tokio::time::sleep(PAUSE_AFTER_FAILED_ACCEPT).await;
            continue;
        };
        let service = Arc::clone(&service);
        tokio::spawn(async move {
            serve_client(socket, service).await;
            drop(place);
        });
    }
}

/// Answers the requests on one socket, until it closes or fails.
async fn serve_client(socket: TcpStream, service: Arc<Service>) {
    _ = socket.set_nodelay(true);
    let respond = service_fn(move |request| Arc::clone(&service).respond(request));
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(PATIENCE);
    _ = http.serve_connection(TokioIo::new(socket), respond).await;
}
