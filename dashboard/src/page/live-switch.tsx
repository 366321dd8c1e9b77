const STATES = {
  live: { label: 'Live', action: 'Pause the list' },
  held: { label: 'Paused', action: 'Follow new records' },
  lost: { label: 'Offline', action: 'The list catches up when Lanner is back' },
  past: { label: 'Go live', action: 'Remove the end of the time range' },
};

export type LiveState = keyof typeof STATES;

export function LiveSwitch({ state, onClick }: { state: LiveState; onClick(): void }) {
  const { label, action } = STATES[state];
  return (
    <button
      type="button"
      className="button live-switch"
      data-state={state}
      title={action}
      disabled={state === 'lost'}
      onClick={onClick}
    >
      {label}
    </button>
  );
}
