import type { TableInfo } from "obda-playground";
import { formatCount } from "../../format";
import { PlaceLink } from "../common/PlaceLink";

export function TableDetails({ table: { name, rows, columns, keys, foreignKeys, location } }: { table: TableInfo }) {
  const tuple = (names: string[]) => `(${names.join(", ")})`;
  const facts = {
    Keys: keys.map(tuple),
    Foreign: foreignKeys.map((key) => `${tuple(key.columns)} → ${key.table}${tuple(key.targetColumns)}`),
    Columns: columns.map((column) => `${column.name} ${column.type}${column.nullable ? "" : " NOT NULL"}`),
  };
  return (
    <>
      <p>
        <code class="claim">{name}</code> has {formatCount(rows, "row")}.{" "}
        {location && <PlaceLink location={location} />}
      </p>
      <dl class="facts">
        {Object.entries(facts).map(([heading, items]) => [
          <dt key={heading}>{heading}</dt>,
          <dd key={`${heading} items`}>
            {items.length > 0 ? <code>{items.join(", ")}</code> : <span class="note">none</span>}
          </dd>,
        ])}
      </dl>
    </>
  );
}
