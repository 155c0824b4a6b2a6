// The stops of the tour: the ideas of four papers, each on the sample that shows it.

import type { StepId } from "obda-playground";
import type { InputKind } from "./workspace/workspace";

interface Stop {
  title: string;
  paper: string;
  /** Backticks mark code. */
  text: string;
  sample: string;
  /** The start of the name of a query's file. */
  query: string;
  input: InputKind;
  step: StepId;
  tab: string;
}

const ENTAILMENT = "Answering SPARQL Queries over Databases under OWL 2 QL Entailment Regime";
const ONTOP = "Ontology-Based Data Access: Ontop of Databases";
const R2RML = "Efficient SPARQL-to-SQL with R2RML Mappings";
const VIEWS = "Ontology-Based Data Access Using Views";

export const STOPS: Stop[] = [
  {
    title: "A graph that is never built",
    paper: `${ENTAILMENT}, §3`,
    text: "The query asks for academics, and no table has that word. It is first translated as if one table held every triple; the mapping and the ontology then stand in for that table. Click `:Academic` in the query to see what serves it.",
    sample: "university",
    query: "01",
    input: "mapping",
    step: "translate",
    tab: "Tree",
  },
  {
    title: "Asking about the ontology too",
    paper: `${ENTAILMENT}, Theorem 4`,
    text: "A variable may stand for a class. There are only so many class names, so each is tried in its place, and the ontology alone settles which ones fit. What is left is an ordinary query about data.",
    sample: "class-variables",
    query: "01",
    input: "ontology",
    step: "ground",
    tab: "Datalog",
  },
  {
    title: "Individuals with no name",
    paper: `${ONTOP}, §2.1`,
    text: "The ontology promises a project and a manager even where no row records them. A tree witness is a part of the query that such promises can match, and each adds an alternative to the query. Switch Reasoning to OWL 2 QL, and two answers go.",
    sample: "tree-witnesses",
    query: "01",
    input: "ontology",
    step: "rewrite",
    tab: "Graph",
  },
  {
    title: "Hierarchies go into the mapping",
    paper: `${ONTOP}, §2.2`,
    text: "Subclasses, domains and ranges are folded into the mapping once, so no query has to expand them. Most of the rules that this adds say nothing new, and foreign keys prove it. Step through the firings to see them go.",
    sample: "movies",
    query: "02",
    input: "ontology",
    step: "compact",
    tab: "Firings",
  },
  {
    title: "A hierarchy as a range of numbers",
    paper: `${ONTOP}, §2.2`,
    text: "Facts that come as RDF are stored with a number for their class, and a class has its subclasses as neighbours. So the SQL tests one range where it would need a union.",
    sample: "semantic-index",
    query: "01",
    input: "facts",
    step: "unfold",
    tab: "Tree",
  },
  {
    title: "One query in four forms: the plainest",
    paper: `${R2RML}, §6`,
    text: "With every rule off, each pattern reads the union of all mappings, and the join compares IRIs that are built as strings. The answers are right, and stay the same for the next three stops. Watch the SQL.",
    sample: "wisconsin",
    query: "01",
    input: "mapping",
    step: "translate",
    tab: "Tree",
  },
  {
    title: "Second form: a join of unions",
    paper: `${R2RML}, §6`,
    text: "Unfolding gives each pattern only the mappings of its own class or property. But the unions hide the tables from the join, which still compares strings that no index holds.",
    sample: "wisconsin",
    query: "02",
    input: "mapping",
    step: "unfold",
    tab: "Tree",
  },
  {
    title: "Third form: a union of joins",
    paper: `${R2RML}, §7.1`,
    text: "The join moves inside the unions. There each side has one template, so pairs that can never give the same IRI go, and the rest compare plain columns. Step through the firings to see it happen.",
    sample: "wisconsin",
    query: "03",
    input: "mapping",
    step: "optimize",
    tab: "Firings",
  },
  {
    title: "Fourth form: keys remove the joins",
    paper: `${R2RML}, §7.2`,
    text: "`unique1` is a key, so both sides of each join find the same row, and one scan does for two. Open Rules and switch some off: the SQL grows, and the answers stay.",
    sample: "wisconsin",
    query: "04",
    input: "database",
    step: "optimize",
    tab: "Diff",
  },
  {
    title: "Or leave it to the database",
    paper: `${VIEWS}, §3`,
    text: "The other way is to compile the mapping and the hierarchies into one SQL view, and translate each pattern into a look at it. Pruning is then the database's job. Press “Run on PostgreSQL” to see how much its planner finds.",
    sample: "tripleview",
    query: "02",
    input: "mapping",
    step: "translate",
    tab: "Tree",
  },
];
