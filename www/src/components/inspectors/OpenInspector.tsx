import { openInspector } from "../../store/view";
import { ConsistencyReport } from "./ConsistencyReport";
import { PostgresReport } from "./PostgresReport";
import { RuleSwitches } from "./RuleSwitches";
import { WhyAnswer } from "./WhyAnswer";

export function OpenInspector() {
  const open = openInspector.value;
  switch (open?.name) {
    case "Rules":
      return <RuleSwitches />;
    case "PostgreSQL":
      return <PostgresReport />;
    case "Consistency":
      return <ConsistencyReport />;
    case "Why":
      return <WhyAnswer key={open.row} result={open.result} row={open.row} />;
    default:
      return null;
  }
}
