import { marks, outcome } from "../../store/results";
import { lights } from "../../store/tracing";
import { activeFile, activeInput, showInput } from "../../store/view";
import { editInput, inputs as currentInputs, origin } from "../../store/workspaces";
import { INPUT_KINDS, INPUT_SYNTAXES, allFiles, type InputFile, type InputKind } from "../../workspace/workspace";
import { Diagnostics } from "../common/Diagnostics";
import { Panel } from "../common/Panel";
import { Select } from "../common/Select";
import { Tab } from "../common/Tab";
import { TabList } from "../common/TabList";
import { Editor } from "./Editor";
import { SourceDialectChoice } from "./SourceDialectChoice";

const INPUTS: Record<InputKind, { label: string; hint: string }> = {
  database: {
    label: "Database",
    hint: "CREATE TABLE and INSERT statements, or a dump. Drop CSV, xlsx or SQLite files on the page. Without any, the mapping tells the tables.",
  },
  ontology: { label: "Ontology", hint: "An OWL 2 QL ontology. Without one, nothing is inferred." },
  mapping: {
    label: "Mapping",
    hint: "Rules that say which triples the rows stand for. Without any, the Direct Mapping applies.",
  },
  facts: { label: "Facts", hint: "Optional: triples in Turtle, to be queried together with the database." },
};

function worstSeverity(input: InputFile) {
  const diagnostics = allFiles(input).flatMap(({ name }) => marks.value.get(name)?.diagnostics ?? []);
  return ["error", "warning"].find((severity) => diagnostics.some((found) => found.severity === severity));
}

export function InputsPanel() {
  const inputs = currentInputs.value;
  const active = activeInput.value;
  const { label, hint } = INPUTS[active];
  const syntaxes = INPUT_SYNTAXES[active];
  const [files, { more = [] }] = [allFiles(inputs[active]), inputs[active]];
  const shown =
    files.find(({ name }) => name === activeFile.value) ??
    (inputs[active].text ? undefined : more[0]) ??
    inputs[active];
  const further = more.find((file) => file === shown);
  const edit = (text: string) => {
    showInput(active, shown.name);
    editInput(active, further ? { more: more.map((file) => (file === further ? { ...file, text } : file)) } : { text });
  };
  const inferredSchema = inputs.database.text.trim() ? undefined : outcome.value?.result?.inferredSchema;
  const takeSchema = () => {
    editInput("database", { text: inferredSchema });
    showInput("database");
  };

  const tools = (
    <>
      <TabList label="Input" class="tabs">
        {INPUT_KINDS.map((kind) => {
          const severity = worstSeverity(inputs[kind]);
          const lit = allFiles(inputs[kind]).flatMap(({ name }) => lights.value.get(name)?.ranges ?? []).length;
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
      {more.length > 0 && (
        <Select
          label="File"
          class="quiet trailing file-picker"
          choices={Object.fromEntries(files.map(({ name }) => [name, name.replace(`${active}/`, "")]))}
          value={shown.name}
          onChange={(name) => showInput(active, name)}
        />
      )}
      {Object.keys(syntaxes).length > 1 && more.length === 0 && (
        <Select
          label="Syntax"
          class="quiet trailing"
          choices={syntaxes}
          value={inputs[active].name}
          onChange={(name) => editInput(active, { name })}
        />
      )}
    </>
  );
  return (
    <Panel name="Inputs" tools={tools}>
      <div id="input" class="fill" role="tabpanel" aria-label={label}>
        <Editor
          documentId={origin.value.id}
          fileName={shown.name}
          label={`${label} editor`}
          hint={hint}
          text={shown.text}
          marks={marks.value.get(shown.name)}
          onEdit={edit}
        />
      </div>
      {active === "mapping" && <SourceDialectChoice />}
      {inferredSchema && (
        <p class="offer">
          The tables are inferred from the mapping.
          <button class="button" onClick={takeSchema}>
            Edit the schema
          </button>
        </p>
      )}
      <Diagnostics diagnostics={outcome.value?.inputDiagnostics ?? []} />
    </Panel>
  );
}
