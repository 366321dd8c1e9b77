FROM node:24.19.0-bookworm-slim AS base
WORKDIR /app

FROM base AS manifests
COPY package.json package-lock.json ./
COPY cli/package.json cli/
COPY collector/package.json collector/
COPY dashboard/package.json dashboard/
COPY hal-bridge/package.json hal-bridge/
COPY protocol/package.json protocol/
COPY sdk/package.json sdk/

FROM manifests AS build
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build

# The optional ones are the embedded Postgres, which a container does not use.
FROM manifests AS dependencies
RUN npm ci --ignore-scripts --no-audit --no-fund --omit=dev --omit=optional --workspaces=false \
  && find node_modules \( -name '*.map' -o -name '*.d.ts' \) -type f -exec rm {} +

FROM base
COPY --from=dependencies /app/node_modules node_modules
COPY --from=build /app/package.json /app/LICENSE ./
COPY --from=build /app/migrations migrations
COPY --from=build /app/dist dist
RUN ln -s /app/dist/lanner.js /usr/local/bin/lanner
USER node
ENV LANNER_HOST=0.0.0.0 LANNER_PORT=5678 LANNER_DATA=/tmp/lanner
EXPOSE 5678 4318 4317
HEALTHCHECK --interval=5s --timeout=5s --start-period=60s CMD ["node", "-e", "const { LANNER_TLS_CERT: tls, LANNER_PORT: port } = process.env; require(tls ? 'https' : 'http').get({ port, path: '/readyz', rejectUnauthorized: false }, (answer) => process.exit(answer.statusCode === 200 ? 0 : 1))"]
ENTRYPOINT ["lanner"]
CMD ["up"]
