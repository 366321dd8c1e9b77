# Two processes for each role, on a JetStream cluster of three, behind nginx. docs/guides/scaling.md explains it.
#   docker compose -f docker-compose.cluster.yml up
x-settings: &settings
  LANNER_NATS_URL: nats://lanner:${NATS_PASSWORD:-lanner}@nats-1:4222,nats://nats-2:4222,nats://nats-3:4222
  LANNER_NATS_REPLICAS: 3
  LANNER_PORT: 5678
  LANNER_OTLP_HTTP_PORT: 4318
  LANNER_OTLP_GRPC_PORT: 4317

x-lanner: &lanner
  extends: { file: deploy/services.yml, service: lanner }
  deploy: { replicas: 2 }
  networks: [default, servers]
  depends_on:
    postgres: { condition: service_healthy }
    nats-1: { condition: service_healthy }
    nats-2: { condition: service_healthy }
    nats-3: { condition: service_healthy }

x-nats: &nats
  extends: { file: deploy/services.yml, service: nats }
  command: nats-server --config /etc/lanner/nats-cluster.conf
  environment:
    ROUTE_1: '"nats://lanner:${NATS_PASSWORD:-lanner}@nats-1:6222"'
    ROUTE_2: '"nats://lanner:${NATS_PASSWORD:-lanner}@nats-2:6222"'
    ROUTE_3: '"nats://lanner:${NATS_PASSWORD:-lanner}@nats-3:6222"'
  networks: [servers]

services:
  proxy:
    image: nginx:1.30.4-alpine3.24
    volumes: ["./deploy/nginx.conf:/etc/nginx/nginx.conf:ro"]
    ports:
      - ${LANNER_BIND:-127.0.0.1}:${LANNER_PORT:-5678}:5678
      - ${LANNER_BIND:-127.0.0.1}:${LANNER_OTLP_HTTP_PORT:-4318}:4318
      - ${LANNER_BIND:-127.0.0.1}:${LANNER_OTLP_GRPC_PORT:-4317}:4317
    healthcheck:
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:5678/readyz"]
      interval: 5s
    restart: unless-stopped
    depends_on:
      receive: { condition: service_healthy }
      api: { condition: service_healthy }

  receive:
    <<: *lanner
    environment: { <<: *settings, LANNER_ROLES: receive }

  store:
    <<: *lanner
    environment: { <<: *settings, LANNER_ROLES: store }

  forward:
    <<: *lanner
    environment: { <<: *settings, LANNER_ROLES: forward }

  api:
    <<: *lanner
    environment: { <<: *settings, LANNER_ROLES: api }

  postgres:
    extends: { file: deploy/services.yml, service: postgres }
    volumes: ["cluster-postgres:/var/lib/postgresql"]
    networks: [servers]

  nats-1:
    <<: *nats
    hostname: nats-1
    volumes: ["nats-1:/data"]

  nats-2:
    <<: *nats
    hostname: nats-2
    volumes: ["nats-2:/data"]

  nats-3:
    <<: *nats
    hostname: nats-3
    volumes: ["nats-3:/data"]

networks:
  servers: { internal: true }

volumes:
  cluster-postgres:
  nats-1:
  nats-2:
  nats-3:
