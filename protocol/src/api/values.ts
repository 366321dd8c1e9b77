/** The values that the API's JSON is made of. */

import * as v from 'valibot';

export type JsonValue = string | number | boolean | null | JsonValue[] | JsonObject;
export type JsonObject = { [key: string]: JsonValue };

export const text = v.string();
export const flag = v.boolean();
export const number = v.number();
export const whole = v.pipe(v.number(), v.integer());
export const time = v.pipe(v.string(), v.description('RFC 3339 in UTC, with nine decimals'));

/** What comes from JSON is JSON all the way down, so these two need not look inside. */
export const anyJson = v.pipe(
  v.custom<JsonValue>((value) => value !== undefined),
  v.description('Any JSON'),
);
export const anyObject = <Shape extends object = JsonObject>() =>
  v.pipe(
    v.custom<Shape>((value) => typeof value === 'object' && value !== null && !Array.isArray(value)),
    v.metadata({ type: 'object' }),
  );
