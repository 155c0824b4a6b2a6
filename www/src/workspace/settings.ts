import type { Dialect, Reasoning, SourceDialect, Strategy } from "obda-playground";

export interface Settings {
  reasoning: Reasoning;
  strategy: Strategy;
  dialect: Dialect;
  /** The rules of the optimiser that are switched off. */
  without: string[];
}

export const DEFAULT_SETTINGS: Settings = { reasoning: "ql", strategy: "unfold", dialect: "postgresql", without: [] };

export const SETTING_LABELS: { [Key in Exclude<keyof Settings, "without">]: Record<Settings[Key], string> } = {
  reasoning: { none: "None", ql: "OWL 2 QL", certain: "Certain answers" },
  strategy: { unfold: "Unfold", views: "Views" },
  dialect: { postgresql: "PostgreSQL", mysql: "MySQL", sqlite: "SQLite", duckdb: "DuckDB", spark: "Spark SQL" },
};

export const SOURCE_DIALECT_LABELS: Record<SourceDialect, string> = {
  postgresql: "PostgreSQL",
  mysql: "MySQL or MariaDB",
  sqlite: "SQLite",
  sqlserver: "SQL Server",
  oracle: "Oracle",
  h2: "H2",
  standard: "Standard SQL",
};

/** The names of rules have hyphens, which tells them from a remark such as `# without: a salary`. */
const isRuleName = (word: string) => /^(all|[a-z]+(-[a-z]+)+)$/.test(word);

/** The settings that a query asks for, in comments such as `# without: rule-a, rule-b` and `# strategy: views`. */
export function settingsOf(query = ""): Partial<Settings> {
  const comment = (key: string) => new RegExp(`^#[ \\t]*${key}:(.*)`, "m").exec(query)?.[1]?.trim();
  const [without, strategy] = [comment("without")?.match(/[^\s,]+/g), comment("strategy")];
  return {
    ...(without?.every(isRuleName) && { without: [...without] }),
    ...(strategy && Object.hasOwn(SETTING_LABELS.strategy, strategy) && { strategy: strategy as Strategy }),
  };
}
