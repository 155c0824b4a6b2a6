import { result } from "../../store/results";
import { activeStep, enlarged, openInspector } from "../../store/view";
import { ResultPanel } from "../common/ResultPanel";
import { StepDetail } from "./StepDetail";
import { StepStrip } from "./StepStrip";

export function StepsPanel() {
  const current = result.value;
  const step = current?.steps.find(({ id }) => id === activeStep.value) ?? current?.steps.at(-1);
  const isFolded = openInspector.value !== undefined && enlarged.value !== "Steps";
  return (
    <ResultPanel name="Steps" tools={current && step && <StepStrip steps={current.steps} chosen={step} />}>
      {current && step && (
        <div id="step" class="step" role="tabpanel" aria-label={step.id} hidden={isFolded}>
          {!isFolded && <StepDetail result={current} step={step} />}
        </div>
      )}
    </ResultPanel>
  );
}
