import { marks, outcome } from "../../store/results";
import { lights } from "../../store/tracing";
import { activeInput, showInput } from "../../store/view";
import { editInput, inputs as currentInputs, origin } from "../../store/workspaces";
import { INPUT_KINDS, INPUT_SYNTAXES, type InputKind } from "../../workspace/workspace";
import { Diagnostics } from "../common/Diagnostics";
import { Panel } from "../common/Panel";
import { Tab } from "../common/Tab";
import { TabList } from "../common/TabList";
import { Editor } from "./Editor";

const INPUTS: Record<InputKind, { label: string; hint: string }> = {
  database: { label: "Database", hint: "CREATE TABLE and INSERT statements, or a dump from PostgreSQL or MySQL." },
  ontology: { label: "Ontology", hint: "An OWL 2 QL ontology. Without one, nothing is inferred." },
  mapping: {
    label: "Mapping",
    hint: "Rules that say which triples the rows stand for. Without any, the Direct Mapping applies.",
  },
  facts: { label: "Facts", hint: "Optional: triples in Turtle, to be queried together with the database." },
};

function worstSeverity(fileName: string) {
  const diagnostics = marks.value.get(fileName)?.diagnostics ?? [];
  return ["error", "warning"].find((severity) => diagnostics.some((found) => found.severity === severity));
}

export function InputsPanel() {
  const inputs = currentInputs.value;
  const active = activeInput.value;
  const { label, hint } = INPUTS[active];
  const syntaxes = Object.entries(INPUT_SYNTAXES[active]);

  const tools = (
    <>
      <TabList label="Input" class="tabs">
        {INPUT_KINDS.map((kind) => {
          const severity = worstSeverity(inputs[kind].name);
          const lit = lights.value.get(inputs[kind].name)?.ranges.length ?? 0;
          return (
            <Tab key={kind} controls="input" selected={kind === active} onSelect={() => showInput(kind)}>
              {INPUTS[kind].label}
              {severity ? (
                <span class={`dot ${severity}`} role="img" aria-label={`(${severity})`} />
              ) : (
                lit > 0 && <span class="dot traced" role="img" aria-label={`(${lit} lit)`} />
              )}
            </Tab>
          );
        })}
      </TabList>
      {syntaxes.length > 1 && (
        <select
          class="quiet trailing"
          aria-label="Syntax"
          value={inputs[active].name}
          onChange={(event) => editInput(active, { name: event.currentTarget.value })}
        >
          {syntaxes.map(([name, syntax]) => (
            <option key={name} value={name}>
              {syntax}
            </option>
          ))}
        </select>
      )}
    </>
  );
  return (
    <Panel name="Inputs" tools={tools}>
      <div id="input" class="fill" role="tabpanel" aria-label={label}>
        <Editor
          documentId={origin.value.id}
          fileName={inputs[active].name}
          label={`${label} editor`}
          hint={hint}
          text={inputs[active].text}
          marks={marks.value.get(inputs[active].name)}
          onEdit={(text) => editInput(active, { text })}
        />
      </div>
      <Diagnostics diagnostics={outcome.value?.inputDiagnostics ?? []} />
    </Panel>
  );
}
