//! Dumps in the encodings that they declare.

use super::{loaded, mariadb, mariadb_dump, pg_dump, rows};
use crate::support::servers::{Postgres, Server};
use crate::support::{diagnostics, mixed};
use obda_playground::{Engine, SourceFile, recognize};

const VALUES: &str = "SELECT (STR(?v) AS ?text) { ?row ?p ?v FILTER(isLiteral(?v)) }";

/// As the page has it, which decodes a file first and loads its text then.
fn decoded_first(dump: &[u8]) -> Engine {
    loaded(recognize([SourceFile::new("dump.sql", dump)]).unwrap().files.remove(0).content)
}

#[test]
fn pg_dump_is_read_in_each_encoding() {
    let mut server = Postgres::start();
    for (encodings, text) in [
        ("LATIN1", "é\u{80}"),
        ("LATIN1 LATIN9 WIN1252", "Ã©"),
        ("LATIN9 WIN1252", "€œ"),
        ("LATIN2 WIN1250 LATIN10", "Łódź"),
        ("LATIN3 LATIN5 WIN1254", "ğİ"),
        ("LATIN4 LATIN6 LATIN7 WIN1257", "ļū"),
        ("WIN1251 KOI8R KOI8U WIN866 ISO_8859_5", "болт"),
        ("WIN1253 ISO_8859_7", "βίδα"),
        ("WIN1255 ISO_8859_8", "בורג"),
        ("WIN1256 ISO_8859_6", "برغي"),
        ("WIN874", "สลัก"),
        ("SJIS EUC_JP", "表ソ～"),
        ("GBK GB18030 EUC_CN", "螺栓"),
        ("BIG5", "功許•"),
        ("EUC_KR UHC", "볼트"),
    ] {
        server.replace(&format!("CREATE TABLE t (\"{text}\" TEXT PRIMARY KEY); INSERT INTO t VALUES ('{text}''')"));
        for encoding in encodings.split(' ') {
            let dump = pg_dump(&server.url().unwrap(), &format!("--inserts -E {encoding}"));
            let expected = [format!("\"{text}'\"")];
            assert_eq!(rows(&loaded(&*dump), VALUES), expected, "{encoding}");
            assert_eq!(rows(&decoded_first(&dump), VALUES), expected, "{encoding}");
        }
    }
}

#[test]
fn mariadb_dump_is_read_in_each_encoding_with_its_blobs() {
    let mut server = mariadb();
    for (encodings, text) in [
        ("latin1 cp1250 macroman utf8mb3", "é„"),
        ("latin2", "Łódź"),
        ("latin5", "ğİ"),
        ("latin7 cp1257", "ļū"),
        ("cp1251 koi8r koi8u cp866", "болт"),
        ("koi8u", "ї•"),
        ("greek", "βίδα"),
        ("hebrew", "בורג"),
        ("cp1256", "برغي"),
        ("tis620", "สลัก"),
        ("sjis cp932 ujis eucjpms", "表ソ"),
        ("sjis ujis", "〜−"),
        ("gbk gb2312", "螺栓"),
        ("big5", "功許•"),
        ("euckr", "볼트"),
    ] {
        server.replace(&format!(
            "CREATE TABLE t (v VARCHAR(9) PRIMARY KEY, e ENUM('{text}'), a BLOB, b BLOB);
            INSERT INTO t VALUES ('{text}''', 1, 0xE0E1, 0xFF27955C0081);"
        ));
        let mut expected =
            [format!("\"{text}'\""), format!("\"{text}\""), "\"E0E1\"".into(), "\"FF27955C0081\"".into()];
        expected.sort();
        for encoding in encodings.split(' ') {
            let dump = mariadb_dump(&server, &format!("--default-character-set={encoding} obda"));
            assert_eq!(rows(&loaded(&*dump), VALUES), expected, "{encoding}");
            assert_eq!(rows(&decoded_first(&dump), VALUES), expected, "{encoding}");
        }
    }
}

#[test]
fn each_declaration_holds_up_to_the_next_and_not_within_rows() {
    let dump = b"SET client_encoding TO 'WIN1251'; CREATE TABLE t (v TEXT);
        COPY t FROM stdin;\nSET NAMES koi8r\n\xe1\n\\.\n\\encoding UTF8\nINSERT INTO t VALUES ('\xc3\xa9');";
    assert_eq!(rows(&loaded(dump), VALUES), ["\"SET NAMES koi8r\"", "\"é\"", "\"б\""]);
}

#[test]
fn an_encoding_that_is_not_known_or_not_kept_is_refused() {
    for (name, expected) in
        [("cp850", "The encoding cp850 is not supported"), ("ujis", "this is not valid ujis, as the script declares")]
    {
        let dump = [format!("SET NAMES {name};\nCREATE TABLE `").as_bytes(), b"\x82` (v INT);"].concat();
        let first = diagnostics(mixed([SourceFile::new("dump.sql", dump)])).remove(0);
        assert_eq!(first.message, expected);
        assert_eq!(first.location.unwrap().line, 2);
    }
}
