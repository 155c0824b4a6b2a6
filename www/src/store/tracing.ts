// The triple patterns that the cursor is on, or on something that comes from them, and all that lights up with them.

import { computed, signal } from "@preact/signals";
import type { Link, PatternTrace, TextRange } from "obda-playground";
import { QUERY_FILE } from "../workspace/workspace";
import { filesOf, result } from "./results";

/** Stands for the final SQL where a file's name would. */
export const SQL_TEXT = "SQL";

/** A position in one version of a text. */
interface Pointer {
  file: string;
  text: string;
  offset: number;
}

/** Ranges, with the text that they count in. */
interface Lights {
  text: string;
  ranges: TextRange[];
}

const pointer = signal<Pointer | undefined>(undefined);

export function pointAt(place: Pointer) {
  pointer.value = place;
}

function rangesIn(file: string, { location, axioms, mappings, sql }: PatternTrace): TextRange[] {
  if (file === SQL_TEXT) return sql;
  if (file === QUERY_FILE) return location ? [location] : [];
  return [...axioms, ...mappings].map((link) => link.location).filter((place) => place.file === file);
}

const covers = ({ start, end }: TextRange, offset: number) => start <= offset && offset <= end;

const texts = computed(() =>
  result.value ? [...filesOf(result.value.job), { name: SQL_TEXT, text: result.value.sql ?? "" }] : [],
);

export const litPatterns = computed(() => {
  const place = pointer.value;
  if (!place || !texts.value.some(({ name, text }) => name === place.file && text === place.text)) return [];
  const patterns = result.value?.patterns ?? [];
  return patterns.filter((pattern) => rangesIn(place.file, pattern).some((range) => covers(range, place.offset)));
});

export const lights = computed(() => {
  const place = pointer.value;
  return new Map<string, Lights>(
    texts.value.map(({ name, text }) => {
      const all = litPatterns.value.flatMap((pattern) => rangesIn(name, pattern));
      // Where the cursor is, only what it is on lights up.
      const ranges = place?.file === name ? all.filter((range) => covers(range, place.offset)) : all;
      const distinct = new Map(ranges.map((range) => [`${range.start}-${range.end}`, range]));
      return [name, { text, ranges: [...distinct.values()].sort((a, b) => a.start - b.start) }];
    }),
  );
});

export function distinctLinks(links: Link[]): Link[] {
  return [
    ...new Map(links.map((link) => [`${link.location.file}:${link.location.start} ${link.label}`, link])).values(),
  ];
}
