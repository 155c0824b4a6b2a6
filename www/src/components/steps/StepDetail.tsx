import type { Notation, QueryGraph, Step } from "obda-playground";
import type { Result } from "../../store/results";
import { activeWitness, showStepTab, stepTab } from "../../store/view";
import { Code } from "../common/Code";
import { Diff } from "../common/Diff";
import { Prose } from "../common/Prose";
import { Scroll } from "../common/Scroll";
import { SourceList } from "../common/SourceList";
import { TabbedViews, type TabbedView } from "../common/TabbedViews";
import { QueryPicture } from "../pictures/QueryPicture";
import { FiringStepper } from "./FiringStepper";
import { StepRun } from "./StepRun";
import { WitnessPicker } from "./WitnessPicker";

const NOTATIONS: Record<Notation, string> = {
  text: "Text",
  tree: "Tree",
  datalog: "Datalog",
  sql: "SQL",
};

/** The step's output against that of the step before it, in the first notation that both have. */
function diffOf({ steps }: Result, step: Step) {
  // Its statements are the store's own, and no later form of the SQL for a server.
  if (step.id === "execute") return undefined;
  const previous = steps[steps.indexOf(step) - 1];
  for (const { notation, text } of previous?.phase === step.phase ? step.outputs : []) {
    const before = previous?.outputs.find((output) => output.notation === notation);
    if (before && notation !== "text") return { before: before.text, after: text, notation };
  }
  return undefined;
}

const witnessOf = ({ witnesses }: QueryGraph) => witnesses[activeWitness.value] ?? witnesses[0];

function viewsOf(result: Result, step: Step): TabbedView[] {
  const { id, outputs, firings, omittedFirings, links, runnable } = step;
  const diff = diffOf(result, step);
  const views: (TabbedView | false | undefined)[] = [
    ...outputs.map(({ notation, text, truncated }) => ({
      label: NOTATIONS[notation],
      content: (
        <Scroll key={id}>
          <Code text={text} notation={notation} />
          {truncated && <p class="note cut">The output is longer, and is cut here.</p>}
        </Scroll>
      ),
    })),
    id === "rewrite" &&
      result.graph && {
        label: "Graph",
        content: <QueryPicture graph={result.graph} witness={witnessOf(result.graph)} />,
      },
    diff && {
      label: "Diff",
      content: (
        <Scroll key={id}>
          <Diff {...diff} />
        </Scroll>
      ),
    },
    firings.length > 0 && {
      label: "Firings",
      count: firings.length + omittedFirings,
      content: <FiringStepper key={id} firings={firings} omitted={omittedFirings} />,
    },
    links.length > 0 && {
      label: "Sources",
      count: links.length,
      content: (
        <Scroll key={id}>
          <SourceList links={links} />
        </Scroll>
      ),
    },
    runnable && { label: "Run", content: <StepRun key={id} result={result} step={id} /> },
  ];
  return views.filter((view) => !!view);
}

export function StepDetail({ result, step }: { result: Result; step: Step }) {
  const drawn = step.id === "rewrite" && stepTab.value === "Graph" ? result.graph : undefined;
  const witness = drawn && witnessOf(drawn);
  return (
    <>
      <div class="step-summary" tabIndex={0}>
        <p>
          <Prose text={step.summary} />
        </p>
        {step.remarks.map((remark, index) => (
          <p key={index} class="remark">
            <Prose text={remark} />
          </p>
        ))}
        {drawn && witness && <WitnessPicker witnesses={drawn.witnesses} chosen={witness} />}
        {step.reference && <cite>{step.reference}</cite>}
      </div>
      <TabbedViews views={viewsOf(result, step)} preferred={stepTab.value} onChoose={showStepTab} />
    </>
  );
}
