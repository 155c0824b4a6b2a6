import { formatNumber } from "../../format";
import { IconButton } from "./IconButton";

interface Props {
  offset: number;
  pageSize: number;
  total: number;
  onTurn: (offset: number) => void;
}

export function Pager({ offset, pageSize, total, onTurn }: Props) {
  const last = Math.floor((total - 1) / pageSize) * pageSize;
  return (
    <div class="footer">
      <span class="note" role="status">
        Rows {formatNumber(offset + 1)} to {formatNumber(Math.min(offset + pageSize, total))} of {formatNumber(total)}
      </span>
      {total > pageSize && (
        <div class="trailing">
          <IconButton icon="first" label="First page" disabled={offset === 0} onClick={() => onTurn(0)} />
          <IconButton
            icon="previous"
            label="Previous page"
            disabled={offset === 0}
            onClick={() => onTurn(offset - pageSize)}
          />
          <IconButton
            icon="next"
            label="Next page"
            disabled={offset >= last}
            onClick={() => onTurn(offset + pageSize)}
          />
          <IconButton icon="last" label="Last page" disabled={offset >= last} onClick={() => onTurn(last)} />
        </div>
      )}
    </div>
  );
}
