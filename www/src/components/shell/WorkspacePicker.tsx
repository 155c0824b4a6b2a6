import { useRef } from "preact/hooks";
import { importFiles } from "../../store/importing";
import { exportZip } from "../../store/sharing";
import { addBlankWorkspace, chooseOrigin, deleteWorkspace, isEdited, resetEdits } from "../../store/workspaces";
import { canReset, origin, ownOrigins } from "../../store/workspaces";
import { SAMPLES, isSample } from "../../workspace/samples";
import type { Origin } from "../../workspace/workspace";
import { Menu } from "../common/Menu";

function optionOf(choice: Origin) {
  return (
    <option key={choice.id} value={choice.id}>
      {isSample(choice.id) && isEdited(choice) ? `${choice.title} (edited)` : choice.title}
    </option>
  );
}

export function WorkspacePicker() {
  const chooser = useRef<HTMLInputElement>(null);
  const takeFiles = (input: HTMLInputElement) => {
    void importFiles([...(input.files ?? [])]);
    // Otherwise choosing the same file again is no change.
    input.value = "";
  };
  return (
    <div class="sample">
      <label class="field-label" for="sample">
        Sample
      </label>
      <select id="sample" value={origin.value.id} onChange={(event) => chooseOrigin(event.currentTarget.value)}>
        {SAMPLES.map(optionOf)}
        {ownOrigins.value.length > 0 && <optgroup label="Your workspaces">{ownOrigins.value.map(optionOf)}</optgroup>}
      </select>
      <button class="button" aria-disabled={!canReset.value} onClick={resetEdits}>
        Reset
      </button>
      <Menu
        label="Files"
        items={[
          {
            label: "Import",
            detail: "Any mix of files and zips. Or drop them, or a folder, on the page",
            perform: () => chooser.current?.click(),
          },
          { label: "Export as zip", detail: "This workspace, as ordinary files", perform: exportZip },
          { label: "New workspace", detail: "Start from nothing", perform: addBlankWorkspace },
          !isSample(origin.value.id) && {
            label: "Delete workspace",
            detail: "Remove it from this browser",
            perform: deleteWorkspace,
          },
        ]}
      />
      <input ref={chooser} type="file" multiple hidden onChange={(event) => takeFiles(event.currentTarget)} />
    </div>
  );
}
