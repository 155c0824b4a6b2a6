//! The command `endpoint`.

use crate::arguments::InputFlags;
use crate::run::Outcome;
use crate::terminal::say;
use obda_playground::Endpoint;
use std::net::TcpListener;
use std::num::NonZeroUsize;

#[derive(clap::Args)]
#[command(next_help_heading = "Server")]
pub struct ServerFlags {
    /// 0 takes any free port
    #[arg(long, value_name = "N", default_value_t = 8080)]
    port: u16,
    /// The address to listen on; 0.0.0.0 opens the endpoint to the network
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1")]
    host: String,
    /// The origins whose pages may read the answers, with commas between, or * [default: none]
    #[arg(long, value_name = "ORIGINS", value_delimiter = ',')]
    cors_allowed_origins: Vec<String>,
    /// The queries that run at once, each on a connection of its own [default: 8]
    #[arg(long, value_name = "N")]
    connections: Option<NonZeroUsize>,
    /// The requests that run or wait; more get the status 503 [default: 256]
    #[arg(long, value_name = "N")]
    max_requests: Option<NonZeroUsize>,
    /// The size of a query
    #[arg(long, value_name = "BYTES", default_value_t = Endpoint::default().max_request_bytes)]
    max_request_bytes: usize,
    /// The translations that are kept
    #[arg(long, value_name = "N", default_value_t = Endpoint::default().cache_size)]
    cache_size: usize,
}

pub fn serve(inputs: &InputFlags, flags: ServerFlags) -> Outcome {
    let (engine, options) = inputs.load()?;
    let listener = TcpListener::bind((&*flags.host, flags.port))
        .map_err(|cause| format!("error: cannot listen on {}:{}: {cause}", flags.host, flags.port))?;
    let mut endpoint = Endpoint::default();
    endpoint.connections = flags.connections.map_or(endpoint.connections, NonZeroUsize::get);
    endpoint.max_requests = flags.max_requests.map_or(endpoint.max_requests, NonZeroUsize::get);
    (endpoint.max_request_bytes, endpoint.cache_size) = (flags.max_request_bytes, flags.cache_size);
    endpoint.cors_allowed_origins = flags.cors_allowed_origins.iter().map(|origin| origin.trim().into()).collect();
    // This saturates the mapping, for which the first client would otherwise wait.
    engine.query("ASK {}", &options)?;
    say(&format!("Answering at http://{}/sparql", listener.local_addr()?));
    match endpoint.serve(engine, options, listener)? {}
}
