//! How PostgreSQL describes its tables and the types of columns.

use crate::algebra::{Collation, Column, Name, Storage, Type};
use crate::backend::live::catalog_queries::{CatalogQueries, declared_type};
use tokio_postgres::types::Kind;

macro_rules! with_relations {
    ($query:literal) => {
        concat!(
            "WITH RECURSIVE base_types (declared, base, modifier) AS (
               SELECT oid, typbasetype, typtypmod FROM pg_type WHERE typtype = 'd'
               UNION ALL
               SELECT declared, typbasetype, GREATEST(modifier, typtypmod)
               FROM base_types JOIN pg_type ON oid = base AND typtype = 'd'),
             domains AS (SELECT b.* FROM base_types b JOIN pg_type ON oid = base AND typtype <> 'd'),
             database AS (
               SELECT pg_encoding_to_char(encoding) IN ('UTF8', 'LATIN1') AS follows_code_points,
                 CASE to_jsonb(d) ->> 'datlocprovider' WHEN 'i' THEN 'default' WHEN 'b' THEN 'c'
                   ELSE LOWER(datcollate) END AS locale
               FROM pg_database d WHERE datname = current_database()),
             relations AS (
               SELECT c.oid, CASE WHEN pg_table_is_visible(c.oid) THEN '' ELSE n.nspname END AS schema, c.relname AS name,
                 c.relkind, c.relrowsecurity, c.relkind = 'r' AND c.relhassubclass AS has_heirs
               FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
               WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND n.nspname !~ '^(pg_|information_schema$)'
                 AND has_schema_privilege(n.oid, 'USAGE')) ",
            $query
        )
    };
}

/// The keys of a table say nothing about the rows of its heirs, nor a foreign key about rows that a policy hides.
/// A foreign key to a partitioned table has a copy for each partition, which is left out.
/// The place of a row is unique only in a plain table, so a partitioned one without a key is mapped by its partitions.
pub static CATALOG: CatalogQueries = CatalogQueries {
    columns: with_relations!(
        "SELECT schema, name,
           CASE WHEN EXISTS (SELECT FROM pg_index WHERE indrelid = COALESCE(pg_partition_root(r.oid), r.oid) AND indisprimary)
             THEN CASE WHEN pg_partition_root(r.oid) <> r.oid THEN 'view' END WHEN relkind <> 'r' THEN 'view' END,
           attname,
           CASE WHEN typtype = 'e' THEN 'enum'
             WHEN typnamespace = 'pg_catalog'::regnamespace THEN format_type(t.oid, COALESCE(modifier, atttypmod))
             ELSE 'other' END,
           CASE WHEN attnotnull AND relkind <> 'f' AND NOT has_heirs AND NOT EXISTS (SELECT FROM pg_constraint
             WHERE conrelid = r.oid AND contype = 'n' AND conkey = ARRAY[attnum] AND NOT convalidated) THEN 'required' END,
           CASE WHEN NOT collisdeterministic THEN 'loose' END,
           CASE WHEN c.oid IS NULL OR NOT collisdeterministic OR t.typname = 'citext' THEN 'unknown'
             WHEN NOT follows_code_points OR collprovider = 'i' THEN 'default'
             WHEN collprovider = 'd' THEN locale WHEN collprovider = 'b' THEN 'c' ELSE LOWER(collcollate) END
         FROM database, relations r JOIN pg_attribute ON attrelid = r.oid LEFT JOIN domains ON declared = atttypid
           JOIN pg_type t ON t.oid = COALESCE(base, atttypid) LEFT JOIN pg_collation c ON c.oid = attcollation
         WHERE attnum > 0 AND NOT attisdropped AND has_column_privilege(r.oid, attnum, 'SELECT')
         ORDER BY r.oid, attnum"
    ),
    keys: with_relations!(
        "SELECT schema, name, indexrelid, attname, CASE WHEN indisprimary THEN 'primary' END
         FROM relations r JOIN pg_index ON indrelid = r.oid, UNNEST(indkey) WITH ORDINALITY AS k (number, place), pg_attribute
         WHERE indisunique AND indisvalid AND indpred IS NULL AND indexprs IS NULL AND NOT has_heirs
           AND place <= indnkeyatts AND attrelid = r.oid AND attnum = number
         ORDER BY indexrelid, place"
    ),
    foreign_keys: with_relations!(
        "SELECT r.schema, r.name, c.oid, a.attname, t.schema, t.name, b.attname,
           CASE WHEN NOT convalidated OR r.has_heirs OR t.relrowsecurity THEN 'unchecked' END
         FROM pg_constraint c JOIN relations r ON r.oid = conrelid JOIN relations t ON t.oid = confrelid,
           UNNEST(conkey, confkey) WITH ORDINALITY AS k (own, theirs, place), pg_attribute a, pg_attribute b
         WHERE contype = 'f' AND NOT EXISTS (SELECT FROM pg_constraint p WHERE p.oid = c.conparentid AND p.confrelid <> t.oid)
           AND (a.attrelid, a.attnum, b.attrelid, b.attnum) = (r.oid, own, t.oid, theirs)
         ORDER BY c.oid, place"
    ),
    default_schemas: "SELECT UNNEST(current_schemas(false))",
    server: with_relations!("SELECT CASE WHEN follows_code_points THEN locale ELSE 'default' END, '', '' FROM database"),
    functions: "SELECT DISTINCT CASE WHEN prokind IN ('a', 'w') THEN 'aggregate' WHEN proretset THEN 'set' ELSE 'scalar' END
        FROM pg_proc WHERE prokind <> 'p' AND LOWER(proname) = '{name}'",
    collation,
    local_zone: Some("SELECT zone FROM current_setting('TimeZone') AS zone WHERE zone !~* '^(etc/)?(utc|gmt)$'"),
    has_exact_texts: true,
    has_exact_names: true,
    column_type,
};

/// As [`CatalogQueries::collation`]. The queries give the locale of each collation under which equality is exact.
fn collation(locale: &str) -> Collation {
    if locale == "unknown" {
        Collation::Unknown
    } else if Collation::of_postgresql(locale) == Collation::CodePoints {
        Collation::CodePoints
    } else {
        Collation::Locale
    }
}

/// As [`CatalogQueries::column_type`].
fn column_type(declaration: &str, comparison: &str) -> (Type, Storage) {
    // A bare `bpchar` has no width to pad to, and PostgreSQL's `bit` is no Boolean. These and `timetz` are known only
    // by their text.
    if ["bpchar", "timetz"].contains(&declaration) || declaration.starts_with("bit") {
        return (Type::Text, Storage::Foreign);
    }
    match declared_type(declaration) {
        (Type::Text, Storage::Native) if comparison == "loose" => (Type::Text, Storage::Loose),
        other => other,
    }
}

/// A column of the result of a statement.
pub fn result_column(column: &tokio_postgres::Column) -> Column {
    let (ty, storage) = match (column.type_().name(), column.type_modifier()) {
        _ if *column.type_().kind() != Kind::Simple => (Type::Text, Storage::AsText),
        // The modifier counts the four bytes of a value's header.
        ("bpchar", modifier @ 4..) => (Type::Text, Storage::Padded(modifier as u32 - 4)),
        (name, _) => column_type(name, ""),
    };
    Column { storage, ..Column::new(Name { text: column.name().into(), quoted: true }, ty) }
}
