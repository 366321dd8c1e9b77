/** A JSON object with one more member: a list whose items are JSON already. `rest` must not be empty. */
export function withList(name: string, items: string[], rest: object): Response {
  const json = `${JSON.stringify(rest).slice(0, -1)},"${name}":[${items.join(',')}]}`;
  return new Response(json, { headers: { 'content-type': 'application/json' } });
}
