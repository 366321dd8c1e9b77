import { type Route, route } from './route.ts';

/** The lists are read at each request, so this route can be in one of them. */
export function descriptionRoute(version: string, open: Route[], guarded: Route[]): Route {
  return route({
    method: 'GET',
    path: '/api/v1/openapi.json',
    operationId: 'getDescription',
    summary: 'This description',
    answer: ['application/json'],
    async handle() {
      // Loaded on demand, since few processes are ever asked and every start would pay for it.
      const { describeApi } = await import('./openapi/document.ts');
      return Response.json(describeApi(version, open, guarded));
    },
  });
}
