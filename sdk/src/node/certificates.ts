import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { failure } from '../options.ts';
import { type Environment, exporterVariable, type Variable } from '../otel/variables.ts';
import { errorCode } from './write-now.ts';

/** PEM texts, under the names of Node's TLS options. */
export interface Certificates {
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
}

/** Reads and checks the files now, so that a mistake is an error and not an endless outage. */
export function readCertificates(env: Environment): Certificates {
  const trusted = exporterVariable(env, 'CERTIFICATE');
  const client = exporterVariable(env, 'CLIENT_CERTIFICATE');
  const clientKey = exporterVariable(env, 'CLIENT_KEY');
  const trust = trusted ? { ca: readCertificate(trusted).text } : {};
  if (client && !clientKey) throw failure(`${client.name} needs OTEL_EXPORTER_OTLP_CLIENT_KEY too`);
  if (clientKey && !client)
    throw failure(`${clientKey.name} needs OTEL_EXPORTER_OTLP_CLIENT_CERTIFICATE too`);
  if (!client || !clientKey) return trust;

  const cert = readCertificate(client);
  const key = readPem(clientKey, 'an unencrypted private key', createPrivateKey);
  if (!cert.parsed.checkPrivateKey(key.parsed)) {
    throw failure(`${clientKey.name} is not the key of the certificate in ${client.name}`);
  }
  return { ...trust, cert: cert.text, key: key.text };
}

function readCertificate(file: Variable) {
  return readPem(file, 'a certificate', (text) => new X509Certificate(text));
}

function readPem<T>({ name, value }: Variable, what: string, parse: (text: string) => T) {
  let text: string;
  try {
    text = readFileSync(value, 'utf8');
  } catch (error) {
    // The value is not repeated: it may be the key itself, given in place of its path.
    throw failure(`${name} must be the path of a file that can be read (${errorCode(error)})`);
  }
  try {
    return { text, parsed: parse(text) };
  } catch {
    throw failure(`${name} must name ${what} in PEM format, and ${value} is not one`);
  }
}
