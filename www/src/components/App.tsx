import { checkingConsistency } from "../store";
import { AnswersPanel } from "./AnswersPanel";
import { ConsistencyReport } from "./ConsistencyReport";
import { Header } from "./Header";
import { InputsPanel } from "./InputsPanel";
import { Notices } from "./Notices";
import { QueryPanel } from "./QueryPanel";
import { SqlPanel } from "./SqlPanel";
import { StepsPanel } from "./StepsPanel";
import { Toolbar } from "./Toolbar";

export function App() {
  return (
    <>
      <Header />
      <main>
        <Toolbar />
        <Notices />
        {checkingConsistency.value && <ConsistencyReport />}
        <div class="panels">
          <QueryPanel />
          <SqlPanel />
          <AnswersPanel />
          <InputsPanel />
          <StepsPanel />
        </div>
      </main>
    </>
  );
}
