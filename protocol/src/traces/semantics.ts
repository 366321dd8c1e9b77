/**
 * What matters about a span, by the current semantic conventions and by the older ones that many libraries follow.
 * Each list of names has the current one first. https://opentelemetry.io/docs/specs/semconv/
 */

import type { JsonObject, Span } from '../api/types.ts';

export interface Meaning {
  category: 'GenAI' | 'Database' | 'Messaging' | 'RPC' | 'HTTP';
  /** One line that adds to the span's name. */
  headline: string;
  facts: [label: string, text: string][];
}

interface Convention {
  category: Meaning['category'];
  /** The first of these labels marks a span as being of this category, unless `markedBy` names others. */
  facts: Record<string, string[]>;
  markedBy?: string[];
  headline(fact: (label: string) => string, span: Span): string[];
}

const STATEMENT = ['db.query.text', 'db.statement'];
const HTTP_STATUS = ['http.response.status_code', 'http.status_code'];
const RPC_STATUS = ['rpc.response.status_code', 'rpc.grpc.status_code'];
const SERVER = ['server.address', 'net.peer.name', 'http.host', 'net.host.name'];

const unlessInName = (text: string, { name }: Span): string => (name.includes(text) ? '' : text);

const CONVENTIONS: Convention[] = [
  {
    category: 'GenAI',
    facts: {
      Model: ['gen_ai.response.model', 'gen_ai.request.model', 'llm.model_name', 'ai.model.id'],
      Provider: ['gen_ai.provider.name', 'gen_ai.system', 'llm.provider', 'llm.system'],
      Operation: ['gen_ai.operation.name', 'llm.request.type'],
      Agent: ['gen_ai.agent.name'],
      Tool: ['gen_ai.tool.name'],
      'Input tokens': ['gen_ai.usage.input_tokens', 'gen_ai.usage.prompt_tokens', 'llm.token_count.prompt'],
      'Output tokens': [
        'gen_ai.usage.output_tokens',
        'gen_ai.usage.completion_tokens',
        'llm.token_count.completion',
      ],
      'Finish reason': ['gen_ai.response.finish_reasons'],
    },
    markedBy: ['Model', 'Provider', 'Operation'],
    headline: (fact, span) => [
      unlessInName(fact('Model'), span),
      fact('Input tokens') && `${fact('Input tokens')} → ${fact('Output tokens') || '?'} tokens`,
    ],
  },
  {
    category: 'Database',
    facts: {
      System: ['db.system.name', 'db.system'],
      Database: ['db.namespace', 'db.name'],
      Operation: ['db.operation.name', 'db.operation'],
      Collection: ['db.collection.name', 'db.sql.table', 'db.mongodb.collection'],
      Rows: ['db.response.returned_rows'],
      Status: ['db.response.status_code'],
      Server: SERVER,
      Statement: STATEMENT,
    },
    markedBy: ['System', 'Statement'],
    headline: (fact, span) => [unlessInName(fact('Statement') || fact('System'), span)],
  },
  {
    category: 'Messaging',
    facts: {
      System: ['messaging.system'],
      Destination: ['messaging.destination.name', 'messaging.destination', 'messaging.source.name'],
      Operation: ['messaging.operation.name', 'messaging.operation.type', 'messaging.operation'],
      Message: ['messaging.message.id', 'messaging.message_id'],
      'Batch size': ['messaging.batch.message_count'],
      'Consumer group': [
        'messaging.consumer.group.name',
        'messaging.kafka.consumer.group',
        'messaging.kafka.consumer_group',
      ],
    },
    headline: (fact, span) => [fact('System'), unlessInName(fact('Destination'), span)],
  },
  {
    category: 'RPC',
    facts: {
      System: ['rpc.system.name', 'rpc.system'],
      Service: ['rpc.service'],
      Method: ['rpc.method'],
      Status: RPC_STATUS,
      Server: SERVER,
    },
    headline: (fact, span) => [
      unlessInName(fact('Method'), span),
      /^(?:0|OK|)$/.test(fact('Status')) ? '' : `status ${fact('Status')}`,
    ],
  },
  {
    category: 'HTTP',
    facts: {
      Method: ['http.request.method', 'http.method'],
      Route: ['http.route', 'url.template'],
      Status: HTTP_STATUS,
      URL: ['url.full', 'http.url'],
      Path: ['url.path', 'http.target'],
      Server: SERVER,
      Client: ['client.address', 'http.client_ip'],
      'User agent': ['user_agent.original', 'http.user_agent'],
    },
    headline: (fact, span) => [
      unlessInName(fact('Route') || fact('URL') || fact('Path'), span),
      fact('Status'),
    ],
  },
];

function firstOf(attributes: JsonObject, names: string[]): string {
  const value =
    names
      .map((name) => attributes[name])
      .find((each) => each !== undefined && each !== null && each !== '') ?? '';
  if (Array.isArray(value) && value.every((item) => typeof item === 'string')) return value.join(', ');
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

export const statementOf = ({ attributes }: Span): string => firstOf(attributes, STATEMENT);

export function meaningOf(span: Span): Meaning | undefined {
  for (const { category, facts, markedBy = Object.keys(facts).slice(0, 1), headline } of CONVENTIONS) {
    const fact = (label: string): string => firstOf(span.attributes, facts[label]);
    if (!markedBy.some(fact)) continue;
    return {
      category,
      headline: headline(fact, span).filter(Boolean).join(' '),
      facts: Object.keys(facts).flatMap((label): Meaning['facts'] =>
        fact(label) ? [[label, fact(label)]] : [],
      ),
    };
  }
  return undefined;
}

/** What went wrong, in a line: the last exception, which need not have failed the span, or else its status. */
export function failureOf({ status, statusMessage, attributes, events }: Span): string | undefined {
  const exception = events.filter(({ name }) => name === 'exception').at(-1);
  const parts = ['exception.type', 'exception.message'].map((name) =>
    firstOf(exception?.attributes ?? {}, [name]),
  );
  const said = parts.filter(Boolean).join(': ');
  if (status !== 'error') return exception && (said || 'exception');
  const codes = Object.entries({ HTTP: HTTP_STATUS, RPC: RPC_STATUS }).map(
    ([label, names]) => firstOf(attributes, names) && `${label} status ${firstOf(attributes, names)}`,
  );
  const type = firstOf(attributes, ['error.type']).replace(/^\d+$/, '');
  return said || statusMessage || type || codes.find(Boolean) || 'error';
}

/** The query for the spans that count as a service's requests. */
export const IS_REQUEST = '(kind:(server OR consumer) OR -parent_id:*)';
