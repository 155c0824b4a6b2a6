/** A sentence of the engine's, in which backticks mark code. */
export function Prose({ text }: { text: string }) {
  return (
    <>
      {text.split(/`([^`]+)`/).map((piece, index) =>
        index % 2 ? (
          <code key={index} class="quoted">
            {piece}
          </code>
        ) : (
          piece
        ),
      )}
    </>
  );
}
