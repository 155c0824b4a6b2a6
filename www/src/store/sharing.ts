// Workspaces on their way out and in, as links and as files.

import { copyText } from "../clipboard";
import { download } from "../download";
import { writeFolder } from "../workspace/folder";
import { readFragment, writeFragment } from "../workspace/link";
import { withoutSecrets } from "../workspace/secrets";
import { hasEdits } from "../workspace/workspace";
import { saveNow } from "./autosave";
import { inform, report } from "./notices";
import { addWorkspace, changeSettings, chooseOrigin, chooseQuery, currentOf } from "./workspaces";
import { origin, ownOrigins, workspace } from "./workspaces";

const inView = () => ({ title: origin.value.title, workspace: withoutSecrets(workspace.value) });

export async function share() {
  try {
    const link = new URL(await writeFragment(inView()), location.href).href;
    const lead = (await copyText(link)) ? "Link copied." : "Copy this link.";
    inform(`${lead} It holds the whole workspace; nothing is uploaded.`, { link });
  } catch (error) {
    report(error, { label: "Export as zip", perform: exportZip });
  }
}

export async function openLink() {
  try {
    const shared = await readFragment(location.hash);
    if (!shared) return;
    const twin = ownOrigins.value.find((own) => !hasEdits(withoutSecrets(currentOf(own)), shared.workspace));
    if (twin) {
      chooseOrigin(twin.id);
      chooseQuery(shared.workspace.activeQuery);
      changeSettings(shared.workspace.settings);
    } else {
      const title = shared.title.replace(/ \(shared\).*/, "");
      addWorkspace({ ...shared, title: title ? `${title} (shared)` : "Shared link" });
    }
    // With the link still in the address, a reload would turn away from the edits that follow.
    if (await saveNow()) history.replaceState(null, "", location.pathname + location.search);
  } catch (error) {
    report(error);
  }
}

export async function exportZip() {
  const content = inView();
  try {
    const { zip } = await import("../workspace/archive");
    const name =
      content.title
        .toLowerCase()
        .match(/[\p{L}\p{N}]+/gu)
        ?.join("-") ?? "workspace";
    download(`${name}.zip`, zip(writeFolder(content)), "application/zip");
  } catch (error) {
    report(error);
  }
}
