//! XPath's regular expressions, where they differ from those of other languages.

use crate::support::{answers, inputs, sparql};
use obda_playground::{Engine, Options, Severity};

fn engine() -> Engine {
    let database = r"CREATE TABLE t (s TEXT); INSERT INTO t VALUES ('(a)\1');";
    Engine::new(inputs(database, ":t :s {s} . <- SELECT * FROM t", "")).unwrap()
}

#[test]
fn classes_and_group_numbers_are_read_as_xpath_has_them() {
    for (call, expected) in [
        (r#""bead", "[a-z-[aeiou]]", """#, "ea"),
        (r#""a1-", "[^a-z-[0-9]]", """#, "a1"),
        (r#""abc", "[a-c-[a-b-[b]]]", """#, "a"),
        (r#""a&b~c", "[a&&b~~]", """#, "c"),
        (r#""a-[b", "-\\[", """#, "ab"),
        (r#""abcdefghij", "(a)(b)(c)(d)(e)(f)(g)(h)(i)(j)", "$10$11""#, "ja1"),
        (r#""ab", "(a)", "$10""#, "a0b"),
    ] {
        let query = format!("SELECT ?t {{ ?t :s ?s FILTER(REPLACE({call}) = '{expected}') }}");
        assert_eq!(answers(&engine(), &query), [":t"], "{call}");
    }
}

#[test]
fn what_cannot_be_matched_is_refused_by_name() {
    for (pattern, feature, has_place) in [
        (r#""(a)\\1""#, "a back-reference", true),
        (r#""\\p{IsGreek}""#, "a Unicode block", true),
        (r#""\\i\\c*""#, "XML's name characters", true),
        (r#""(\\w{999}){999}""#, "so many repetitions", false),
        ("?s", "a back-reference", false),
    ] {
        let query = sparql(&format!("SELECT * {{ ?t :s ?s FILTER REGEX(?s, {pattern}) }}"));
        let error = engine().query(&query, &Options::default()).unwrap_err();
        assert!(error.to_string().contains(&format!("{feature} is not supported")), "{error}");
        let place = error.diagnostics()[0].location.as_ref().map(|place| &query[place.start..place.end]);
        assert_eq!(place, has_place.then_some(pattern));
    }
}

#[test]
fn an_invalid_pattern_matches_nothing_and_gets_a_warning() {
    for (arguments, cause) in
        [(r#""(a""#, "unclosed group"), (r#""a(?=b)""#, "look-ahead"), (r#""a", "g""#, "no flag 'g'")]
    {
        let query = sparql(&format!("SELECT * {{ ?t :s ?s FILTER REGEX(?s, {arguments}) }}"));
        let answers = engine().query(&query, &Options::default()).unwrap();
        let [warning] = answers.diagnostics() else { panic!("{:?}", answers.diagnostics()) };
        assert!(answers.rows().is_empty() && warning.severity == Severity::Warning);
        assert!(warning.message.contains(cause), "{warning}");
    }
}
