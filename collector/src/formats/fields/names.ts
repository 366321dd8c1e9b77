/** What loggers and exports call the parts of a record. Each list is best first. */

export const ROLES = ['time', 'level', 'body', 'service', 'traceId', 'spanId'] as const;
export type Role = (typeof ROLES)[number];

/** Parts from which a body is made for a request that has no message. */
export type RequestPart = 'method' | 'path' | 'status';

/** In any case and with any signs, so that `loglevel` is also `log.level` and `LogLevel`. The field is taken out. */
const NAMES: Record<Role, string> = {
  time: `time timestamp ts t datetime date asctime created createdat eventtime logtime timegenerated timecreated epoch
    realtimetimestamp timeiso8601 zeit zeitstempel datum`,
  level: 'level severity severitytext lvl loglevel levelname l leveldisplayname entrytype priority',
  body: `msg message body m renderedmessage mt messagetemplate shortmessage textpayload text log logmessage content
    nachricht meldung`,
  service: 'service servicename',
  traceId: 'traceid oteltraceid tr',
  spanId: 'spanid otelspanid sp',
};

/** These are names in Serilog's JSON, and with any other sign before them just short names. */
const ONLY_AFTER_AT = ['t', 'l', 'm', 'mt', 'tr', 'sp'];

/** Exact paths, for where none of the names is. These fields also stay among the attributes. */
const PATHS: Record<Role | RequestPart, string> = {
  time: 'instant event.created StartUTC start_time startTime started_at EdgeStartTimestamp t',
  level: 'log.level level.name _source.log.level',
  body: 'error.message event eventName line protoPayload.methodName',
  service: `service.name serviceContext.service _source.service.name dd.service resource.labels.service_name
    resource.labels.function_name resource.labels.container_name kubernetes.container_name`,
  traceId: 'trace.id _source.trace.id trace traceparent',
  spanId: 'span.id _source.span.id',
  method:
    'method request_method RequestMethod httpMethod httpRequest.requestMethod ClientRequestMethod request.method http.request.method',
  path: 'path uri url request_uri RequestPath httpRequest.requestUrl ClientRequestURI request.uri url.path request',
  status:
    'status status_code statusCode response_code DownstreamStatus EdgeResponseStatus response.status httpRequest.status http.response.status_code',
};

/** Maps in which a shipper, an export or a logger keeps the event itself. */
const CONTAINERS = 'fields @fields jsonPayload _source attributes record data payload body log log_processed';
const IN_CONTAINERS: Record<Role, string> = {
  time: 'time timestamp @timestamp ts',
  level: 'level severity levelname lvl',
  body: 'message msg',
  service: 'service',
  traceId: 'trace_id traceId',
  spanId: 'span_id spanId',
};

/** A maker of JSON that is told by its keys, and has ways of its own. */
export interface Dialect {
  name: string;
  has: string[];
  /** These come before the usual names. */
  paths?: Partial<Record<Role, string[][]>>;
  /** The body is a template, whose values are in this map; or with '', beside it. */
  template?: { key: string; values: string };
  /** It carries other programs' output, whose level is better known from the text. */
  carries?: 'prefix' | 'message';
  /** The keys that say which program. */
  stream?: string[];
}

const GOOGLE_TRACE = {
  traceId: [['logging.googleapis.com/trace']],
  spanId: [['logging.googleapis.com/spanId']],
};

const DIALECTS: Dialect[] = [
  {
    name: 'journald',
    has: ['__REALTIME_TIMESTAMP'],
    carries: 'prefix',
    stream: ['_HOSTNAME', 'SYSLOG_IDENTIFIER', '_PID'],
  },
  { name: 'Google Cloud', has: ['insertId', 'logName'], carries: 'message', stream: ['logName'] },
  { name: 'Google Cloud', has: ['logging.googleapis.com/trace'], paths: GOOGLE_TRACE },
  { name: 'CloudWatch', has: ['ingestionTime', 'message'], carries: 'message', stream: ['logStreamName'] },
  { name: 'MongoDB', has: ['t', 's', 'c', 'ctx'], paths: { time: [['t', '$date']], level: [['s']] } },
  { name: 'Serilog', has: ['@t', '@mt'], template: { key: '@mt', values: '' } },
  { name: 'Serilog', has: ['MessageTemplate'], template: { key: 'MessageTemplate', values: 'Properties' } },
  { name: 'Serilog', has: ['@t'] },
  {
    name: 'Monolog',
    has: ['level_name', 'channel', 'context'],
    template: { key: 'message', values: 'context' },
  },
  {
    name: 'loguru',
    has: ['text', 'record'],
    paths: {
      time: [['record', 'time', 'repr']],
      level: [['record', 'level', 'name']],
      body: [['record', 'message']],
    },
  },
  { name: 'ECS', has: ['@timestamp', 'ecs.version'] },
  { name: 'ECS', has: ['@timestamp', 'ecs'] },
];

