import type { Dialect, Reasoning, Strategy } from "obda-playground";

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

/** The settings that a query asks for, in comments such as `# without: rule-a, rule-b` and `# strategy: views`. */
export function settingsOf(query = ""): Partial<Settings> {
  const [without, strategy] = ["without", "strategy"].map((key) =>
    new RegExp(`^#[ \\t]*${key}:(.*)`, "m").exec(query)?.[1]?.trim(),
  );
  return {
    ...(without !== undefined && { without: without.split(/[\s,]+/).filter(Boolean) }),
    ...(strategy && Object.hasOwn(SETTING_LABELS.strategy, strategy) && { strategy: strategy as Strategy }),
  };
}
