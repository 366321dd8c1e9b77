import type { Device, DevicePin } from '@lanner/protocol/api-types';
import { termFor } from '@lanner/protocol/query';
import { formatValue } from '@lanner/protocol/stats';
import { hrefTo } from '../../ui/query/address.ts';
import { readable } from '../../ui/text/readable.ts';
import { HEIGHT, sparklineOf, WIDTH } from './sparkline.ts';
import { type Traces, traceKey } from './traces.ts';
import { READINGS } from './use-traces.ts';

export function PinName({ pin, name, alarm }: DevicePin) {
  return (
    <span className="pin-name">
      <b className="clipped">{readable(name ?? pin)}</b>
      {alarm && <em>too {alarm === 'above' ? 'high' : 'low'}</em>}
      {name && <code>{readable(pin)}</code>}
    </span>
  );
}

/** A pin's latest value and recent trend. It leads to the pin's chart. */
export function InputPin({ device, pin, traces }: { device: Device; pin: DevicePin; traces: Traces }) {
  const isPrinted = pin.mode === 'printed';
  const isDigital = pin.mode === 'input' || pin.mode === 'pullup';
  const field = isPrinted ? (pin.name ?? pin.pin) : 'value';
  const live = traces.get(traceKey(device.id, isPrinted ? field : pin.pin)) ?? [];
  // A pin that is reported only on change has no newer record, but its bridge has a newer reading.
  const reported =
    pin.time && pin.value !== null
      ? [{ ms: Date.parse(pin.time), value: pin.value, volts: pin.volts ?? undefined }]
      : [];
  const points = [...live, ...reported.filter(({ ms }) => ms > (live.at(-1)?.ms ?? 0) + 1)];
  const latest = points.at(-1);
  const q = [termFor('device.id', device.id), READINGS, ...(isPrinted ? [] : [termFor('pin', pin.pin)])].join(
    ' ',
  );
  return (
    <a
      className="pin"
      data-alarm={pin.alarm ?? undefined}
      href={hrefTo('charts', { q, field, since: '15m' })}
    >
      <PinName {...pin} />
      <span className="pin-value">
        <strong>{latest ? formatValue(latest.value, 4) : '–'}</strong> {readable(pin.unit ?? '')}
        {latest?.volts !== undefined && <small>{latest.volts.toFixed(2)} V</small>}
      </span>
      <svg
        className="sparkline"
        viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
        preserveAspectRatio="none"
        aria-hidden="true"
      >
        <path d={sparklineOf(points, isDigital)} />
      </svg>
    </a>
  );
}
