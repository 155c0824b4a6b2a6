//! Tells a scalar function from an aggregate and from one that gives rows, where its meaning is not known.

use super::block::Block;
use super::functions::has_row;
use super::reader::SourceReader;
use crate::algebra::{SourceDialect, Type};
use crate::database::FunctionKind;
use gluesql::core::sqlparser::ast::{self, FunctionArguments, SelectItem};

/// The aggregates of the servers and of PostGIS, but for those with `agg` at the end of their names.
const AGGREGATES: &str = "any any_value approx_count_distinct approx_median avg bit_and bit_or bit_xor bool_and bool_or \
    collect corr count count_big covar_pop covar_samp envelope every first group_concat grouping grouping_id histogram \
    json_group_array json_group_object jsonb_group_array jsonb_group_object last max median min mode percentile \
    percentile_cont percentile_disc some stats_mode std stddev stddev_pop stddev_samp stdev stdevp sum total var var_pop \
    var_samp variance varp wm_concat extent gunion st_3dextent st_3dunion st_accum st_asflatgeobuf st_asgeobuf st_asmvt \
    st_clusterintersecting st_clusterwithin st_coverageunion st_extent st_memcollect st_memunion st_polygonize \
    st_samealignment";

/// These are aggregates if they have one argument. The second of `ST_Union` may also be the size of a grid.
const AGGREGATES_OF_ONE: &str = "st_collect st_makeline";

/// The functions of PostgreSQL and of PostGIS that give rows, but for those that [`gives_rows`] knows by a part of their names.
const SET_RETURNING: &str = "aclexplode each explode generate_series generate_subscripts json_object_keys \
    jsonb_object_keys jsonb_path_query jsonb_path_query_tz regexp_matches skeys svals ts_debug ts_parse ts_stat unnest \
    st_hexagongrid st_squaregrid st_subdivide st_tile st_union st_histogram st_quantile st_valuecount st_valuepercent \
    st_bandmetadata st_contour";

/// These give another value each time, so that a query must not compute them twice.
const VOLATILE: &str = "clock_timestamp currval gen_random_bytes gen_random_uuid lastval newid nextval rand random \
    random_normal random_uuid randomblob rownum setval sleep st_generatepoints sys_guid timeofday uuid uuid_short uuidv4 uuidv7";

/// Scalar functions of some server, whose meaning may not be known here.
const SCALAR: &str = "abs acos age array_length array_position array_to_string ascii asin atan atan2 bit_length btrim \
    cardinality cbrt ceil ceiling char char_length character_length chr coalesce concat concat_ws convert_from convert_to \
    cos cot current_database current_date current_schema current_setting current_time current_timestamp current_user date \
    date_bin date_part date_trunc day decode degrees div encode exp floor format geometrytype greatest host if ifnull iif \
    initcap instr isfinite json_array_length json_build_array json_build_object json_extract_path json_extract_path_text \
    json_typeof jsonb_array_length jsonb_build_array jsonb_build_object jsonb_extract_path jsonb_extract_path_text \
    jsonb_typeof justify_interval lcase least left length levenshtein ln localtime localtimestamp log log10 lower lpad ltrim \
    make_date make_interval make_time make_timestamp md5 mod month now nullif nvl octet_length pg_typeof pi pow power \
    quote_ident quote_literal radians regexp_match regexp_replace regexp_split_to_array repeat replace reverse right round \
    row rpad rtrim sha256 sha512 sign similarity sin soundex split_part sqrt starts_with string_to_array strpos substr \
    substring tan timezone to_char to_date to_hex to_json to_jsonb to_number to_timestamp to_tsquery to_tsvector translate \
    trunc ucase unaccent upper uuid_generate_v3 uuid_generate_v5 width_bucket xpath year";

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|known| known == name)
}

fn is_aggregate(name: &str, args: usize) -> bool {
    let has_its_form = name.ends_with("agg") || name.contains("_agg") || name.starts_with("regr_");
    has_its_form || is_among(AGGREGATES, name) || args == 1 && is_among(AGGREGATES_OF_ONE, name)
}

fn gives_rows(name: &str) -> bool {
    let parts =
        ["_array_elements", "_each", "_to_table", "_recordset", "st_dump", "st_pixelas", "pg_ls_", "pg_get_keywords"];
    is_among(SET_RETURNING, name) || parts.iter().any(|part| name.contains(part))
}

/// The type of a spatial measure, which is the same on each server that has it.
pub fn result_type(name: &str) -> Option<Type> {
    let doubles = "st_area st_distance st_length st_perimeter st_x st_xmax st_xmin st_y st_ymax st_ymin st_z";
    let integers = "st_dimension st_npoints st_numgeometries st_numpoints st_srid";
    if is_among(doubles, name) {
        return Some(Type::Double);
    }
    if is_among(integers, name) { Some(Type::Integer) } else { None }
}

/// Whether a SELECT gives a row for each that it reads. It then shows a column outside any call, and has no groups.
pub fn has_plain_rows(select: &ast::Select) -> bool {
    let is_column = |item: &SelectItem| match item {
        SelectItem::Wildcard(_) | SelectItem::QualifiedWildcard(..) => true,
        SelectItem::UnnamedExpr(expr) | SelectItem::ExprWithAlias { expr, .. } => {
            matches!(expr, ast::Expr::Identifier(_) | ast::Expr::CompoundIdentifier(_))
        }
    };
    let has_no_keys = matches!(&select.group_by, ast::GroupByExpr::Expressions(keys, _) if keys.is_empty());
    has_no_keys && select.having.is_none() && select.projection.iter().any(is_column)
}

impl SourceReader<'_> {
    /// Whether a call surely gives one value for each row, and the same each time.
    pub(super) fn is_scalar(&self, function: &ast::Function, block: &Block) -> bool {
        let name = function.name.0.last().map(|part| part.value.to_lowercase()).unwrap_or_default();
        let args = if let FunctionArguments::List(list) = &function.args { list.args.len() } else { 0 };
        if is_among(VOLATILE, &name) || name.starts_with("uuid_generate_v1") || name == "uuid_generate_v4" {
            return false;
        }
        if let Some(kind) = self.catalog.function_kind(&name) {
            return kind == FunctionKind::Scalar;
        }
        if matches!(&*name, "min" | "max") && args > 1 {
            return true;
        }
        if is_aggregate(&name, args) || gives_rows(&name) {
            return false;
        }
        // WHERE and ON allow no other function.
        if block.aggregates.is_none() || has_row(&name) || is_among(SCALAR, &name) || name.starts_with("st_") {
            return true;
        }
        // Only PostgreSQL lets a function in the list of a SELECT give rows.
        block.has_plain_rows && self.dialect() != SourceDialect::PostgreSql
    }
}
