// The loggers that are compared, each set up as its own documentation suggests for production.
// Each gives `log(n)`, `logDisabled(n)`, and `finish()`, which resolves once everything has left the process.
import { once } from 'node:events';

const MESSAGE = 'request handled';
const attributesOf = (n) => ({ route: '/cart', user_id: n, duration_ms: 12.5 });

async function pinoTo(file, options) {
  const { default: pino } = await import('pino');
  const destination = pino.destination({ dest: file, ...options });
  if (!options.sync) await once(destination, 'ready');
  const logger = pino({ level: 'info' }, destination);
  return {
    log: (n) => logger.info(attributesOf(n), MESSAGE),
    logDisabled: (n) => logger.debug(attributesOf(n), MESSAGE),
    finish: () => once(destination.end() ?? destination, 'close'),
  };
}

export const LOGGERS = {
  async Lanner({ endpoint }) {
    const { Logger } = await import('lanner');
    const logger = new Logger('bench', { endpoint, level: 'info', overflow: 'block' });
    return {
      log: (n) => logger.info(MESSAGE, attributesOf(n)),
      logDisabled: (n) => logger.debug(MESSAGE, attributesOf(n)),
      finish: () => logger.flush(60_000),
    };
  },

  pino: ({ file }) => pinoTo(file, { sync: true }),

  'pino, buffered': ({ file }) => pinoTo(file, { sync: false, minLength: 4096 }),

  async winston({ file }) {
    const { default: winston } = await import('winston');
    const transport = new winston.transports.File({ filename: file });
    const format = winston.format.combine(winston.format.timestamp(), winston.format.json());
    const logger = winston.createLogger({ level: 'info', format, transports: [transport] });
    await once(transport, 'open');
    return {
      log: (n) => logger.info(MESSAGE, attributesOf(n)),
      logDisabled: (n) => logger.debug(MESSAGE, attributesOf(n)),
      finish: () => once(logger.end(), 'finish'),
    };
  },

  async 'OTel sdk-logs'({ endpoint, records }) {
    const { BatchLogRecordProcessor, LoggerProvider } = await import('@opentelemetry/sdk-logs');
    const { OTLPLogExporter } = await import('@opentelemetry/exporter-logs-otlp-proto');
    // With its default queue of 2,048 it would drop most of a burst.
    const exporter = new OTLPLogExporter({
      url: `${endpoint}/v1/logs`,
      concurrencyLimit: records,
      timeoutMillis: 120_000,
    });
    const processor = new BatchLogRecordProcessor({
      exporter,
      maxQueueSize: records,
      exportTimeoutMillis: 120_000,
    });
    const provider = new LoggerProvider({ processors: [processor] });
    const logger = provider.getLogger('bench');
    return {
      log: (n) =>
        logger.emit({ severityNumber: 9, severityText: 'INFO', body: MESSAGE, attributes: attributesOf(n) }),
      finish: () => provider.shutdown(),
    };
  },
};
