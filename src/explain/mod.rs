//! The trace: what each step produced, as a value. Nothing here runs unless an explanation is asked for.

mod datalog;
pub mod load;
pub mod query;
mod reasoning;
mod step;

pub use step::{Explanation, Firing, Link, Notation, Output, Phase, Step, StepId};

/// The milliseconds since some fixed moment.
fn now() -> f64 {
    #[cfg(target_arch = "wasm32")]
    {
        use wasm_bindgen::JsCast;
        // A page, a worker and Node all have this global.
        js_sys::Reflect::get(&js_sys::global(), &"performance".into())
            .map_or(0.0, |clock| clock.unchecked_into::<web_sys::Performance>().now())
    }
    #[cfg(not(target_arch = "wasm32"))]
    {
        static START: std::sync::LazyLock<std::time::Instant> = std::sync::LazyLock::new(std::time::Instant::now);
        START.elapsed().as_secs_f64() * 1000.0
    }
}

/// The result of some work, and its milliseconds.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = now();
    (work(), now() - start)
}

/// Collects steps, or does nothing but their work.
#[derive(Default)]
pub struct Trace(pub Option<Vec<Step>>);

impl Trace {
    pub fn is_on(&self) -> bool {
        self.0.is_some()
    }

    pub fn record(&mut self, milliseconds: f64, describe: impl FnOnce() -> Step) {
        if let Some(steps) = &mut self.0 {
            steps.push(Step { milliseconds, ..describe() });
        }
    }
}
