import { urlOf } from '../../api/client.ts';
import { useColumns } from '../query/columns.ts';
import type { PageSignal, Search } from '../query/search.ts';

/** Plain links, so that the browser streams a result of any size to disk. */
export function ExportLinks({
  signal,
  search,
  onStart,
}: {
  signal: PageSignal;
  search: Search;
  onStart(): void;
}) {
  const chosen = useColumns();
  const [column, note] = signal === 'logs' ? [chosen, 'the chosen columns'] : [[], 'the main fields'];
  const formats = [
    { label: 'JSON lines', note: 'whole records', parameters: { format: 'json' } },
    { label: 'CSV', note, parameters: { format: 'csv', bom: true, column } },
    { label: 'OTLP', note: 'to send again', parameters: { format: 'otlp' } },
  ] as const;
  return (
    <>
      <p>Every match in the time range, oldest first</p>
      {formats.map(({ label, note, parameters }) => (
        <a
          key={label}
          className="menu-item"
          href={urlOf('export', { signal, ...search, ...parameters })}
          download
          onClick={onStart}
        >
          {label} <small>{note}</small>
        </a>
      ))}
    </>
  );
}
