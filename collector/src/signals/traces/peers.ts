/**
 * What a span talks to, by the current semantic conventions and by the older ones that many libraries still follow.
 * https://opentelemetry.io/docs/specs/semconv/
 */

import type { NodeKind } from '@lanner/protocol/api-types';
import { quoted } from '@lanner/protocol/query';
import type { Block } from '../../block/block.ts';
import { MAX_FIELD_VALUE_LENGTH } from '../../limits.ts';
import { textReader } from './span-columns.ts';

export interface Peer {
  kind: Exclude<NodeKind, 'service'>;
  name: string;
  /** The query that finds the spans which name it so. */
  q: string;
}

/** In order of preference. A peer is named by one of `system`, and then by one of `place`. */
const CONVENTIONS: { kind: Peer['kind']; system: string[]; place: string[] }[] = [
  { kind: 'database', system: ['db.system.name', 'db.system'], place: ['db.namespace', 'db.name'] },
  {
    kind: 'queue',
    system: ['messaging.system'],
    place: [
      'messaging.destination.template',
      'messaging.destination.name',
      'messaging.destination',
      'messaging.source.name',
    ],
  },
  {
    kind: 'external',
    system: [
      'service.peer.name',
      'peer.service',
      'gen_ai.provider.name',
      'gen_ai.system',
      'server.address',
      'net.peer.name',
      'http.host',
    ],
    place: [],
  },
];

export const PEER_FIELDS = CONVENTIONS.flatMap(({ system, place }) => [...system, ...place]);

/** Spans that name one peer share one object. */
export function peerReader(block: Block): (row: number) => Peer | undefined {
  const conventions = CONVENTIONS.map(({ kind, system, place }) => ({
    kind,
    systemOf: textReader(block, system),
    placeOf: textReader(block, place),
    termsFor: (...texts: string[]) =>
      [system, place].flatMap((names, number) => (texts[number] ? anyIs(names, texts[number]) : [])),
  }));
  const known = new Map<string, Peer>();
  return (row) => {
    for (const { kind, systemOf, placeOf, termsFor } of conventions) {
      const system = systemOf(row);
      if (!system) continue;
      // Redis numbers its databases, and nobody knows them by that.
      const place = placeOf(row).replace(/^\d+$/, '');
      const name = (place ? `${system}/${place}` : system).slice(0, MAX_FIELD_VALUE_LENGTH);
      const peer = known.get(kind + name) ?? { kind, name, q: termsFor(system, place).join(' ') };
      known.set(kind + name, peer);
      return peer;
    }
    return undefined;
  };

  /** Names only the attributes that this block has, which keeps the query short where one convention is in use. */
  function anyIs(names: string[], text: string): string {
    const present = names.filter((name) => block.directory.valueColumns.some(({ key }) => key === name));
    const terms = (present.length > 0 ? present : names).map((name) => `${name}:${quoted(text)}`);
    return terms.length > 1 ? `(${terms.join(' OR ')})` : terms[0];
  }
}
