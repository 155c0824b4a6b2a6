// The one message that floats above the page.

import { signal } from "@preact/signals";
import { FormatError } from "../workspace/stored";

export interface Notice {
  tone: "info" | "error";
  text: string;
  link?: string;
  action?: { label: string; perform: () => void };
}

export const notice = signal<Notice | undefined>(undefined);

export function inform(text: string, extras: Pick<Notice, "link" | "action"> = {}) {
  notice.value = { tone: "info", text, ...extras };
}

export function complain(text: string, action?: Notice["action"]) {
  notice.value = { tone: "error", text, action };
}

export function report(error: unknown, action?: Notice["action"]) {
  complain(error instanceof FormatError ? error.message : String(error), action);
}

export function dismissNotice() {
  notice.value = undefined;
}
