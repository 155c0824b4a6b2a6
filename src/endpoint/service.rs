//! The routes.

use super::cache::Cache;
use super::channel::{self, Outlet};
use super::request::{self, Operation};
use super::response::{self, Refusal, Response};
use super::settings::Endpoint;
use super::{cors, negotiation};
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
/// The longest timeout, about a year. A much longer one could overflow the clock.
const MOST_SECONDS: f64 = 3e7;

/// What all requests share.
pub struct Service {
    engine: Engine,
    options: Options,
    settings: Endpoint,
    time_limit: Duration,
    cache: Cache,
    /// A permit for each request that may run or wait.
    places: Arc<Semaphore>,
}

enum Route {
    /// `/sparql`
    Answers,
    /// `/ontop/reformulate`
    Sql,
}

fn file(operation: &Operation) -> SourceFile {
    SourceFile::new("query", operation.query.as_str())
}

impl Service {
    /// The time limit counts from the arrival of a request, and so is kept here and not by the engine.
    pub fn new(engine: Engine, options: Options, settings: Endpoint) -> Self {
        let seconds = match options.timeout {
            Some(seconds) if !seconds.is_nan() => seconds,
            _ => DEFAULT_SECONDS,
        };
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
        let route = match request.uri().path() {
            "/sparql" => Route::Answers,
            "/ontop/reformulate" => Route::Sql,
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
        let accept = Vec::from_iter(accepted).join(",");
        let version = request.version();
        let operation = request::read(request, self.settings.max_request_bytes).await?;

        let (mut outlet, inlet) = channel::open(Instant::now() + self.time_limit);
        tokio::task::spawn_blocking(move || {
            // The client may have left while the request waited for a thread.
            if outlet.cancelled.load(Ordering::Relaxed) {
                return;
            }
            let outcome = match route {
                Route::Answers => self.answer(operation, &accept, &mut outlet),
                Route::Sql => self.reformulate(&operation, &mut outlet),
            };
            // The permit is released before the last bytes go out, since the client may ask again as soon as it has
            // them.
            drop(place);
            outlet.finish(outcome);
        });
        inlet.into_response(version).await
    }

    fn reformulate(&self, operation: &Operation, outlet: &mut Outlet) -> Result<(), Refusal> {
        let translation = self.engine.translate_over(file(operation), operation.dataset.clone(), &self.options);
        let translation = translation.map_err(|error| Refusal::of_query(&error))?;
        writeln!(outlet, "{}", translation.sql).map_err(|_| Refusal::out_of_time())
    }

    fn answer(&self, operation: Operation, accept: &str, outlet: &mut Outlet) -> Result<(), Refusal> {
        let prepare =
            |operation: &Operation| self.engine.prepare(file(operation), operation.dataset.clone(), &self.options);
        let query = self.cache.get(operation, prepare).map_err(|error| Refusal::of_query(&error))?;

        let offers = negotiation::offers(&query);
        let Some(offer) = negotiation::choose(accept, offers) else {
            let media_types: Vec<&str> = offers.iter().map(|offer| offer.media_type).collect();
            let problem = format!("the answers come as {}", media_types.join(", "));
            return Err(Refusal::new(StatusCode::NOT_ACCEPTABLE, problem));
        };
        outlet.media_type = offer.media_type;

        let options = Options { cancelled: Some(Arc::clone(&outlet.cancelled)), ..self.options.clone() };
        if let Err(error) = self.engine.write_answers(&query, &options, offer.format, outlet) {
            let has_client_left = error.has_code(Code::Cancelled) || error.has_code(Code::ClosedPipe);
            if !has_client_left {
                _ = writeln!(std::io::stderr(), "{error}");
            }
            return Err(Refusal::of_execution(&error));
        }
        Ok(())
    }
}
