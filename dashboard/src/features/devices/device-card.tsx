import type { Device } from '@lanner/protocol/api-types';
import { useState } from 'react';
import { reasonOf, request } from '../../api/client.ts';
import { hrefTo } from '../../ui/query/address.ts';
import { termFor } from '../../ui/query/term.ts';
import { readable } from '../../ui/text/readable.ts';
import { formatSecond, useZone } from '../../ui/text/time.ts';
import { InputPin } from './input-pin.tsx';
import { OutputPin } from './output-pin.tsx';
import type { Traces } from './traces.ts';
import { READINGS } from './use-traces.ts';

export function DeviceCard({ device, traces, askedAt }: { device: Device; traces: Traces; askedAt: number }) {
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
        <span className="device-state">{online ? 'Online' : 'Offline'}</span>
        <span className="device-facts">{readable(facts.filter(Boolean).join(' · '))}</span>
        <span className="device-links">
          <a href={hrefTo('logs', { q: `${q} ${READINGS}` })}>Readings</a>
          <a href={hrefTo('logs', { q: `${q} -${READINGS}` })}>Events</a>
          {!online && (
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
