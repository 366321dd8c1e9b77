import './live-switch.css';

const LABELS = { live: 'Live', held: 'Paused', lost: 'Offline', past: 'Go live' };

export type LiveState = keyof typeof LABELS;

interface Props {
  state: LiveState;
  subject: 'list' | 'chart' | 'page';
  onClick(): void;
}

export function LiveSwitch({ state, subject, onClick }: Props) {
  const actions = {
    live: `Pause the ${subject}`,
    held: 'Follow new records',
    lost: `The ${subject} catches up when Lanner is back`,
    past: 'Remove the end of the time range',
  };
  return (
    <button
      type="button"
      className="button live-switch"
      data-state={state}
      title={actions[state]}
      disabled={state === 'lost'}
      onClick={onClick}
    >
      {LABELS[state]}
    </button>
  );
}

/** In place of the switch, on a page that always follows Lanner. */
export function LiveSign({ isLost }: { isLost: boolean }) {
  const state = isLost ? 'lost' : 'live';
  return (
    <span className="button live-switch live-sign" data-state={state}>
      {LABELS[state]}
    </span>
  );
}
