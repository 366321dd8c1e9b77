/**
 * Formats with a shape of their own. A group named `time`, `level` or `message` is that part of the record; `request`
 * and `status` make the message of an access log; and any other is an attribute.
 */

export interface KnownFormat {
  name: string;
  pattern: RegExp;
  /** Where it has signs of its own for the levels. */
  levels?: Record<string, string>;
  /** Nothing on further lines belongs to it. */
  isWhole?: true;
}

const ISO = String.raw`\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-][\d:]+)?`;

/** Fields that are separated by spaces. A name in quotes stands in quotes, and from a `|` on they may be missing. */
function columns(names: string): string {
  const [required, optional = []] = names
    .split('|')
    .map((list) =>
      (list.match(/\S+/g) ?? []).map((name) =>
        name.startsWith('"') ? ` "(?<${name.slice(1, -1)}>[^"]*)"` : ` (?<${name}>[^\\s"]+)`,
      ),
    );
  return `${required.join('')}${optional.reduceRight((later, column) => `(?:${column}${later})?`, '')}(?: (?<rest>.*))?`;
}

const format = (name: string, source: string, more?: Partial<KnownFormat>): KnownFormat => ({
  name,
  pattern: new RegExp(`^${source}$`),
  ...more,
});

const MESSAGE = '(?: +(?<message>.*))?';
const HAPROXY = String.raw`(?<client>[\w.:]+):(?<client_port>\d+) \[(?<time>\d\d/\w{3}/\d{4}:[\d:.]+)\] (?<frontend>\S+) (?<backend>[^\s/]+)/(?<server>\S+)`;
const HAPROXY_END = String.raw`(?<connections>\d+/\d+/\d+/\d+/\+?\d+) (?<queues>\d+/\d+)`;
const LOAD_BALANCER =
  'client target request_processing_time target_processing_time response_processing_time status target_status received_bytes bytes "request"';

