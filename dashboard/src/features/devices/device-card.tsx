import type { Device } from '@lanner/protocol/api-types';
import { termFor } from '@lanner/protocol/query';
import { useState } from 'react';
import { reasonOf, request } from '../../api/client.ts';
import { hrefTo } from '../../ui/query/address.ts';
import { readable } from '../../ui/text/readable.ts';
import { formatSecond, useZone } from '../../ui/text/time.ts';
import { InputPin } from './input-pin.tsx';
import { OutputPin } from './output-pin.tsx';
import type { Traces } from './traces.ts';
import { READINGS } from './use-traces.ts';

interface Props {
  device: Device;
  /** False while Lanner is away, when `device` is only the last that was heard. */
  isKnown: boolean;
  traces: Traces;
  askedAt: number;
}

export function DeviceCard({ device: reported, isKnown, traces, askedAt }: Props) {
  const device = isKnown ? reported : { ...reported, online: false };
  const { id, online, problem, model, firmware, protocol, port, host, pins, seenAt } = device;
  const zone = useZone();
  const [failure, setFailure] = useState<string>();
  const q = termFor('device.id', id);
  const facts = [model, protocol, firmware && `firmware ${firmware}`, port ? `${port} on ${host}` : host];
  const forget = (): void =>
    void request('devices', { id }, new AbortController().signal, 'DELETE').catch((error) =>
      setFailure(reasonOf(error, 'Lanner cannot be reached.')),
    );
  return (
    <section className="device" aria-label={id} data-online={online}>
      <header>
        <h2>{readable(id)}</h2>
        <span className="device-state">{isKnown ? (online && 'Online') || 'Offline' : 'Unknown'}</span>
        <span className="device-facts">{readable(facts.filter(Boolean).join(' · '))}</span>
        <span className="device-links">
          <a href={hrefTo('logs', { q: `${q} ${READINGS}` })}>Readings</a>
          <a href={hrefTo('logs', { q: `${q} -${READINGS}` })}>Events</a>
          {!online && isKnown && (
            <button type="button" className="link" onClick={forget}>
              Forget
            </button>
          )}
        </span>
      </header>
      {problem && (
        <p className="device-problem">
          {readable(problem)} Last report: {formatSecond(seenAt, zone)}. {failure}
        </p>
      )}
      {online && pins.length === 0 && <p className="device-problem">It has printed no named number yet.</p>}
      <div className="pins">
        {pins.map((pin) =>
          pin.max === null ? (
            <InputPin key={pin.pin} device={device} pin={pin} traces={traces} />
          ) : (
            <OutputPin key={pin.pin} device={device} pin={pin} askedAt={askedAt} />
          ),
        )}
      </div>
    </section>
  );
}
