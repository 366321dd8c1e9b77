/** A member of an OTLP/JSON object, by its camelCase name or by the snake_case one that protobuf's JSON also allows. */
export function memberOf(object: unknown, name: string): unknown {
  const members: Record<string, unknown> = Object(object);
  return members[name] ?? members[name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)];
}