const listOf = (text: string): string[] => text.split(/\s+/);

const RANKED = new Map(
  ROLES.flatMap((role) => listOf(NAMES[role]).map((name, rank) => [name, { role, rank }])),
);

const known = new Map<string, { role: Role; rank: number } | undefined>();

/** In any case, with any signs in it, and with a unit or zone after it: `@timestamp`, `Time (UTC)`, `time_ms`. */
export function roleOf(key: string): { role: Role; rank: number } | undefined {
  if (known.has(key)) return known.get(key);
  const name = key
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^a-z\d]/g, '');
  const timeName = /^(time|timestamp|ts|date|datetime|epoch)(?:utc|local|unix|unixnano|[mun]?s|millis)$/.exec(
    name,
  )?.[1];
  // Only the journal's own spelling means a level. Any other priority is the application's.
  const isOther =
    (ONLY_AFTER_AT.includes(name) && !key.startsWith('@')) || (name === 'priority' && key !== 'PRIORITY');
  const role = isOther ? undefined : RANKED.get(timeName ?? name);
  if (known.size < 10_000 && key.length < 100) known.set(key, role);
  return role;
}

export interface Place {
  path: string[];
  /** It is one of the usual names, so the field has done its job once it is read. */
  isTaken: boolean;
}

/** Where to look for each part in a record with these keys. */
export type Plan = Record<Role | RequestPart, Place[]> & { dialect: Dialect | undefined; keys: string[] };

const MAX_PLANS = 1000;
const MAX_SHAPE_LENGTH = 2000;

const plans = new Map<string, Plan>();
let lastPlan: Plan | undefined;

/** A source has few shapes of record, and mostly the same as the one before. */
export function planFor(keys: string[]): Plan {
  const last = lastPlan?.keys;
  if (lastPlan && last?.length === keys.length && keys.every((key, index) => key === last[index]))
    return lastPlan;
  const shape = JSON.stringify(keys);
  lastPlan = plans.get(shape) ?? makePlan(keys);
  if (plans.size === MAX_PLANS) plans.clear();
  if (shape.length <= MAX_SHAPE_LENGTH) plans.set(shape, lastPlan);
  return lastPlan;
}

const FALLBACKS = Object.entries(PATHS).map(([part, paths]) => {
  const inner = part in IN_CONTAINERS ? listOf(IN_CONTAINERS[part as Role]) : [];
  const contained = listOf(CONTAINERS).flatMap((container) => inner.map((name) => [container, name]));
  return { part, paths: [...contained, ...listOf(paths).map((path) => path.split('.'))] };
});

function makePlan(keys: string[]): Plan {
  const present = new Set(keys);
  const dialect = DIALECTS.find(({ has }) => has.every((key) => present.has(key)));
  const kept = (paths: string[][] = []): Place[] =>
    paths.filter(([key]) => present.has(key)).map((path) => ({ path, isTaken: false }));
  const named = keys
    .flatMap((key) => (roleOf(key) ? [{ key, rank: 0, ...roleOf(key) }] : []))
    .sort((a, b) => a.rank - b.rank);
  const places = FALLBACKS.map(({ part, paths }) => [
    part,
    [
      ...kept(dialect?.paths?.[part as Role]),
      ...named.filter(({ role }) => role === part).map(({ key }) => ({ path: [key], isTaken: true })),
      ...kept(paths),
    ],
  ]);
  return { ...Object.fromEntries(places), dialect, keys };
}
