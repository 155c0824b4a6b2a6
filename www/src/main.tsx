import { render } from "preact";
import { App } from "./components/App";
import { start } from "./store";
import "./styles/theme.css";
import "./styles/controls.css";
import "./styles/layout.css";
import "./styles/code.css";
import "./styles/steps.css";
import "./styles/results.css";

await start();
const root = document.getElementById("app");
if (root) render(<App />, root);
