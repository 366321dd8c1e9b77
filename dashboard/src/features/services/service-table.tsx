import type { RequestFigures, ServiceSummary } from '@lanner/protocol/api-types';
import { termFor } from '@lanner/protocol/query';
import { formatElapsed, IS_REQUEST } from '@lanner/protocol/traces';
import { ROW_CHARACTERS } from '../../limits.ts';
import { navigate, useAddress, useParameter } from '../../ui/query/address.ts';
import type { TimeRange } from '../../ui/query/search.ts';
import { Icon } from '../../ui/shell/icon.tsx';
import { formatAmount, formatCount } from '../../ui/text/count.ts';
import { oneLine } from '../../ui/text/readable.ts';
import { Errors, Figure } from './figures.tsx';

const COLUMNS = {
  name: 'Service',
  requests: 'Requests',
  errors: 'Errors',
  p50Ms: 'p50',
  p95Ms: 'p95',
  p99Ms: 'p99',
};
type Column = keyof typeof COLUMNS;

/** By name at first, so that live figures move no row from under the pointer. */
function sorted<Row extends RequestFigures>(rows: Row[], column: Column): Row[] {
  return rows.toSorted(
    (a, b) =>
      (column !== 'name' && (b[column] ?? -1) - (a[column] ?? -1)) || a.name.localeCompare(b.name, 'en'),
  );
}

/** `order` and each `open` service are in the address. */
export function ServiceTable({ services, range }: { services: ServiceSummary[]; range: TimeRange }) {
  const chosen = useParameter('order');
  const order = Object.hasOwn(COLUMNS, chosen) ? (chosen as Column) : 'name';
  const open = useAddress()?.getAll('open') ?? [];
  const toggle = (name: string) =>
    navigate(
      { open: open.includes(name) ? open.filter((other) => other !== name) : [...open, name] },
      'replace',
    );
  return (
    <section aria-label="Requests">
      <table className="figures">
        <thead>
          <tr>
            {Object.entries(COLUMNS).map(([column, label]) => (
              <th
                key={column}
                scope="col"
                aria-sort={column === order ? (order === 'name' && 'ascending') || 'descending' : undefined}
              >
                <button
                  type="button"
                  onClick={() => navigate({ order: column === 'name' ? '' : column }, 'replace')}
                >
                  {label}
                </button>
              </th>
            ))}
          </tr>
        </thead>
        {sorted(services, order).map((service) => {
          const [q, isOpen] = [termFor('service', service.name), open.includes(service.name)];
          return (
            <tbody key={service.name}>
              <tr>
                <th scope="row">
                  <button type="button" aria-expanded={isOpen} onClick={() => toggle(service.name)}>
                    <Icon name="chevron" />
                    <bdi className="clipped">{oneLine(service.name, ROW_CHARACTERS)}</bdi>
                  </button>
                </th>
                <Figures figures={service} q={q} range={range} />
              </tr>
              {isOpen &&
                sorted(service.operations, order).map((operation) => (
                  <tr key={operation.name} className="operation">
                    <th scope="row">
                      <bdi className="clipped">{oneLine(operation.name, ROW_CHARACTERS) || '(no name)'}</bdi>
                    </th>
                    <Figures
                      figures={operation}
                      q={`${q} ${termFor('name', operation.name || null)}`}
                      range={range}
                    />
                  </tr>
                ))}
              {isOpen && (service.otherRequests > 0 || service.requests === 0) && (
                <tr className="operation">
                  <td colSpan={6} className="remark">
                    {service.requests === 0
                      ? 'None of its spans is a request: a server span, a consumer span or a root.'
                      : `${formatAmount(service.otherRequests, 'request')} of rarer operations are not listed.`}
                  </td>
                </tr>
              )}
            </tbody>
          );
        })}
      </table>
    </section>
  );
}

function Figures({ figures, q, range }: { figures: RequestFigures; q: string; range: TimeRange }) {
  const { requests, errors } = figures;
  const search = { ...range, q: requests > 0 ? `${q} ${IS_REQUEST}` : q };
  return (
    <>
      <Figure search={search}>{formatCount(requests)}</Figure>
      <Errors errors={errors} of={requests} search={search} />
      {(['p50Ms', 'p95Ms', 'p99Ms'] as const).map((name) => {
        const ms = figures[name];
        return ms === null ? (
          <td key={name} className="none">
            –
          </td>
        ) : (
          <Figure key={name} search={{ ...range, q: `${search.q} duration:>=${ms}ms` }}>
            {formatElapsed(ms)}
          </Figure>
        );
      })}
    </>
  );
}
