import type { Step, StepId } from "obda-playground";
import { formatTime } from "../../format";
import { showStep } from "../../store/view";
import { Tab } from "../common/Tab";
import { TabList } from "../common/TabList";

const PHASES = { load: "On load", query: "Per query" };

/** The three that turn SPARQL into SQL. The others prepare for them or tidy up. */
const MAIN_STEPS: StepId[] = ["rewrite", "translate", "unfold"];

export function StepStrip({ steps, chosen }: { steps: Step[]; chosen: Step }) {
  return (
    <TabList label="Step" class="strip">
      {Object.entries(PHASES).map(([phase, label]) => {
        const members = steps.filter((step) => step.phase === phase);
        if (members.length === 0) return null;
        return (
          <div key={phase} class="phase" role="presentation">
            <span class="phase-name" aria-hidden="true">
              {label}
            </span>
            {members.map((step) => (
              <Tab key={step.id} controls="step" selected={step === chosen} onSelect={() => showStep(step.id)}>
                <span class="step-name" data-main={MAIN_STEPS.includes(step.id)}>
                  {step.id}
                </span>
                <span class="step-figure">{step.size}</span>
                <span class="step-figure">{formatTime(step.milliseconds)}</span>
              </Tab>
            ))}
          </div>
        );
      })}
    </TabList>
  );
}
