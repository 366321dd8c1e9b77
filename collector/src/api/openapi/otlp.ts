/** OTLP's routes. Its specification defines their bodies and errors, and the receiver serves them. */

const OTLP = { 'application/x-protobuf': {}, 'application/json': {} };

const send = (operationId: string, summary: string) => ({
  post: {
    operationId,
    summary,
    externalDocs: { url: 'https://opentelemetry.io/docs/specs/otlp/#otlphttp' },
    parameters: [
      {
        name: 'Idempotency-Key',
        in: 'header',
        description: 'A repeat is taken once',
        schema: { type: 'string' },
      },
    ],
    requestBody: { required: true, content: OTLP },
    responses: {
      200: { description: "The signal's export response", content: OTLP },
      default: { description: 'A google.rpc.Status', content: OTLP },
    },
  },
});

export const OTLP_PATHS = {
  '/v1/logs': send('sendLogs', 'Takes an OTLP logs request, and answers once it is on disk'),
  '/v1/traces': send('sendTraces', 'Takes an OTLP traces request, and answers once it is on disk'),
  '/v1/metrics': send('sendMetrics', 'Takes OTLP metrics for the forwarding targets; 404 without one'),
};
