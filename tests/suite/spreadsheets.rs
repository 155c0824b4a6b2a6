//! The types and the layout of CSV files.

use crate::support::{diagnostics, inputs, mixed};
use obda_playground::oxrdf::Term;
use obda_playground::{Engine, Options, SourceFile};

/// The values of the column `v` with their datatype, and the codes of the messages.
fn read(script: &str, csv: &str) -> String {
    let mut inputs = inputs(script, ":row :v {v} . <- SELECT v FROM t", "");
    inputs.database.push(SourceFile::new("t.csv", csv));
    let engine = Engine::new(inputs).unwrap_or_else(|error| panic!("{csv}: {error}"));
    let answers = engine.query("SELECT ?v { ?s ?p ?v } ORDER BY ?v", &Options::default()).unwrap();
    let literals = answers
        .rows()
        .iter()
        .filter_map(|row| if let Some(Term::Literal(literal)) = &row[0] { Some(literal) } else { None });
    let datatype = literals.clone().next().unwrap().datatype().as_str().rsplit('#').next().unwrap();
    let codes = String::from_iter(engine.diagnostics().iter().map(|one| format!(" ({})", one.code)));
    format!("{datatype}: {}{codes}", Vec::from_iter(literals.map(|literal| literal.value())).join(" | "))
}

#[test]
fn a_column_has_a_type_only_if_its_values_can_mean_one_thing() {
    for (cells, expected) in [
        ("1|-20|NA", "integer: -20 | 1"),
        ("007|12", "string: 007 | 12"),
        ("+4930123|5", "string: +4930123 | 5"),
        ("12345678901234567890|1", "string: 1 | 12345678901234567890"),
        ("12E3|5", "string: 12E3 | 5"),
        ("1.5e-3|2", "double: 1.5E-3 | 2.0E0"),
        ("1,5|1.234,25", "decimal: 1.5 | 1234.25"),
        ("1,234.5|2", "decimal: 2 | 1234.5"),
        ("1,234|2", "string: 1,234 | 2 (ambiguous-values)"),
        ("01/02/2024|13/02/2024", "date: 2024-02-01 | 2024-02-13"),
        ("01/02/2024|02/13/2024", "date: 2024-01-02 | 2024-02-13"),
        ("01/02/2024|03/04/2024", "string: 01/02/2024 | 03/04/2024 (ambiguous-values)"),
        ("01/02/24|13/02/24", "string: 01/02/24 | 13/02/24 (ambiguous-values)"),
        ("5 Mar 2024|March 6, 2024|7.3.2024|2024/03/08", "date: 2024-03-05 | 2024-03-06 | 2024-03-07 | 2024-03-08"),
        ("2024-03-05 14:30|2024-03-06", "dateTime: 2024-03-05T14:30:00 | 2024-03-06T00:00:00"),
        ("TRUE|false", "boolean: false | true"),
        ("1|#DIV/0!|2", "string: #DIV/0! | 1 | 2 (ambiguous-values)"),
        ("NA|DE", "string: DE | NA"),
    ] {
        let rows = String::from_iter(cells.split('|').map(|cell| format!("x;{cell}\n")));
        assert_eq!(read("", &format!("k;v\n{rows}")), expected);
    }
}

#[test]
fn the_header_and_the_separator_are_found() {
    for (csv, expected) in [
        ("v\na b\n", "string: a b"),
        ("v\n1,5\n2,25\n", "decimal: 1.5 | 2.25"),
        ("k|v\n1|a,b\n", "string: a,b"),
        ("k, v\n1, a\n", "string: a"),
        ("sep=;\nk;v\n1;a,b,c\n", "string: a,b,c"),
        ("Sales, as of May\n\nk,v,w\n1,a,x\n,,\n2,b,y", "string: a | b (csv-title)"),
        ("k,v\na,1\nb,2\nTotal,3\n", "integer: 1 | 2 | 3 (csv-total)"),
        (",v\n0,a\n1,b\n", "string: a | b"),
        ("k,v\n1,a\nk,v\n2,b\n", "string: a | b (csv-header)"),
        ("k,v\n1,5\" nail\n", "string: 5\" nail"),
    ] {
        assert_eq!(read("", csv), expected, "{csv}");
    }
}

#[test]
fn a_script_gives_the_types_of_a_table_that_a_file_fills() {
    assert_eq!(read("CREATE TABLE T (k INT, v TEXT);", "V;K\n1,50;1\n"), "string: 1,50");
    assert_eq!(read("CREATE TABLE T (k INT, v DATE);", "V;K\n24.12.2020;007\n"), "date: 2020-12-24");
}

#[test]
fn a_file_that_cannot_be_split_for_sure_is_refused() {
    for (csv, expected) in [
        ("k,v\n1,a\n2,b\n3,c\n4,d\n5,e,f\n", "t.csv:6:1 this row has 3 cells, but the header has 2"),
        ("k,v\n1,\"a\n2,\"b\"\n", "t.csv:2:3 this quote is not closed at the end of its cell"),
        ("v\nAnn\nDoe, Jo\nRoe, Al\n", "t.csv:3:1 this row has 2 cells, but the header has 1"),
        ("k,v,V\n1,a,b\n", "t.csv:1:5 two columns are called \"V\""),
    ] {
        let first = diagnostics(mixed([SourceFile::new("t.csv", csv)])).remove(0);
        assert_eq!(format!("{} {}", first.location.unwrap(), first.message), expected);
    }
}

#[test]
fn a_sign_in_a_few_cells_does_not_split_one_column() {
    assert_eq!(read("", "v\nAnn\nBob|Rob\nCy\n"), "string: Ann | Bob|Rob | Cy");
    assert_eq!(read("", "v\nAnn\nCy; Jr\n"), "string: Ann | Cy; Jr");
    assert_eq!(read("", "v\nAnn\nBo\na|b\nc|d\ne|f\n"), "string: Ann | Bo | a|b | c|d | e|f");
    assert_eq!(read("", "v\na;b\nc;d\ne;f\n"), "string: a;b | c;d | e;f");
    assert_eq!(read("", "Sales\nk;v\n1;a\n2;b\n"), "string: a | b (csv-title)");
    assert!(read("", "Stock list\nk;v\na;12,5\nb;3,5\nEnd of list\n").starts_with("decimal: 3.5 | 12.5"));
    assert_eq!(read("", "Sales\n\nk;v\nx;a\ny;b\n"), "string: a | b (csv-title)");
}
