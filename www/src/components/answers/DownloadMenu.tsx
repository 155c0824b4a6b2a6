import type { Answers } from "../../answers/table";
import { downloadAnswers, downloadGraph, downloadSpreadsheet } from "../../store/downloads";
import type { Job } from "../../store/results";
import { Menu } from "../common/Menu";

export function DownloadMenu({ job, answers }: { job: Job; answers: Answers }) {
  const exact = "Exact W3C format, for programs";
  return (
    <Menu
      label="Download"
      items={[
        answers.kind !== "boolean" && {
          label: "CSV for spreadsheets",
          detail: "No cell can act as a formula",
          perform: () => downloadSpreadsheet(answers),
        },
        { label: "CSV", detail: exact, perform: () => downloadAnswers(job, "csv") },
        { label: "TSV", detail: exact, perform: () => downloadAnswers(job, "tsv") },
        { label: "JSON", detail: exact, perform: () => downloadAnswers(job, "json") },
        answers.kind === "graph"
          ? { label: "Turtle", detail: "These triples", perform: () => downloadAnswers(job, "turtle") }
          : { label: "Turtle", detail: "The whole graph that the query asks", perform: () => downloadGraph(job) },
      ]}
    />
  );
}
