# What docker-compose.yml and docker-compose.cluster.yml have in common.
services:
  postgres:
    image: postgres:18.6-bookworm
    # A query locks every partition, with its indexes.
    command: postgres -c max_locks_per_transaction=256 -c max_connections=150 -c autovacuum_naptime=15s
    environment:
      POSTGRES_USER: lanner
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-lanner}
    healthcheck:
      # Over TCP, because the server that sets the database up listens on a socket only.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, lanner]
      interval: 2s
      retries: 30
    stop_signal: SIGINT
    stop_grace_period: 60s
    restart: unless-stopped

  nats:
    image: nats:2.14.5-alpine3.22
    command: nats-server --config /etc/lanner/nats.conf
    environment:
      # Without the quotes, NATS would read a leading digit as the start of a number.
      NATS_PASSWORD: '"${NATS_PASSWORD:-lanner}"'
    volumes:
      - .:/etc/lanner:ro
    healthcheck:
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:8222/healthz"]
      interval: 2s
      retries: 30
    restart: unless-stopped

  image:
    build: ..
    init: true
    read_only: true
    tmpfs: /tmp
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped

  lanner:
    extends: { service: image }
    environment:
      LANNER_DATABASE_URL: postgres://lanner:${POSTGRES_PASSWORD:-lanner}@postgres/lanner?sslmode=disable
      # The same variable as in "ports", so that the ports cannot be opened without the login.
      LANNER_PUBLISHED_ON: ${LANNER_BIND:-127.0.0.1}
      LANNER_PORT: ${LANNER_PORT:-5678}
      LANNER_OTLP_HTTP_PORT: ${LANNER_OTLP_HTTP_PORT:-4318}
      LANNER_OTLP_GRPC_PORT: ${LANNER_OTLP_GRPC_PORT:-4317}
      LANNER_PUBLIC_URL: ${LANNER_PUBLIC_URL:-}
      LANNER_ADMIN_TOKEN: ${LANNER_ADMIN_TOKEN:-}
      LANNER_READ_TOKEN: ${LANNER_READ_TOKEN:-}
      LANNER_INGEST_TOKEN: ${LANNER_INGEST_TOKEN:-}
      LANNER_ALLOW_ORIGIN: ${LANNER_ALLOW_ORIGIN:-}
      LANNER_FORWARD: ${LANNER_FORWARD:-}
      LANNER_RETENTION: ${LANNER_RETENTION:-}
      LANNER_MAX_SIZE: ${LANNER_MAX_SIZE:-}
      LANNER_TRACES_RETENTION: ${LANNER_TRACES_RETENTION:-}
      LANNER_TRACES_MAX_SIZE: ${LANNER_TRACES_MAX_SIZE:-}
      LANNER_STORE: ${LANNER_STORE:-}
      LANNER_STREAM_SIZE: ${LANNER_STREAM_SIZE:-}
    extra_hosts: ["host.docker.internal:host-gateway"]
    stop_grace_period: 30s

  client:
    extends: { service: image }
    environment:
      LANNER_URL: http://lanner:${LANNER_PORT:-5678}
      LANNER_TOKEN: ${LANNER_INGEST_TOKEN:-}
    healthcheck: { disable: true }
