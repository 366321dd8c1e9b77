/** The API's OpenAPI 3.1 description, made from the routes that are served. */

import { ERROR } from '@lanner/protocol/api-schemas';
import type { Parameter } from '../parameters.ts';
import type { Route } from '../route.ts';
import { OTLP_PATHS } from './otlp.ts';
import { jsonSchemaOf, namedSchemas } from './schemas.ts';

/** The `open` routes need no token. */
export function describeApi(version: string, open: Route[], guarded: Route[]): object {
  const paths: Record<string, object> = { ...OTLP_PATHS };
  for (const route of [...guarded, ...open]) {
    const operation = { ...operationOf(route), security: open.includes(route) ? [] : undefined };
    paths[route.path] = { ...paths[route.path], [route.method.toLowerCase()]: operation };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Lanner', version, license: { name: 'MIT', identifier: 'MIT' } },
    // Relative to this document, so that it also holds behind a reverse proxy.
    servers: [{ url: '../..' }],
    paths,
    // The second is for an instance without a login.
    security: [{ token: [] }, {}],
    components: { schemas: namedSchemas(), securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
  };
}

function operationOf({ path, operationId, summary, query = {}, body, answer }: Route): object {
  return {
    operationId,
    summary,
    parameters: Object.entries(query).map(([name, parameter]) => parameterOf(name, parameter, path)),
    responses: {
      200: { description: 'Success', content: contentOf(answer) },
      default: { description: 'An error', content: contentOf(ERROR) },
    },
    requestBody: body && { description: body.description, required: true, content: contentOf(body.schema) },
  };
}

function parameterOf(name: string, { description, schema }: Parameter, path: string): object {
  const required = schema.type === 'optional' ? undefined : true;
  return {
    name,
    in: path.includes(`{${name}}`) ? 'path' : 'query',
    description,
    schema: jsonSchemaOf(schema),
    required,
  };
}

function contentOf(content: Route['answer']): object {
  if (Array.isArray(content)) return Object.fromEntries(content.map((mediaType) => [mediaType, {}]));
  return { 'application/json': { schema: jsonSchemaOf(content) } };
}
