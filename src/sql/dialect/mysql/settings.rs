//! The settings that a statement brings with it, since the defaults of these servers would change its result.

/// By default these servers cut sort keys and concatenations at 1 kB or so, and recursion after 1,000 rounds.
const SETTINGS: [&str; 3] = ["max_sort_length=32768", "sort_buffer_size=16777216", "group_concat_max_len=1073741824"];

/// MariaDB looks up the results of subqueries under the loose collations. With strict grouping, it refuses to sort by a
/// grouped formula that is not selected.
const MARIADB_SETTINGS: &str = "max_recursive_iterations=4294967295, optimizer_switch='subquery_cache=off', \
    sql_mode=REPLACE(@@sql_mode, 'ONLY_FULL_GROUP_BY', '')";

const MYSQL_SETTING: &str = "cte_max_recursion_depth=4294967295";

/// The words by which a statement shows that the settings can matter to it. The Tripleview is among them, since its
/// definition may have any of the others.
const AFFECTED: [&str; 6] = ["ORDER BY", "PARTITION BY", "GROUP", "RECURSIVE", "EXISTS", "tripleview"];

/// The statement, with the settings in a comment for MariaDB and in hints for MySQL, if they can matter to it.
pub fn with_settings(with: &str, query: &str) -> String {
    let is_affected = AFFECTED.iter().any(|word| with.contains(word) || query.contains(word));
    if !is_affected {
        return format!("{with}{query}");
    }
    let hints: Vec<String> =
        SETTINGS.iter().chain([&MYSQL_SETTING]).map(|setting| format!("SET_VAR({setting})")).collect();
    let query = query.replacen("SELECT", &format!("SELECT /*+ {} */", hints.join(" ")), 1);
    format!("/*M! SET STATEMENT {}, {MARIADB_SETTINGS} FOR */\n{with}{query}", SETTINGS.join(", "))
}
