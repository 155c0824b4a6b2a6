import type { Step } from "obda-playground";
import { formatTime } from "../format";
import { showStep } from "../store";
import { Tab } from "./Tab";
import { TabList } from "./TabList";

const PHASES = { load: "On load", query: "Per query" };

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
                <span class="step-name">{step.id}</span>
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
