import { useSession } from '../../../api/session.ts';
import { useLookup } from '../../../api/use-lookup.ts';
import { CopyAction } from '../../../ui/shell/copy-action.tsx';
import { otlpAddress, snippetsFor } from './snippets.ts';

export function FirstRun() {
  // Without a status there is no address to give, and the heading still says what is going on.
  const status = useLookup('status', {});
  const { hasLogin } = useSession();
  const snippets = status ? snippetsFor(otlpAddress(status.endpoints, new URL(location.href)), hasLogin) : [];
  return (
    <div className="first-run">
      <h2>Send your first record</h2>
      <p>Lanner is listening. This page turns into the log view when a record arrives.</p>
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
