# "docker compose up" needs no settings. .env.example lists them, and docs/guides/deployment.md explains them.
services:
  lanner:
    extends: { file: deploy/services.yml, service: lanner }
    environment:
      LANNER_NATS_URL: nats://lanner:${NATS_PASSWORD:-lanner}@nats:4222
    ports:
      - ${LANNER_BIND:-127.0.0.1}:${LANNER_PORT:-5678}:${LANNER_PORT:-5678}
      - ${LANNER_BIND:-127.0.0.1}:${LANNER_OTLP_HTTP_PORT:-4318}:${LANNER_OTLP_HTTP_PORT:-4318}
      - ${LANNER_BIND:-127.0.0.1}:${LANNER_OTLP_GRPC_PORT:-4317}:${LANNER_OTLP_GRPC_PORT:-4317}
    networks: [default, servers]
    depends_on:
      postgres: { condition: service_healthy }
      nats: { condition: service_healthy }

  postgres:
    extends: { file: deploy/services.yml, service: postgres }
    volumes: ["postgres:/var/lib/postgresql"]
    networks: [servers]

  nats:
    extends: { file: deploy/services.yml, service: nats }
    volumes: ["nats:/data"]
    networks: [servers]

  demo:
    extends: { file: deploy/services.yml, service: client }
    profiles: [demo]
    command: demo
    depends_on: &lanner
      lanner: { condition: service_healthy }

  hal:
    extends: { file: deploy/services.yml, service: client }
    profiles: [hal]
    command: hal watch --device /dev/ttyACM0
    devices: ["${HAL_DEVICE:-/dev/ttyACM0}:/dev/ttyACM0"]
    group_add: ["${HAL_GROUP:-20}"]
    depends_on: *lanner

  hal-emulated:
    extends: { file: deploy/services.yml, service: client }
    profiles: [hal-emulated]
    command: hal watch --emulate
    depends_on: *lanner

networks:
  servers: { internal: true }

volumes:
  postgres:
  nats:
