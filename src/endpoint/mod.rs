//! The SPARQL 1.1 Protocol over HTTP.

mod cache;
mod cors;
mod negotiation;
mod request;
mod response;
mod service;

use crate::diagnostic::{Code, Diagnostic, Result};
use crate::engine::{Engine, Options};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use service::Service;
use std::convert::Infallible;
use std::net::TcpListener;
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::Semaphore;

/// How long a client may take to send its headers, and then its body.
const PATIENCE: Duration = Duration::from_secs(30);
/// The open sockets for each request that may be under way. The rest of them lie idle.
const SOCKETS_PER_REQUEST: usize = 3;

/// The settings of a server that answers at `/sparql`, and gives SQL at `/ontop/reformulate`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Endpoint {
    /// The queries that run at once, each on a connection of its own.
    pub connections: usize,
    /// The requests that run or wait. More get the status 503.
    pub max_requests: usize,
    /// The size of a query.
    pub max_request_bytes: usize,
    /// The translations that are kept.
    pub cache_size: usize,
    /// The origins whose pages may read the answers, or `*`.
    pub cors_allowed_origins: Vec<String>,
}

impl Default for Endpoint {
    fn default() -> Self {
        Self {
            connections: 8,
            max_requests: 256,
            max_request_bytes: 1 << 20,
            cache_size: 256,
            cors_allowed_origins: Vec::new(),
        }
    }
}

impl Endpoint {
    /// Serves until the process ends. Without [`Options::timeout`], a request has a minute.
    pub fn serve(self, engine: Engine, options: Options, listener: TcpListener) -> Result<Infallible> {
        let failed = |cause| Diagnostic::error(Code::Io, format!("cannot serve: {cause}"));
        // One thread moves the bytes. The queries run on others.
        let mut builder = tokio::runtime::Builder::new_current_thread();
        builder
            .enable_all()
            .max_blocking_threads(self.connections.max(1))
            .thread_stack_size(crate::diagnostic::limits::STACK_BYTES);
        let runtime = builder.build().map_err(failed)?;
        let sockets = self.max_requests.clamp(1, 1 << 20) * SOCKETS_PER_REQUEST;
        let service = Arc::new(Service::new(engine, options, self));
        Ok(runtime.block_on(accept(listener, sockets, service)).map_err(failed)?)
    }
}

async fn accept(listener: TcpListener, sockets: usize, service: Arc<Service>) -> std::io::Result<Infallible> {
    listener.set_nonblocking(true)?;
    let (listener, sockets) = (tokio::net::TcpListener::from_std(listener)?, Arc::new(Semaphore::new(sockets)));
    loop {
        let place = Arc::clone(&sockets).acquire_owned().await;
        let Ok((socket, _)) = listener.accept().await else {
            // The process may be out of file descriptors until a client leaves.
            tokio::time::sleep(Duration::from_millis(100)).await;
            continue;
        };
        _ = socket.set_nodelay(true);
        let service = Arc::clone(&service);
        let respond = service_fn(move |request| Arc::clone(&service).respond(request));
        tokio::spawn(async move {
            let mut http = http1::Builder::new();
            _ = http
                .timer(TokioTimer::new())
                .header_read_timeout(PATIENCE)
                .serve_connection(TokioIo::new(socket), respond)
                .await;
            drop(place);
        });
    }
}
