import type { Device, DevicePin } from '@lanner/protocol/api-types';
import { useSession } from '../../api/session.ts';
import { PinName } from './input-pin.tsx';
import { useCommand } from './use-command.ts';

const KINDS: Partial<Record<DevicePin['mode'], { label: string; show(value: number): string }>> = {
  switch: { label: 'Switch', show: (value) => (value ? 'On' : 'Off') },
  pwm: { label: 'PWM', show: (value) => `${value} · ${Math.round(value / 2.55)}%` },
  servo: { label: 'Servo', show: (value) => `${value}°` },
};

export function OutputPin({ device, pin, askedAt }: { device: Device; pin: DevicePin; askedAt: number }) {
  const [{ pending, confirmed, failure }, send] = useCommand(device.id, pin.pin);
  // A list that was asked for before the confirmation may not have the new value yet.
  const known = confirmed && confirmed.at > askedAt ? confirmed.value : pin.value;
  const value = pending ?? known ?? null;
  const mayDrive = useSession().right === 'admin';
  const isDisabled = !device.online || !mayDrive;
  const label = pin.name ?? pin.pin;
  const kind = KINDS[pin.mode];
  return (
    <div className="pin">
      <PinName {...pin} />
      <span className="pin-value">
        {value === null ? 'Not driven' : <strong>{kind?.show(value)}</strong>}
        <small>{kind?.label}</small>
      </span>
      {pin.mode === 'switch' ? (
        <fieldset className="segments" aria-label={label} disabled={isDisabled}>
          {[0, 1].map((level) => (
            <button key={level} type="button" aria-pressed={value === level} onClick={() => send(level)}>
              {kind?.show(level)}
            </button>
          ))}
        </fieldset>
      ) : (
        <input
          type="range"
          aria-label={label}
          min={0}
          max={pin.max ?? 0}
          value={value ?? 0}
          disabled={isDisabled}
          onChange={({ target }) => send(target.valueAsNumber)}
        />
      )}
      <span className="pin-outcome" role="status" data-failed={failure !== undefined}>
        {!mayDrive && 'Needs the admin token'}
        {(pending !== undefined && 'Sending…') || failure || (confirmed?.value === known && 'Confirmed')}
      </span>
    </div>
  );
}
