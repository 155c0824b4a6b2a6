// Starts Ontop on a PostgreSQL database, and asks it for answers, SQL and times.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { startEndpoint } from "../../tests/servers/support/endpoint.mjs";
import { scratchFile } from "../../tests/servers/support/scratch.mjs";
import { classpath } from "./classpath.mjs";

/** Ontop refuses a mapping with the section in which its older releases named the database. */
const withoutSource = (mapping) =>
  scratchFile("mapping.obda", readFileSync(mapping, "utf8").replace(/^\[SourceDeclaration\][^[]*/m, ""));

/**
 * Settings are Ontop's defaults, but for its cache of translations, which is off.
 * `heap` is a limit such as "512m". Without it the JVM takes what it likes.
 * `firstQueries` is a folder of queries, each of which is translated once as a part of starting up.
 */
export async function startOntop(inputs) {
  const { database, mapping, ontology, existential = false, heap, firstQueries, settings = {} } = inputs;
  const properties = {
    "jdbc.url": `jdbc:postgresql://127.0.0.1:${database.port}/${database.name}`,
    "jdbc.driver": "org.postgresql.Driver",
    "jdbc.user": database.user,
    "jdbc.password": "",
    "ontop.cache.query.size": 0,
    "ontop.existentialReasoning": existential,
    ...settings,
  };
  const endpoint = await startEndpoint("java", [
    ...(heap ? [`-Xmx${heap}`] : []),
    ...(firstQueries ? [`-Dfirst.queries=${firstQueries}`] : []),
    "-Dfile.encoding=UTF-8",
    `-Dlogback.configurationFile=${join(import.meta.dirname, "logback.xml")}`,
    ...["-cp", classpath(), "Peer", withoutSource(mapping), ontology],
    ...Object.entries(properties).map((pair) => pair.join("=")),
  ]);
  const time = async (what, query = "") => Number(await endpoint.request(`/time/${what}`, query));
  return {
    ...endpoint,
    sql: (query) => endpoint.request("/sql", query),
    // The JVM takes these times itself, in milliseconds, so they hold no HTTP.
    timeTranslation: (query) => time("translation", query),
    timeFirstStartUp: () => time("first-start-up"),
    timeStartUp: () => time("start-up"),
  };
}
