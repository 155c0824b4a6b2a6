// A table whose triples follow from the number of each row, with its mapping.
import { dirname } from "node:path";
import { startPostgres } from "./postgres.mjs";
import { scratchFile } from "./scratch.mjs";

export const TRIPLES_PER_ITEM = 5;

const MAPPING = `[PrefixDeclaration]
: http://e/
[MappingDeclaration] @collection [[
mappingId items
target :item/{id} a :Item ; :number {id} ; :name {name} ; :price {price} ; :shelf :shelf/{shelf} .
source SELECT * FROM item
]]`;

export async function startItems(count) {
  const mapping = scratchFile("items.obda", MAPPING);
  const postgres = await startPostgres();
  const database = postgres.create(
    "items",
    `CREATE TABLE item AS SELECT id, 'item é' || id AS name, id / 4.0 AS price, id / 100 AS shelf FROM generate_series(1, ${count}) id;
     ALTER TABLE item ADD PRIMARY KEY (id); CREATE INDEX ON item (shelf)`,
  );
  return { postgres, folder: dirname(mapping), flags: ["--db", database.url, "-m", mapping] };
}
