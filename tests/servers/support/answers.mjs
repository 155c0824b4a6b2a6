// Compares answers in the W3C's JSON format as bags of rows of RDF terms.
export const XSD = "http://www.w3.org/2001/XMLSchema#";

function nTriples({ type, value, datatype = `${XSD}string`, "xml:lang": language }) {
  if (type === "uri") return `<${value}>`;
  if (type === "bnode") return `_:${value}`;
  if (language) return `${JSON.stringify(value)}@${language}`;
  return JSON.stringify(value) + (datatype === `${XSD}string` ? "" : `^^<${datatype}>`);
}

/** Each row as its terms in the order of the variables' names, sorted. */
export function lines({ head, results }) {
  const variables = head.vars.toSorted();
  return results.bindings
    .map((row) => variables.map((name) => (row[name] ? nTriples(row[name]) : "")).join("\t"))
    .sort();
}

/** The lines of one bag that the other lacks, each as often as it is lacking. */
function surplus(these, those) {
  const counts = new Map();
  for (const line of those) counts.set(line, (counts.get(line) ?? 0) + 1);
  return these.filter((line) => counts.set(line, (counts.get(line) ?? 0) - 1).get(line) < 0);
}

/** How two answers differ, or nothing if they are the same. */
export function difference(first, second) {
  const variables = [first, second].map((answers) => answers.head.vars.toSorted().join(" "));
  if (variables[0] !== variables[1]) return `the variables are ${variables.join(" and ")}`;
  const [left, right] = [lines(first), lines(second)];
  const sides = { first: surplus(left, right), second: surplus(right, left) };
  const reports = Object.entries(sides)
    .filter(([, rows]) => rows.length > 0)
    .map(([side, rows]) => `${rows.length} only in the ${side}, such as\n${rows.slice(0, 3).join("\n")}`);
  return reports.length > 0 ? [`${left.length} and ${right.length} rows`, ...reports].join("\n") : undefined;
}

export function assertSame(what, first, second) {
  const found = difference(first, second);
  if (found) throw new Error(`${what}: ${found}`);
}
