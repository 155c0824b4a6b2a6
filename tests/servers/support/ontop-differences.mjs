// The ways in which Ontop's answers on NPD differ from ours. docs/ontop.md gives the reasons in full.
import { XSD, assertSame, difference } from "./answers.mjs";

const OUR_PLACES = 18;

const withRows = (answers, change) => ({ ...answers, results: { bindings: answers.results.bindings.map(change) } });

function withoutTrailingZeros(answers) {
  const trimmed = (term) =>
    term.datatype === `${XSD}decimal` ? { ...term, value: term.value.replace(/\.0+$|(\.\d*[1-9])0+$/, "$1") } : term;
  return withRows(answers, (row) =>
    Object.fromEntries(Object.entries(row).map(([name, term]) => [name, trimmed(term)])),
  );
}

/** Whether two decimals are less than one unit apart, in the last place that both sides compute. */
function agree(ours, theirs) {
  const places = (text) => (text.split(".")[1] ?? "").length;
  const scale = Math.max(OUR_PLACES, places(theirs));
  const units = (text) => BigInt(text.replace(".", "")) * 10n ** BigInt(scale - places(text));
  const [gap, unit] = [units(ours) - units(theirs), 10n ** BigInt(scale - Math.min(OUR_PLACES, places(theirs)))];
  return -unit < gap && gap < unit;
}

const withOurDigits = (group, average) => (theirs, ours) => {
  const averages = new Map(ours.results.bindings.map((row) => [row[group].value, row[average].value]));
  return withRows(theirs, (row) => {
    const value = averages.get(row[group].value);
    return value && agree(value, row[average].value) ? { ...row, [average]: { ...row[average], value } } : row;
  });
};

const each = (names, undo) => Object.fromEntries(names.split(" ").map((name) => [name, undo]));

/** For each query that has a difference, a function that takes just that difference out of Ontop's answers. */
const IN_TERMS = {
  // Ontop keeps a NUMERIC column's scale. R2RML §10.2 allows any lexical form of the value, and ours is the canonical one.
  ...each("q01 q05 q06 q07 q08 q11 q12 q14 q17 q19 q20 q21 q22 q23 q24 q26 q27 q30", withoutTrailingZeros),
  // XPath leaves the digits of a decimal division to the implementation. Ontop has PostgreSQL's, and we cut at 18 places.
  q15: withOurDigits("licenceURI", "vavg"),
  q18: withOurDigits("field", "avgOil"),
};

/** Throws unless the answers differ in exactly the listed way. Gives Ontop's answers without that difference. */
export function assertSameAsOntop(name, ours, theirs) {
  const undo = IN_TERMS[name];
  if (undo && !difference(ours, theirs)) throw new Error(`${name} is listed as different from Ontop, and is the same`);
  const undone = undo?.(theirs, ours) ?? theirs;
  assertSame(`${name}, ours and Ontop's`, ours, undone);
  return undone;
}

/**
 * With existential reasoning, our basic graph pattern gives each answer once, and Ontop's once for each match of its
 * existential variables. No W3C regime has such variables. These are the pattern's other variables.
 */
const IN_MULTIPLICITY = { q07: "*", q08: "*", q15: "?licenceURI ?interest ?date", q17: "?field ?g" };

/** The query that asks Ontop for our certain answers, where the query as it is does not. */
export function withDistinctPattern({ name, text }) {
  const variables = IN_MULTIPLICITY[name];
  return (
    variables && text.replace(/WHERE\s*(\{.*\})/s, (_, pattern) => `WHERE { SELECT DISTINCT ${variables} ${pattern} }`)
  );
}
