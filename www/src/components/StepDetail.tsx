import type { Notation, Step } from "obda-playground";
import type { ComponentChild } from "preact";
import { useState } from "preact/hooks";
import { formatNumber } from "../format";
import { Code } from "./Code";
import { FiringList } from "./FiringList";
import { Prose } from "./Prose";
import { SourceList } from "./SourceList";
import { Tab } from "./Tab";
import { TabList } from "./TabList";

const NOTATIONS: Record<Notation, string> = {
  text: "Text",
  sparql: "SPARQL",
  tree: "Tree",
  datalog: "Datalog",
  sql: "SQL",
};

interface View {
  label: string;
  count?: number;
  content: ComponentChild;
}

function viewsOf({ outputs, firings, omittedFirings, links }: Step): View[] {
  const views: View[] = outputs.map(({ notation, text, truncated }) => ({
    label: NOTATIONS[notation],
    content: (
      <>
        <Code text={text} notation={notation} />
        {truncated && <p class="note cut">The output is longer, and is cut here.</p>}
      </>
    ),
  }));
  const fired = firings.length + omittedFirings;
  if (fired > 0) {
    views.push({
      label: "Rules fired",
      count: fired,
      content: <FiringList firings={firings} omitted={omittedFirings} />,
    });
  }
  if (links.length > 0) views.push({ label: "Sources", count: links.length, content: <SourceList links={links} /> });
  return views;
}

export function StepDetail({ step }: { step: Step }) {
  // The choice carries over to each step that has such a view, so that steps can be compared in one notation.
  const [preferred, setPreferred] = useState("");
  const views = viewsOf(step);
  const chosen = views.find(({ label }) => label === preferred) ?? views[0];
  return (
    <div id="step" class="fill" role="tabpanel" aria-label={step.id}>
      <p class="step-summary">
        <Prose text={step.summary} /> {step.reference && <cite>{step.reference}</cite>}
      </p>
      {chosen && (
        <>
          <TabList label="View" class="tabs step-views">
            {views.map((view) => (
              <Tab
                key={view.label}
                controls="step-view"
                selected={view === chosen}
                onSelect={() => setPreferred(view.label)}
              >
                {view.label}
                {view.count !== undefined && <span class="count">{formatNumber(view.count)}</span>}
              </Tab>
            ))}
          </TabList>
          <div
            key={`${step.id}/${chosen.label}`}
            id="step-view"
            class="scroll"
            role="tabpanel"
            aria-label={chosen.label}
            tabIndex={0}
          >
            {chosen.content}
          </div>
        </>
      )}
    </div>
  );
}
