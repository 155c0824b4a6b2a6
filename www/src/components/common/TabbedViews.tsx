import type { ComponentChildren } from "preact";
import { useId } from "preact/hooks";
import { formatNumber } from "../../format";
import { Tab } from "./Tab";
import { TabList } from "./TabList";

export interface TabbedView {
  label: string;
  count?: number;
  content: ComponentChildren;
}

interface Props {
  views: TabbedView[];
  /** The first view stands in for one that is not there. */
  preferred: string;
  onChoose: (label: string) => void;
}

export function TabbedViews({ views, preferred, onChoose }: Props) {
  const id = useId();
  const chosen = views.find(({ label }) => label === preferred) ?? views[0];
  if (!chosen) return null;
  return (
    <div class="fill">
      <TabList label="Output" class="tabs ruled">
        {views.map((view) => (
          <Tab key={view.label} controls={id} selected={view === chosen} onSelect={() => onChoose(view.label)}>
            {view.label}
            {view.count !== undefined && <span class="count">{formatNumber(view.count)}</span>}
          </Tab>
        ))}
      </TabList>
      <div key={chosen.label} id={id} class="fill" role="tabpanel" aria-label={chosen.label}>
        {chosen.content}
      </div>
    </div>
  );
}
