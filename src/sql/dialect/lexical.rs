//! Lexical forms, as regular expressions that all servers read alike.

/// The start of an absolute IRI, such as `http:`.
pub const SCHEME: &str = "^[A-Za-z][A-Za-z0-9+.-]*:";
/// The characters that a URI keeps as they are, for the inside of a class. The hyphen is left out.
pub const UNRESERVED: &str = "A-Za-z0-9._~";
pub const UUID: &str = "[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}";
pub const HEX: &str = "([0-9a-fA-F]{2})*";
/// The days of the calendar, leap days too.
pub const DATE: &str = "(([1-9][0-9]{3}|0[1-9][0-9]{2}|00[1-9][0-9]|000[1-9])-((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)\
    |([0-9]{2}(0[48]|[2468][048]|[13579][26])|(0[48]|[2468][048]|[13579][26])00)-02-29)";
pub const TIME: &str = "([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.][0-9]{1,30})?";
/// The midnight at the end of a day, which XML Schema allows.
pub const END_OF_DAY: &str = "24:00:00([.]0{1,30})?";
pub const ZONE: &str = "(Z|[+-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))";
pub const DOUBLE: &str = "[+-]?([0-9]+([.][0-9]*)?|[.][0-9]+)([eE][+-]?0*[0-9]{1,3})?|[+-]?INF|NaN";
/// The numbers that surely fit a double.
pub const FINITE_DOUBLE: &str = "[+-]?(([0-9]{1,200}([.][0-9]{0,200})?|[.][0-9]{1,200})([eE][+-]?0*[0-9]{1,2})?|[0-9]([.][0-9]{0,17})?[eE][+-]?([12][0-9]{2}|30[0-7]))";
