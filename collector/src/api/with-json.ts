/** A JSON object of `rest`, and of members that are JSON already: one text, or a list of them. */
export function withJson(members: Record<string, string | string[]>, rest: object): Response {
  const written = Object.entries(members).map(
    ([name, json]) => `"${name}":${Array.isArray(json) ? `[${json.join(',')}]` : json}`,
  );
  const body = `{${[JSON.stringify(rest).slice(1, -1), ...written].filter(Boolean).join(',')}}`;
  return new Response(body, { headers: { 'content-type': 'application/json' } });
}
