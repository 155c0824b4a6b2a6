import { useEffect, useState } from "preact/hooks";
import { copyText } from "../../clipboard";

const FEEDBACK_MS = 1500;

export function CopyButton({ text }: { text: string }) {
  const [feedback, setFeedback] = useState<string | undefined>(undefined);
  useEffect(() => {
    if (!feedback) return undefined;
    const timer = setTimeout(() => setFeedback(undefined), FEEDBACK_MS);
    return () => clearTimeout(timer);
  }, [feedback]);

  const copy = async () => setFeedback((await copyText(text)) ? "Copied" : "Not allowed");
  return (
    <button class="button copy" aria-live="polite" onClick={copy}>
      {feedback ?? "Copy"}
    </button>
  );
}
