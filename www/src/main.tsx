import { render } from "preact";
import { App } from "./components/shell/App";
import { startAutosave } from "./store/autosave";
import { startDropping } from "./store/dropping";
import { startOffline } from "./store/offline";
import { startOverview } from "./store/overview";
import { startResults } from "./store/results";
import { openLink } from "./store/sharing";
import "./styles/theme.css";
import "./styles/controls.css";
import "./styles/shell.css";
import "./styles/panels.css";
import "./styles/code.css";
import "./styles/steps.css";
import "./styles/tables.css";
import "./styles/findings.css";
import "./styles/pictures.css";
import "./styles/layout.css";

async function start() {
  await startAutosave();
  addEventListener("hashchange", openLink);
  await openLink();
  startResults();
  startOverview();
  startOffline();
  startDropping();
  const root = document.getElementById("app");
  if (root) render(<App />, root);
}

void start();
