import { type Certificates, readPemFiles } from '@lanner/protocol/client';
import { type Environment, exporterVariable } from '../../settings/otel-variables.ts';
import { failure } from '../../settings/setting-checks.ts';

export function readCertificates(env: Environment): Certificates {
  const setting = (suffix: string) =>
    exporterVariable(env, suffix) ?? { name: `OTEL_EXPORTER_OTLP_${suffix}` };
  const files = {
    ca: setting('CERTIFICATE'),
    cert: setting('CLIENT_CERTIFICATE'),
    key: setting('CLIENT_KEY'),
  };
  return readPemFiles(files, failure);
}
