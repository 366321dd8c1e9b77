import { urlOf } from '../../../api/client.ts';
import { useColumns } from '../../../ui/query/columns.ts';
import type { Search } from '../../../ui/query/search.ts';

/** Plain links, so that the browser streams a result of any size to disk. */
export function ExportLinks({ search, onStart }: { search: Search; onStart(): void }) {
  const column = useColumns();
  const formats = [
    { label: 'JSON lines', note: 'whole records', parameters: { format: 'json' } },
    { label: 'CSV', note: 'the chosen columns', parameters: { format: 'csv', bom: true, column } },
    { label: 'OTLP', note: 'to send again', parameters: { format: 'otlp' } },
  ] as const;
  return (
    <>
      <p>Every match in the time range, oldest first</p>
      {formats.map(({ label, note, parameters }) => (
        <a
          key={label}
          className="menu-item"
          href={urlOf('export', { ...search, ...parameters })}
          download
          onClick={onStart}
        >
          {label} <small>{note}</small>
        </a>
      ))}
    </>
  );
}
