//! Waits for an asynchronous driver, and meanwhile watches the limits.

use crate::backend::Limits;
use crate::diagnostic::{Code, Diagnostic, Result};
use std::time::Duration;
use tokio::runtime::{Builder, Runtime};
use tokio::time::timeout;

const BETWEEN_CHECKS: Duration = Duration::from_millis(50);
const TO_CONNECT: Duration = Duration::from_secs(10);

/// The rows that are taken from a driver at once.
pub const BATCH: usize = 64;

/// Each connection has one, which works only while a thread waits in it.
pub struct Waiter(Option<Runtime>);

impl Waiter {
    pub fn new() -> Result<Self> {
        let runtime = Builder::new_current_thread().enable_all().build();
        Ok(Self(Some(
            runtime.map_err(|cause| Diagnostic::error(Code::Connection, format!("cannot start a driver: {cause}")))?,
        )))
    }

    pub fn block_on<T>(&self, work: impl Future<Output = T>) -> T {
        self.0.as_ref().expect("only dropping takes the runtime").block_on(work)
    }

    /// Nothing if it takes longer than making a connection should.
    pub fn briefly<T>(&self, work: impl Future<Output = T>) -> Option<T> {
        self.block_on(async { timeout(TO_CONNECT, work).await.ok() })
    }

    pub fn within<T>(&self, limits: &Limits, work: impl Future<Output = T>) -> Result<T> {
        self.block_on(async {
            let mut work = std::pin::pin!(work);
            loop {
                limits.check(0)?;
                if let Ok(done) = timeout(BETWEEN_CHECKS, &mut work).await {
                    return Ok(done);
                }
            }
        })
    }
}

/// A plain drop would panic within another runtime.
impl Drop for Waiter {
    fn drop(&mut self) {
        self.0.take().into_iter().for_each(Runtime::shutdown_background);
    }
}
