import { Icon, type IconName } from "./Icon";

interface Props {
  icon: IconName;
  label: string;
  /** It keeps the focus, which a button with the attribute `disabled` would drop. */
  disabled?: boolean;
  onClick: () => void;
}

export function IconButton({ icon, label, disabled, onClick }: Props) {
  return (
    <button
      class={`icon-button icon-${icon}`}
      aria-label={label}
      title={label}
      aria-disabled={disabled}
      onClick={() => disabled || onClick()}
    >
      <Icon name={icon} />
    </button>
  );
}
