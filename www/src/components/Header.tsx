import { checkingConsistency, share, showConsistency } from "../store";

export function Header() {
  return (
    <header class="masthead">
      <h1>
        <img src="icon.svg" alt="" width={24} height={24} />
        OBDA Playground
      </h1>
      <p>Ask in SPARQL. An ontology and a mapping turn it into SQL, step by step, all in this tab.</p>
      <div class="actions">
        <button
          class="button"
          aria-expanded={checkingConsistency.value}
          onClick={() => showConsistency(!checkingConsistency.value)}
        >
          Check consistency
        </button>
        <button class="button primary" onClick={share}>
          Share
        </button>
      </div>
    </header>
  );
}
