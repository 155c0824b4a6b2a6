import { view } from "../../store/view";
import { AnswersPanel } from "../answers/AnswersPanel";
import { InputsPanel } from "../editing/InputsPanel";
import { QueryPanel } from "../editing/QueryPanel";
import { ExplorePanel } from "../explore/ExplorePanel";
import { OpenInspector } from "../inspectors/OpenInspector";
import { SqlPanel } from "../sql/SqlPanel";
import { StepsPanel } from "../steps/StepsPanel";
import { Caption } from "./Caption";
import { Header } from "./Header";
import { Notices } from "./Notices";
import { Toolbar } from "./Toolbar";
import { Tour } from "./Tour";

export function App() {
  const shown = view.value;
  return (
    <>
      <Header />
      <main>
        <Toolbar />
        <Caption />
        <Tour />
        <Notices />
        <div
          id="view"
          class={`panels ${shown === "Pipeline" ? "pipeline" : "exploring"}`}
          role="tabpanel"
          aria-label={shown}
        >
          {shown === "Pipeline" ? (
            <>
              <QueryPanel />
              <SqlPanel />
              <AnswersPanel />
              <StepsPanel />
              <OpenInspector />
            </>
          ) : (
            <ExplorePanel name={shown} />
          )}
          <InputsPanel />
        </div>
      </main>
    </>
  );
}