export const KNOWN_FORMATS: KnownFormat[] = [
  format(
    'klog',
    String.raw`(?<level>[IWEF])(?<time>(?:\d{4})?\d{4} \d\d:\d\d:\d\d\.\d+) +(?<thread>\d+) (?<source>\S+)\]${MESSAGE}`,
  ),
  format(
    '.NET console',
    String.raw`(?:\[?(?<time>\d[\d:.,/T+ Z-]{7,34}?)\]? ?)?(?<level>trce|dbug|info|warn|fail|crit): (?<category>[^\s[]+)\[(?<event_id>-?\d+)\]${MESSAGE}`,
  ),
  format(
    'Ruby Logger',
    String.raw`[DIWEFA], \[(?<time>${ISO}) #(?<pid>\d+)\] +(?<level>[A-Z]+) -- (?<program>[^:]*):${MESSAGE}`,
  ),
  format(
    'Rails',
    String.raw`(?<message>Started (?<method>[A-Z]+) "(?<path>[^"]*)" for (?<client>\S+) at (?<time>\d{4}-\d\d-\d\d [\d:]+ \S+))`,
  ),
  format(
    'Monolog',
    String.raw`\[(?<time>\d{4}-[^\]]{14,30})\] (?<channel>[\w.-]+)\.(?<level>[A-Z]+):${MESSAGE}`,
  ),
  format('env_logger', String.raw`\[(?<time>${ISO}) (?<level>[A-Z]+) +(?<target>[\w:]+)\]${MESSAGE}`),
  format('Celery', String.raw`\[(?<time>\d{4}-[\d :,-]+): (?<level>[A-Z]+)/(?<process>[^\]]+)\]${MESSAGE}`),
  format(
    'logrus',
    String.raw`(?<level>TRAC|DEBU|INFO|WARN|ERRO|FATA|PANI)\[(?:(?<elapsed>\d{4,})|(?<time>\d[^\]]+))\] ?(?<message>.*)`,
  ),
  format('zerolog', String.raw`(?<time>\d\d?:\d\d[AP]M) (?<level>TRC|DBG|INF|WRN|ERR|FTL|PNC)${MESSAGE}`),
  // Its level and message are on the next line.
  format(
    'java.util.logging',
    String.raw`(?<time>[A-Z][a-z]{2} \d\d?, \d{4} \d\d?:\d\d:\d\d\s[AP]M) (?<class>[\w$.]*[A-Z][\w$]*) (?<method>[\w$<>]+)`,
  ),
  format(
    'Redis',
    String.raw`(?<pid>\d+):(?<role>[MSCX]) (?<time>\d\d \w{3} \d{4} [\d:.]+) (?<level>[-.*#])${MESSAGE}`,
    {
      levels: { '.': 'debug', '-': 'debug', '*': 'notice', '#': 'warning' },
    },
  ),
  format(
    'MongoDB',
    String.raw`(?<time>${ISO}) (?<level>[FEWI]|D\d?) +(?<component>[A-Z_-]+) +\[(?<context>[^\]]*)\]${MESSAGE}`,
  ),
  format(
    'logcat',
    String.raw`(?<time>\d\d-\d\d \d\d:\d\d:\d\d\.\d+) +(?<pid>\d+) +(?<thread>\d+) (?<level>[VDIWEF])${MESSAGE}`,
  ),
  format('GitHub Actions', String.raw`##\[(?<level>error|warning|notice|debug)\](?<message>.*)`, {
    isWhole: true,
  }),
  format('GitHub Actions', String.raw`(?<message>##\[(?:group|endgroup|command|section)\].*)`, {
    isWhole: true,
  }),
  format(
    'journald',
    String.raw`(?<message>-- (?:Boot [\da-f]+|Reboot|No entries|(?:Logs|Journal) begins? at .*) --)`,
    { isWhole: true },
  ),
  format('Django', String.raw`\[(?<time>\d\d/\w{3}/\d{4} [\d:,]+)\]${columns('"request" status bytes')}`),
  // Istio adds two columns of details and a reason after the flags.
  format(
    'Envoy',
    String.raw`\[(?<time>${ISO})\] "(?<request>[^"]*)" (?<status>\d+) (?<flags>\S+)(?: (?<details>\S+) (?<termination>\S+) "(?<failure>[^"]*)")?${columns(
      'received_bytes bytes duration_ms upstream_ms "forwarded_for" "user_agent" "request_id" "authority" "upstream"',
    )}`,
  ),
  format(
    'HAProxy',
    String.raw`${HAPROXY} (?<timers>(?:-?\d+/){4}\+?(?<duration_ms>\d+)) (?<status>-?\d+) \+?(?<bytes>\d+) (?<request_cookie>\S+) (?<response_cookie>\S+) (?<termination>\S{4}) ${HAPROXY_END}(?: (?<headers>\{.*\}))? "(?<request>[^"]*)"?(?: (?<rest>.*))?`,
  ),
  format(
    'HAProxy',
    String.raw`(?<message>${HAPROXY} (?<timers>(?:-?\d+/){2}\+?(?<duration_ms>\d+)) \+?(?<bytes>\d+) (?<termination>\S\S) ${HAPROXY_END})`,
    {
      isWhole: true,
    },
  ),
  // https://docs.aws.amazon.com/elasticloadbalancing/latest/application/load-balancer-access-logs.html
  format(
    'AWS load balancer',
    `(?<type>https?|h2|grpcs|wss?) (?<time>${ISO})${columns(
      `elb ${LOAD_BALANCER} | "user_agent" ssl_cipher ssl_protocol target_group_arn "amzn_trace_id" "domain_name" "certificate_arn"
      rule_priority request_time "actions" "redirect_url" "error_reason" "targets" "target_statuses" "classification"
      "classification_reason" connection_trace_id`,
    )}`,
  ),
  format(
    'AWS load balancer',
    `(?<time>${ISO})${columns(`elb ${LOAD_BALANCER} | "user_agent" ssl_cipher ssl_protocol`)}`,
  ),
  format(
    'AWS load balancer',
    String.raw`(?<message>tls \d\.\d (?<time>${ISO})${columns('elb listener client destination connection_ms handshake_ms received_bytes bytes').replace('(?<rest>.*)', '.*')})`,
    { isWhole: true },
  ),
];
