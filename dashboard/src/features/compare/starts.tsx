import { termFor } from '@lanner/protocol/query';
import { useLookup } from '../../api/use-lookup.ts';
import { CELL_CHARACTERS } from '../../limits.ts';
import { type AddressChange, navigate } from '../../ui/query/address.ts';
import { ANY_ERROR, LIST_ROUTES, type PageSignal, type Search } from '../../ui/query/search.ts';
import { oneLine, textOf } from '../../ui/text/readable.ts';

/** The fields that tell one release or one run from another. */
const RELEASES = { 'service.version': 'version', 'lanner.run': 'run' };

/** Stands in for a comparison, and offers the usual ones. */
export function Starts({ signal, search }: { signal: PageSignal; search: Search }) {
  const start = (label: string, change: AddressChange) => (
    <button
      type="button"
      className="menu-item"
      onClick={() => navigate({ baseline: '', baselineQ: '', ...change })}
    >
      {label}
    </button>
  );
  return (
    <div className="nothing-found">
      <h2>See what sets some {signal === 'logs' ? 'records' : 'spans'} apart</h2>
      <p>Type a search, select a spike on the Logs page or slow spans on the Traces page, or start here.</p>
      <div className="offers">
        {start('What is new in the last five minutes', { since: '5m', until: '', baseline: 'before' })}
        {start('What is new in the last hour', { since: '1h', until: '', baseline: 'before' })}
        {start('What the errors have in common', { q: ANY_ERROR[signal] })}
        {Object.entries(RELEASES).map(([name, noun]) => (
          <LatestTwo key={name} signal={signal} search={search} name={name} noun={noun} />
        ))}
      </div>
    </div>
  );
}

/** The value of the newest record that has the field, against the one that its service had before. */
function LatestTwo({
  signal,
  search,
  name,
  noun,
}: {
  signal: PageSignal;
  search: Search;
  name: string;
  noun: string;
}) {
  const route = LIST_ROUTES[signal];
  const [newest] = useLookup(route, { ...search, q: `resource.${name}:*`, limit: 1 })?.records ?? [];
  const termOf = ({ service, resource }: typeof newest) =>
    `${termFor('service', service)} ${termFor(name, resource[name])}`;
  const others =
    newest &&
    `${termFor('service', newest.service)} resource.${name}:* -${termFor(name, newest.resource[name])}`;
  const [earlier] = useLookup(route, others ? { ...search, q: others, limit: 1 } : undefined)?.records ?? [];
  if (!newest || !earlier) return null;
  const [now, before] = [newest, earlier].map(({ resource }) => textOf(resource[name]));
  return (
    <button
      type="button"
      className="menu-item"
      onClick={() => navigate({ q: termOf(newest), baseline: '', baselineQ: termOf(earlier) })}
    >
      <bdi>
        {oneLine(`What changed in ${newest.service} from ${noun} ${before} to ${now}`, CELL_CHARACTERS)}
      </bdi>
    </button>
  );
}
