import { share } from "../../store/sharing";
import { endTour, goToStop, tourStop } from "../../store/tour";
import { VIEWS, showView, view, type View } from "../../store/view";
import { Tab } from "../common/Tab";
import { TabList } from "../common/TabList";

export function Header() {
  const touring = tourStop.value !== undefined;
  return (
    <header class="masthead">
      <h1>
        <img src="icon.svg" alt="" width={24} height={24} />
        OBDA Playground
      </h1>
      <p>Ask in SPARQL. An ontology and a mapping turn it into SQL, step by step, in this tab.</p>
      <TabList label="View" class="tabs views">
        {(Object.keys(VIEWS) as View[]).map((name) => (
          <Tab key={name} controls="view" selected={name === view.value} onSelect={() => showView(name)}>
            {name}
          </Tab>
        ))}
      </TabList>
      <div class="actions">
        <button
          id="tour-button"
          class="button"
          aria-expanded={touring}
          onClick={() => (touring ? endTour() : goToStop(0))}
        >
          Tour
        </button>
        <button class="button primary" onClick={share}>
          Share
        </button>
      </div>
    </header>
  );
}
