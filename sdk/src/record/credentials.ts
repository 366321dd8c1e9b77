// Finds credentials by name in the parts of an HTTP message. It is never applied to a program's own data.

export const REDACTED = '[Redacted]';

/** The last word decides: `x-auth-token` is a credential, and `token_type` and `author` are not. */
const CREDENTIAL =
  /(?:authorization|authentication|cookies?|tokens?|secret|password|passwd|passphrase|credentials?|signature|assertion|(?:api|access|secret|private)key|sess(?:ion)?[-_.]?id|(?:^|[^a-z])(?:auth|bearer|csrf|jwt|key|otp|pass|pfx|pwd|session|sid|sig|xsrf))[^a-z]*$/;
const HARMLESS = /idempotency|^access-control-/;
/** Longer names are not judged, which bounds the time that a pattern can take. */
const MAX_NAME_LENGTH = 100;

const USERINFO = /^((?:[a-z][a-z\d+.-]*:)?\/\/)[^/?#\s]*@/i;
const PARAMETER = /(?<=^|[?&#;])([^\s=?&#;/]+)=([^\s&#;?]*)/g;
const JSON_FIELD = /"([\w.-]+)"\s*:\s*"(?:[^"\\]|\\.)*"/g;

export function isCredential(name: string): boolean {
  if (name.length > MAX_NAME_LENGTH) return false;
  const words = name.replace(/(?<=[a-z])(?=[A-Z])/g, '-').toLowerCase();
  return CREDENTIAL.test(words) && !HARMLESS.test(words);
}

/** In a query or a form, `code` is how OAuth passes a grant. */
export function isCredentialParameter(name: string): boolean {
  return name === 'code' || name === 'code_verifier' || isCredential(name);
}

/** Takes a URL, a form or JSON text. */
export function withoutCredentials(text: string): string {
  if (text.startsWith('{') || text.startsWith('[')) {
    return text.replace(JSON_FIELD, (field, name) =>
      isCredential(name) ? `"${name}":"${REDACTED}"` : field,
    );
  }
  const bare = text.replace(USERINFO, '$1');
  return bare.includes('=') ? bare.replace(PARAMETER, hideParameter) : bare;
}

function hideParameter(parameter: string, name: string, value: string): string {
  const isHidden = isCredentialParameter(unescaped(name)) || holdsCredentials(unescaped(value));
  return isHidden ? `${name}=${REDACTED}` : parameter;
}

/** A parameter such as `redirect_uri` is a URL itself. */
function holdsCredentials(url: string): boolean {
  return USERINFO.test(url) || [...url.matchAll(PARAMETER)].some(([, name]) => isCredentialParameter(name));
}

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
