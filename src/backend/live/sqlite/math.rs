//! SQLite's mathematical functions. Most builds of it have them, and the one in this program has not.

use rusqlite::functions::{Context, FunctionFlags};
use rusqlite::types::{Value, ValueRef};

/// A function of doubles, which gives NaN outside its domain.
struct Function {
    name: &'static str,
    arity: i32,
    compute: fn(&[f64]) -> f64,
}

const fn function(name: &'static str, arity: i32, compute: fn(&[f64]) -> f64) -> Function {
    Function { name, arity, compute }
}

const FUNCTIONS: [Function; 13] = [
    function("pi", 0, |_| std::f64::consts::PI),
    function("sqrt", 1, |x| x[0].sqrt()),
    function("exp", 1, |x| x[0].exp()),
    function("ln", 1, |x| positive(x[0]).ln()),
    function("log", 1, |x| positive(x[0]).log10()),
    function("log10", 1, |x| positive(x[0]).log10()),
    function("pow", 2, |x| x[0].powf(x[1])),
    function("power", 2, |x| x[0].powf(x[1])),
    function("mod", 2, |x| x[0] % x[1]),
    function("floor", 1, |x| x[0].floor()),
    function("ceil", 1, |x| x[0].ceil()),
    function("ceiling", 1, |x| x[0].ceil()),
    function("trunc", 1, |x| x[0].trunc()),
];

/// These give an integer back as it is.
const KEEP_INTEGERS: [&str; 4] = ["floor", "ceil", "ceiling", "trunc"];

fn positive(number: f64) -> f64 {
    if number > 0.0 { number } else { f64::NAN }
}

/// Adds the functions to a connection that lacks them.
pub fn add_functions(file: &rusqlite::Connection) -> rusqlite::Result<()> {
    if file.prepare("SELECT sqrt(1)").is_ok() {
        return Ok(());
    }
    let flags = FunctionFlags::SQLITE_UTF8 | FunctionFlags::SQLITE_DETERMINISTIC | FunctionFlags::SQLITE_INNOCUOUS;
    for function in &FUNCTIONS {
        file.create_scalar_function(function.name, function.arity, flags, move |call| apply(function, call))?;
    }
    Ok(())
}

fn apply(function: &Function, call: &Context) -> rusqlite::Result<Value> {
    let mut numbers = Vec::new();
    for at in 0..call.len() {
        numbers.push(match call.get_raw(at) {
            ValueRef::Null => return Ok(Value::Null),
            ValueRef::Integer(integer) if KEEP_INTEGERS.contains(&function.name) => return Ok(integer.into()),
            ValueRef::Integer(integer) => integer as f64,
            ValueRef::Real(real) => real,
            ValueRef::Text(_) | ValueRef::Blob(_) => {
                let problem = format!("{} of what is no number needs a SQLite that has this function", function.name);
                return Err(rusqlite::Error::UserFunctionError(problem.into()));
            }
        });
    }
    // SQLite makes NULL of NaN.
    Ok(Value::Real((function.compute)(&numbers)))
}
