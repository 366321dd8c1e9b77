import { useSession } from '../../api/session.ts';
import { useLookup } from '../../api/use-lookup.ts';
import type { PageSignal } from '../query/search.ts';
import { CopyAction } from '../shell/copy-action.tsx';
import { otlpAddress, snippetsFor } from './snippets.ts';
import './first-run.css';

export function FirstRun({ signal }: { signal: PageSignal }) {
  // Without a status there is no address to give, and the heading still says what is going on.
  const status = useLookup('status', {});
  const { hasLogin } = useSession();
  const snippets = status
    ? snippetsFor(signal, otlpAddress(status.endpoints, new URL(location.href)), hasLogin)
    : [];
  const subject = signal === 'logs' ? 'record' : 'trace';
  return (
    <div className="first-run">
      <h2>Send your first {subject}</h2>
      {status && !status.signals[signal] && (
        <p role="alert">
          This Lanner does not store {signal}. Add them to <code>--store</code>.
        </p>
      )}
      <p>
        This page fills when a {subject} arrives. To look around first, start Lanner with <code>--demo</code>,
        or read {signal === 'logs' ? 'a log file' : 'a file of OTLP JSON'} with{' '}
        <code>lanner import FILE</code>.
      </p>
      {snippets.map(({ title, code }) => (
        <section key={title}>
          <header>
            <h3>{title}</h3>
            <CopyAction label="Copy" caption="Copy" text={() => code.join('\n')} />
          </header>
          <pre>{code.join('\n')}</pre>
        </section>
      ))}
    </div>
  );
}
