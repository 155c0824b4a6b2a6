//! The time, natively and in wasm.

/// The milliseconds since some fixed moment.
pub fn now() -> f64 {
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
