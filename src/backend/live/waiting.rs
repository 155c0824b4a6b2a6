//! Waits for an asynchronous driver, and meanwhile watches the limits.

use crate::backend::Limits;
use crate::diagnostic::{Code, Diagnostic, Result};
use std::time::Duration;
use tokio::runtime::{Builder, Runtime};
use tokio::time::timeout;

/// How often the limits are checked during a wait.
const BETWEEN_CHECKS: Duration = Duration::from_millis(50);
/// How long making a connection may take.
const TO_CONNECT: Duration = Duration::from_secs(10);

/// The rows that are taken from a driver at once.
pub const BATCH: usize = 64;

/// Runs the futures of one connection. They make progress only while a thread waits here.
pub struct Waiter {
    /// `None` only while it is being dropped.
    runtime: Option<Runtime>,
}

impl Waiter {
    pub fn new() -> Result<Self> {
        let built = Builder::new_current_thread().enable_all().build();
        let runtime =
            built.map_err(|cause| Diagnostic::error(Code::Connection, format!("cannot start a driver: {cause}")))?;
        Ok(Self { runtime: Some(runtime) })
    }

    /// Waits for as long as the work takes.
    pub fn block_on<T>(&self, work: impl Future<Output = T>) -> T {
        self.runtime.as_ref().expect("only dropping takes the runtime").block_on(work)
    }

    /// Waits for as long as making a connection may take. `None` if the work takes longer.
    pub fn briefly<T>(&self, work: impl Future<Output = T>) -> Option<T> {
        self.block_on(async { timeout(TO_CONNECT, work).await.ok() })
    }

    /// Waits until the work is done, or until a limit is passed.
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
        if let Some(runtime) = self.runtime.take() {
            runtime.shutdown_background();
        }
    }
}
