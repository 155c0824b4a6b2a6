import type { Overview } from "obda-playground";
import { useMemo, useState } from "preact/hooks";
import { READABLE_TERMS, centralTerm, hierarchyPicture, shortName } from "../../pictures/hierarchy";
import { Switch } from "../common/Switch";
import { Canvas } from "../pictures/Canvas";
import { Legend } from "../pictures/Legend";
import { Picker } from "./Picker";
import { ScopeSwitch, type Scope } from "./ScopeSwitch";
import { TermDetails } from "./TermDetails";

const KINDS = { class: "Classes", property: "Properties" };

export function HierarchyView({ overview }: { overview: Overview }) {
  const [kind, setKind] = useState<keyof typeof KINDS>("class");
  const [scope, setScope] = useState<Scope>("near");
  const [wanted, setWanted] = useState("");
  const { terms, edges, centre } = useMemo(() => {
    const terms = overview.terms
      .filter((term) => term.kind === kind)
      .sort((a, b) => Number(a.name[0] === "<") - Number(b.name[0] === "<") || a.name.localeCompare(b.name, "en"));
    const edges = overview.inclusions.filter((edge) => edge.kind === kind);
    return { terms, edges, centre: terms.length > READABLE_TERMS ? centralTerm(terms, edges) : undefined };
  }, [overview, kind]);
  const chosen = terms.find(({ iri }) => iri === wanted) ?? terms.find(({ iri }) => iri === centre);
  const focus = centre !== undefined && scope === "near" ? chosen?.iri : undefined;
  const picture = useMemo(() => hierarchyPicture(terms, edges, focus), [terms, edges, focus]);
  const plural = KINDS[kind].toLowerCase();
  return (
    <div class="explorer">
      <Picker
        label={plural}
        entries={terms.map((term) => ({
          id: term.iri,
          label: shortName(term),
          note: term.mapped === "no" ? "unmapped" : "",
        }))}
        chosen={chosen?.iri}
        onChoose={setWanted}
      >
        <Switch label="Terms" hideLabel choices={KINDS} value={kind} onChange={setKind} />
      </Picker>
      {terms.length === 0 ? (
        <p class="empty">Neither the ontology nor the mapping names any {plural}.</p>
      ) : (
        <div class="fill">
          {centre !== undefined && <ScopeSwitch total={terms.length} scope={scope} onChange={setScope} />}
          <Canvas
            label={`The hierarchy of ${plural}`}
            picture={picture}
            lit={chosen && [chosen.iri]}
            onChoose={setWanted}
          />
          <Legend
            meanings={{
              solid: "mapped",
              plain: "has data by reasoning",
              hollow: "unmapped",
              line: "stated",
              "dashed-line": "inferred",
            }}
          />
          <TermDetails term={chosen} terms={terms} edges={edges} />
        </div>
      )}
    </div>
  );
}
