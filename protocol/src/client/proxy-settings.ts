/** Which proxy an address goes through, by the variables that curl, Go and the OpenTelemetry Collector read. */

import { BlockList, isIP } from 'node:net';

type Variables = Readonly<Record<string, string | undefined>>;

/** A local Lanner is never behind a proxy, whether or not `NO_PROXY` says so. */
const THIS_MACHINE = ['localhost', '127.0.0.0/8', '::1', '0.0.0.0'];

/** Undefined for a direct connection, and also when the variable names a proxy of another kind, such as SOCKS. */
export function proxyFor(url: URL, env: Variables = process.env): URL | undefined {
  const read = (name: string): string => (env[name] || env[name.toUpperCase()] || '').trim();
  const setting = read(url.protocol === 'https:' ? 'https_proxy' : 'http_proxy');
  if (!setting) return undefined;
  const exceptions = [...THIS_MACHINE, ...read('no_proxy').split(/[\s,]+/)];
  if (exceptions.some((exception) => covers(exception.toLowerCase(), url))) return undefined;
  const address = setting.includes('://') ? setting : `http://${setting}`;
  return /^https?:/i.test(address) && URL.canParse(address) ? new URL(address) : undefined;
}

/** Without the brackets of an IPv6 address. */
export function hostOf({ hostname }: URL): string {
  return hostname.replace(/^\[|]$/g, '');
}

export function portOf({ port, protocol }: URL): number {
  return Number(port || (protocol === 'https:' ? 443 : 80));
}

/** An exception is `*`, a domain with its subdomains, an address or a range of them, and may have a port. */
function covers(exception: string, url: URL): boolean {
  if (exception === '*') return true;
  const [, name = exception, port] =
    /^\[(.+)](?::(\d+))?$/.exec(exception) ?? /^([^:]+):(\d+)$/.exec(exception) ?? [];
  if (port && Number(port) !== portOf(url)) return false;
  const host = hostOf(url).replace(/\.$/, '');
  if (isIP(host)) return isWithin(host, name);
  const domain = name.replace(/^\*?\.|\.$/g, '');
  return domain !== '' && (host === domain || host.endsWith(`.${domain}`));
}

function isWithin(address: string, range: string): boolean {
  const version = isIP(address);
  const [network, bits] = range.split('/');
  const most = version === 4 ? 32 : 128;
  const prefix = Number(bits || most);
  if (isIP(network) !== version || !Number.isInteger(prefix) || prefix < 0 || prefix > most) return false;
  const family = version === 4 ? 'ipv4' : 'ipv6';
  const list = new BlockList();
  list.addSubnet(network, prefix, family);
  return list.check(address, family);
}
