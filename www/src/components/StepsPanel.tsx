import { activeStep, result } from "../store";
import { ResultPanel } from "./ResultPanel";
import { StepDetail } from "./StepDetail";
import { StepStrip } from "./StepStrip";

export function StepsPanel() {
  const steps = result.value?.steps ?? [];
  const step = steps.find(({ id }) => id === activeStep.value) ?? steps.at(-1);
  return (
    <ResultPanel name="Steps" tools={<span class="note">Choose one to see what it produced.</span>}>
      {step && (
        <>
          <StepStrip steps={steps} chosen={step} />
          <StepDetail step={step} />
        </>
      )}
    </ResultPanel>
  );
}
