import { formatNumber } from "../format";

interface Props {
  page: number;
  pageSize: number;
  total: number;
  onTurn: (page: number) => void;
}

export function Pager({ page, pageSize, total, onTurn }: Props) {
  const last = Math.ceil(total / pageSize) - 1;
  // A `disabled` button would drop the keyboard's focus on reaching either end.
  const turn = (label: string, symbol: string, target: number) => (
    <button class="button" aria-label={label} aria-disabled={target === page} onClick={() => onTurn(target)}>
      {symbol}
    </button>
  );
  return (
    <div class="pager">
      <span class="note">
        {formatNumber(page * pageSize + 1)}–{formatNumber(Math.min((page + 1) * pageSize, total))}
      </span>
      {turn("First page", "«", 0)}
      {turn("Previous page", "‹", Math.max(page - 1, 0))}
      {turn("Next page", "›", Math.min(page + 1, last))}
      {turn("Last page", "»", last)}
    </div>
  );
}
