import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';

/** PEM texts, under the names of Node's TLS options. */
export interface Certificates {
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
}

/** A setting by its name. Its value, if it has one, is a path. */
interface Setting {
  readonly name: string;
  readonly value?: string | undefined;
}

type Failure = (message: string) => Error;

/** Reads and checks the files now, so that a mistake is an error and not an endless outage. */
export function readPemFiles(
  { ca, cert, key }: Record<keyof Certificates, Setting>,
  failure: Failure,
): Certificates {
  const readCertificate = (file: Setting) =>
    readPem(file, 'a certificate', (text) => new X509Certificate(text), failure);
  const trust = ca.value ? { ca: readCertificate(ca).text } : {};
  if (cert.value && !key.value) throw failure(`${cert.name} needs ${key.name} too`);
  if (key.value && !cert.value) throw failure(`${key.name} needs ${cert.name} too`);
  if (!cert.value) return trust;

  const certificate = readCertificate(cert);
  const privateKey = readPem(key, 'an unencrypted private key', createPrivateKey, failure);
  if (!certificate.parsed.checkPrivateKey(privateKey.parsed)) {
    throw failure(`${key.name} is not the key of the certificate in ${cert.name}`);
  }
  return { ...trust, cert: certificate.text, key: privateKey.text };
}

function readPem<T>(
  { name, value = '' }: Setting,
  what: string,
  parse: (text: string) => T,
  failure: Failure,
) {
  let text: string;
  try {
    text = readFileSync(value, 'utf8');
  } catch (error) {
    // The value is not repeated: it may be the key itself, given in place of its path.
    throw failure(
      `${name} must be the path of a file that can be read (${(error as NodeJS.ErrnoException).code})`,
    );
  }
  try {
    return { text, parsed: parse(text) };
  } catch {
    throw failure(`${name} must name ${what} in PEM format, and ${value} is not one`);
  }
}
