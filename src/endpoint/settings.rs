//! The settings of the server.

/// The settings of a server that answers at `/sparql`, and gives SQL at `/ontop/reformulate`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Endpoint {
    /// How many queries run at once, each on a connection of its own.
    pub connections: usize,
    /// How many requests may run or wait. More get the status 503.
    pub max_requests: usize,
    /// The largest size of a query, in bytes.
    pub max_request_bytes: usize,
    /// How many translations of recent queries are kept.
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
