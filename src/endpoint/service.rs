//! The routes.

use super::cache::Cache;
use super::request::{self, Operation};
use super::response::{self, Outlet, Refusal, Response};
use super::{Endpoint, cors, negotiation};
use crate::diagnostic::{Code, SourceFile};
use crate::engine::{Engine, Options};
use hyper::body::Incoming;
use hyper::header::ACCEPT;
use hyper::{Method, Request, StatusCode};
use std::convert::Infallible;
use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;
use tokio::sync::Semaphore;
use tokio::time::Instant;

const DEFAULT_SECONDS: f64 = 60.0;
/// A year, which any clock can add.
const MOST_SECONDS: f64 = 3e7;

pub struct Service {
    engine: Engine,
    options: Options,
    settings: Endpoint,
    time_limit: Duration,
    cache: Cache,
    places: Arc<Semaphore>,
}

fn file(operation: &Operation) -> SourceFile {
    SourceFile::new("query", operation.query.as_str())
}

impl Service {
    /// The time limit counts from the arrival of a request, and so is kept here and not by the engine.
    pub fn new(engine: Engine, options: Options, settings: Endpoint) -> Self {
        let seconds = options.timeout.filter(|seconds| !seconds.is_nan()).unwrap_or(DEFAULT_SECONDS);
        Self {
            engine,
            options: Options { timeout: None, ..options },
            time_limit: Duration::from_secs_f64(seconds.clamp(0.0, MOST_SECONDS)),
            cache: Cache::new(settings.cache_size),
            places: Arc::new(Semaphore::new(settings.max_requests.min(Semaphore::MAX_PERMITS))),
            settings,
        }
    }

    pub async fn respond(self: Arc<Self>, request: Request<Incoming>) -> Result<Response, Infallible> {
        let headers = cors::headers(&self.settings.cors_allowed_origins, request.headers());
        let mut response = self.route(request).await.unwrap_or_else(Refusal::into_response);
        response.headers_mut().extend(headers);
        Ok(response)
    }

    async fn route(self: Arc<Self>, request: Request<Incoming>) -> Result<Response, Refusal> {
        let wants_sql = match request.uri().path() {
            "/sparql" => false,
            "/ontop/reformulate" => true,
            _ => return Err(Refusal::new(StatusCode::NOT_FOUND, "the routes are /sparql and /ontop/reformulate")),
        };
        match *request.method() {
            Method::GET | Method::HEAD | Method::POST => {}
            Method::OPTIONS => return Ok(response::whole("text/plain", Vec::new())),
            _ => return Err(Refusal::new(StatusCode::METHOD_NOT_ALLOWED, "a query comes by GET or POST")),
        }
        let busy = |_| Refusal::new(StatusCode::SERVICE_UNAVAILABLE, "too many requests are under way");
        let place = Arc::clone(&self.places).try_acquire_owned().map_err(busy)?;
        let accepted = request.headers().get_all(ACCEPT).iter().filter_map(|value| value.to_str().ok());
        let (accept, version) = (Vec::from_iter(accepted).join(","), request.version());
        let operation = request::read(request, self.settings.max_request_bytes).await?;
        let (mut outlet, inlet) = response::channel(Instant::now() + self.time_limit);
        tokio::task::spawn_blocking(move || {
            if !outlet.cancelled.load(Ordering::Relaxed) {
                let outcome = if wants_sql {
                    self.reformulate(&operation, &mut outlet)
                } else {
                    self.answer(operation, &accept, &mut outlet)
                };
                // Before the last bytes, upon which the client may ask again.
                drop(place);
                outlet.finish(outcome);
            }
        });
        inlet.into_response(version).await
    }

    fn reformulate(&self, operation: &Operation, outlet: &mut Outlet) -> Result<(), Refusal> {
        let sql = self.engine.translate_over(file(operation), operation.dataset.clone(), &self.options);
        let sql = sql.map_err(|error| Refusal::of_query(&error))?.sql;
        writeln!(outlet, "{sql}").map_err(|_| Refusal::out_of_time())
    }

    fn answer(&self, operation: Operation, accept: &str, outlet: &mut Outlet) -> Result<(), Refusal> {
        let prepare =
            |operation: &Operation| self.engine.prepare(file(operation), operation.dataset.clone(), &self.options);
        let query = self.cache.get(operation, prepare).map_err(|error| Refusal::of_query(&error))?;
        let (media_type, format) = negotiation::choose(accept, query.is_graph())
            .map_err(|offers| Refusal::new(StatusCode::NOT_ACCEPTABLE, format!("the answers come as {offers}")))?;
        outlet.media_type = media_type;
        let options = Options { cancelled: Some(Arc::clone(&outlet.cancelled)), ..self.options.clone() };
        self.engine.write_answers(&query, &options, format, outlet).map_err(|error| {
            if !error.has_code(Code::Cancelled) && !error.has_code(Code::ClosedPipe) {
                _ = writeln!(std::io::stderr(), "{error}");
            }
            Refusal::of_execution(&error)
        })
    }
}
