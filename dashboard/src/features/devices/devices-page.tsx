'use client';

import type { DevicesResponse } from '@lanner/protocol/api-types';
import { ask } from '../../api/client.ts';
import { type Asker, useLiveAnswer } from '../../api/use-live-answer.ts';
import { DEVICES_REST_MS } from '../../limits.ts';
import { TopBar } from '../../ui/nav/top-bar.tsx';
import { CopyAction } from '../../ui/shell/copy-action.tsx';
import { LiveSign } from '../../ui/shell/live-switch.tsx';
import { Notices } from '../../ui/shell/notices.tsx';
import { DeviceCard } from './device-card.tsx';
import { useTraces } from './use-traces.ts';
import './devices.css';
import './pins.css';

const COMMANDS = {
  'With an Arduino plugged in': 'npx lanner hal watch',
  'With no hardware': 'npx lanner hal watch --emulate',
};

const askDevices: Asker<DevicesResponse & { askedAt: number }> = async (...request) => {
  const askedAt = performance.now();
  return { ...(await ask('devices', ...request)), askedAt };
};

export function DevicesPage() {
  const { answer, delay, refusal } = useLiveAnswer(askDevices, {}, DEVICES_REST_MS);
  const traces = useTraces();
  const problem = delay ?? refusal?.message;
  return (
    <>
      <TopBar page="devices">{(answer || problem) && <LiveSign isLost={problem !== undefined} />}</TopBar>
      <main className="devices">
        <Notices delay={delay} refusal={refusal} />
        <div className="device-list">
          {answer?.devices.map((device) => (
            <DeviceCard
              key={device.id}
              device={device}
              isKnown={problem === undefined}
              traces={traces}
              askedAt={answer.askedAt}
            />
          ))}
          {answer?.devices.length === 0 && <NoDevices />}
        </div>
      </main>
    </>
  );
}

function NoDevices() {
  return (
    <div className="no-devices">
      <h2>No boards yet</h2>
      <p>A bridge turns a board's pins into live charts and searchable records.</p>
      {Object.entries(COMMANDS).map(([when, command]) => (
        <div key={when}>
          <span>{when}</span>
          <code>{command}</code>
          <CopyAction label={`Copy ${command}`} text={() => command} />
        </div>
      ))}
    </div>
  );
}
