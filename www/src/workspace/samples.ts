import { DEFAULT_SETTINGS, type Settings } from "./settings";
import { newWorkspace, textFile, type Origin } from "./workspace";

interface Manifest extends Partial<Settings> {
  title: string;
  description: string;
  order: number;
}

const manifests = import.meta.glob<Manifest>("/samples/*/sample.json", { eager: true, import: "default" });
const texts = import.meta.glob<string>("/samples/**/*.{sql,ttl,rdf,obda,rq}", {
  eager: true,
  query: "?raw",
  import: "default",
});

function filesUnder(folder: string) {
  return Object.entries(texts)
    .filter(([path]) => path.startsWith(folder))
    .map(([path, text]) => textFile(path.slice(folder.length), text))
    .sort((a, b) => a.name.localeCompare(b.name, "en"));
}

function readSample([path, manifest]: [string, Manifest]): Origin {
  const folder = path.replace(/sample\.json$/, "");
  const { reasoning = DEFAULT_SETTINGS.reasoning, strategy = DEFAULT_SETTINGS.strategy } = manifest;
  return {
    id: folder.slice("/samples/".length, -1),
    title: manifest.title,
    description: manifest.description,
    workspace: newWorkspace(filesUnder(folder), filesUnder(`${folder}queries/`), {
      ...DEFAULT_SETTINGS,
      reasoning,
      strategy,
    }),
  };
}

export const SAMPLES: Origin[] = Object.entries(manifests)
  .sort(([, a], [, b]) => a.order - b.order)
  .map(readSample);

export function isSample(id: string): boolean {
  return SAMPLES.some((sample) => sample.id === id);
}
