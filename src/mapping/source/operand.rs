//! How the columns and constants in a server's own operation are written, so that it sees them as the source has them.

use super::reader::SourceReader;
use super::traits::{CollationFrom, Firmness, Stored, Traits};
use crate::algebra::{AsciiOrder, Collation, Expr, Name, Operand, SourceDialect, Storage, Type, Value};

impl SourceReader<'_> {
    /// The column of a table that a variable reads, if no subquery has mixed it with others.
    pub(super) fn scanned(&self, value: &Expr) -> Option<Stored> {
        let traits = self.traits(value);
        if traits.is_scanned { traits.stored } else { None }
    }

    /// An argument with the type and the collation that it has in the source.
    pub(super) fn operand(&self, value: &Expr) -> Operand {
        let traits = self.traits(value);
        let mut operand = self.collated_operand(value, &traits);
        let Some(stored) = &traits.stored else { return operand };
        let column = stored.column();
        let type_name = match (self.dialect(), column.declared_type.as_deref(), column.storage) {
            (SourceDialect::PostgreSql, _, Storage::Padded(width)) => format!("CHAR({width})"),
            // Without their sizes, these would be cut.
            (SourceDialect::PostgreSql, Some(name), _)
                if (column.ty == Type::Text || column.storage != Storage::Native)
                    && !name.starts_with("bit")
                    && !name.starts_with("char") =>
            {
                name.into()
            }
            _ => return operand,
        };
        operand.before = "CAST(".into();
        operand.after = format!(" AS {type_name})");
        operand
    }

    /// A text that is to be compared under the collation of these traits.
    pub(super) fn collated_operand(&self, text: &Expr, traits: &Traits) -> Operand {
        let mut operand = Operand::default();
        // A column brings its own collation, unless a clause says otherwise.
        if traits.firmness != Firmness::Explicit
            && let Some(stored) = self.traits(text).stored
            && self.traits(text).collation == traits.collation
        {
            operand.column = Some((stored.column().declared_type.clone(), stored.column().collation));
        }
        if text.ty() != Type::Text {
            return operand;
        }
        match (self.dialect(), traits.collation) {
            (SourceDialect::MySql, _) => {
                let name = self.mysql_collation(traits);
                let charset = name.as_deref().and_then(|name| name.split('_').next()).unwrap_or("utf8mb4");
                let clause = name.as_ref().map(|name| format!(" COLLATE {name}")).unwrap_or_default();
                operand.before = "(CONVERT(".into();
                operand.after = format!(" USING {charset}){clause})");
                // Without a collation of its own, it must shed the exact one that we give to some texts.
                if name.is_none() {
                    operand.before = "CONVERT(".into();
                    operand.after = " USING utf8mb4)".into();
                }
            }
            (SourceDialect::Sqlite, Some(Collation::NoCase)) => operand.after = " COLLATE NOCASE".into(),
            (SourceDialect::Sqlite, Some(Collation::RightTrimmed)) => operand.after = " COLLATE RTRIM".into(),
            _ => {}
        }
        operand
    }

    /// The name of a collation on MySQL: as it is written, as a live server tells it, or else one that is like it.
    fn mysql_collation(&self, traits: &Traits) -> Option<String> {
        match &traits.collation_from {
            Some(CollationFrom::Clause(name)) => return Some(name.clone()),
            Some(CollationFrom::Column(stored)) if self.catalog.live.is_some() => return self.live_collation(stored),
            Some(CollationFrom::Column(_)) | None => {}
        }
        let name = match traits.collation? {
            Collation::PaddedCodePoints => "utf8mb4_bin",
            Collation::CaseBlind(rules) if rules.pads == Some(true) && rules.ignores_accents => match rules.order {
                AsciiOrder::Capitals => "utf8mb4_general_ci",
                AsciiOrder::Unicode => "utf8mb4_unicode_ci",
                AsciiOrder::Unknown => return None,
            },
            Collation::CaseBlind(_)
            | Collation::CodePoints
            | Collation::NoCase
            | Collation::RightTrimmed
            | Collation::Locale
            | Collation::Unknown => return None,
        };
        Some(name.into())
    }

    fn live_collation(&self, stored: &Stored) -> Option<String> {
        let column = self.quoted(&stored.column().name);
        let sql = format!("SELECT COLLATION(MAX({column})) FROM {} WHERE 1 = 0", self.table_name(stored));
        let server = self.catalog.live.as_ref()?;
        let ask = |sql: &String| Some(server.texts(sql).ok()?.first()?.as_str()?.to_owned());
        self.collation_names.borrow_mut().entry(sql).or_insert_with_key(ask).clone()
    }

    /// The name of a column's table on the live database.
    pub(super) fn table_name(&self, stored: &Stored) -> String {
        let table = &stored.table;
        Vec::from_iter(table.schema.iter().chain([&table.name]).map(|name| self.quoted(name))).join(".")
    }

    pub(super) fn quoted(&self, name: &Name) -> String {
        if self.dialect() == SourceDialect::MySql {
            return format!("`{}`", name.text.replace('`', "``"));
        }
        Name { quoted: true, ..name.clone() }.written()
    }

    /// A string as the source's server reads it in any of its modes. It has no collation of its own.
    pub(super) fn string_literal(&self, text: &str) -> String {
        let is_plain = text.chars().all(|one| one != '\\' && !one.is_control());
        let quoted = format!("'{}'", text.replace('\'', "''"));
        match self.dialect() {
            SourceDialect::MySql if !is_plain => format!("_utf8mb4 X'{}'", Value::Binary(text.as_bytes().into())),
            SourceDialect::MySql if !text.is_ascii() => format!("_utf8mb4{quoted}"),
            _ => quoted,
        }
    }
}
