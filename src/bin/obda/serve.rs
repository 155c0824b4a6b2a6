//! The command `endpoint`.

use crate::arguments::{InputFlags, ServerFlags};
use crate::inputs::Loaded;
use crate::outcome::Outcome;
use crate::terminal::say;
use obda_playground::Endpoint;
use std::net::TcpListener;

pub fn serve(inputs: &InputFlags, flags: ServerFlags) -> Outcome {
    let Loaded { engine, options, .. } = inputs.load()?;
    let listener = TcpListener::bind((&*flags.host, flags.port))
        .map_err(|cause| format!("error: cannot listen on {}:{}: {cause}", flags.host, flags.port))?;

    // This saturates the mapping, for which the first client would otherwise wait.
    engine.query("ASK {}", &options)?;
    say(&format!("Answering at http://{}/sparql", listener.local_addr()?));
    let never = settings(&flags).serve(engine, options, listener)?;
    match never {}
}

fn settings(flags: &ServerFlags) -> Endpoint {
    let mut endpoint = Endpoint::default();
    if let Some(connections) = flags.connections {
        endpoint.connections = connections.get();
    }
    if let Some(max_requests) = flags.max_requests {
        endpoint.max_requests = max_requests.get();
    }
    endpoint.max_request_bytes = flags.max_request_bytes;
    endpoint.cache_size = flags.cache_size;
    endpoint.cors_allowed_origins = flags.cors_allowed_origins.iter().map(|origin| origin.trim().into()).collect();
    endpoint
}
