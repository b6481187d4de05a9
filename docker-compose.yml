# Start with: sh deploy/new-env.sh && docker compose up --build --wait
name: railcst

x-image: &image
  build: {context: ., dockerfile: deploy/Dockerfile}
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  init: true

x-worker: &worker
  RAILCST_DATABASE_URL: postgresql://railcst_worker:${RAILCST_WORKER_PASSWORD:?run deploy/new-env.sh}@postgres:5432/railcst
  RAILCST_KAFKA_SERVERS: ${RAILCST_KAFKA_SERVERS:-kafka:19092}
  RAILCST_KAFKA_IDEMPOTENT: "true"
  RAILCST_KAFKA_REPLICATION: ${RAILCST_KAFKA_REPLICATION:-1}
  # Inside the container only; the host publishes on loopback.
  RAILCST_HOST: 0.0.0.0
  RAILCST_HEALTH_PORT: "8461"

x-edge: &edge
  <<: *worker
  RAILCST_DATABASE_URL: postgresql://railcst_edge:${RAILCST_EDGE_PASSWORD:?run deploy/new-env.sh}@postgres:5432/railcst
  RAILCST_WEBHOOK_ALLOW: ${RAILCST_WEBHOOK_ALLOW:-}
  RAILCST_WEBHOOK_PROXY: ${RAILCST_WEBHOOK_PROXY:-}
  RAILCST_ERASE_REFUSED_DAYS: ${RAILCST_ERASE_REFUSED_DAYS:-}
  RAILCST_PUBLIC_URL: ${RAILCST_PUBLIC_URL:-}
  RAILCST_PUBLIC_SITE: ${RAILCST_PUBLIC_SITE:-}
  RAILCST_CONTACT: ${RAILCST_CONTACT:-}
  RAILCST_SMTP_URL: ${RAILCST_SMTP_URL:-}
  RAILCST_MAIL_FROM: ${RAILCST_MAIL_FROM:-}
  RAILCST_OIDC_ISSUER: ${RAILCST_OIDC_ISSUER:-}
  RAILCST_OIDC_CLIENT_ID: ${RAILCST_OIDC_CLIENT_ID:-}
  RAILCST_OIDC_CLIENT_SECRET: ${RAILCST_OIDC_CLIENT_SECRET:-}

x-service: &service
  <<: *image
  environment: *worker
  restart: unless-stopped
  stop_grace_period: 15s
  depends_on:
    migrate: {condition: service_completed_successfully}
    kafka: {condition: service_healthy}
  healthcheck:
    test:
      - CMD
      - python
      - -c
      - import os, urllib.request as u; u.urlopen(f"http://127.0.0.1:{os.environ['RAILCST_HEALTH_PORT']}/readyz")
    interval: 10s
    timeout: 8s
    start_period: 60s

services:
  postgres:
    image: postgres:16
    command: [postgres, -c, max_connections=200]
    restart: unless-stopped
    environment:
      POSTGRES_PASSWORD: ${RAILCST_SUPERUSER_PASSWORD:?run deploy/new-env.sh}
      RAILCST_OWNER_PASSWORD: ${RAILCST_OWNER_PASSWORD:?run deploy/new-env.sh}
      RAILCST_WORKER_PASSWORD: ${RAILCST_WORKER_PASSWORD:?run deploy/new-env.sh}
      RAILCST_EDGE_PASSWORD: ${RAILCST_EDGE_PASSWORD:?run deploy/new-env.sh}
      RAILCST_AUDITOR_PASSWORD: ${RAILCST_AUDITOR_PASSWORD:?run deploy/new-env.sh}
    volumes:
      - postgres:/var/lib/postgresql/data
      - ./deploy/roles.sql:/docker-entrypoint-initdb.d/roles.sql:ro
    healthcheck:
      # Over TCP: while it is being set up, the server listens on a socket only.
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, postgres]
      interval: 5s
      start_period: 60s

  kafka:
    image: apache/kafka:4.2.0
    restart: unless-stopped
    ports: ["127.0.0.1:9092:9092"]
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:19093
      KAFKA_LISTENERS: SERVICES://:19092,CONTROLLER://:19093,HOST://:9092
      KAFKA_ADVERTISED_LISTENERS: SERVICES://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: SERVICES:PLAINTEXT,CONTROLLER:PLAINTEXT,HOST:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: SERVICES
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: ${RAILCST_KAFKA_REPLICATION:-1}
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: ${RAILCST_KAFKA_REPLICATION:-1}
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes: ["kafka:/var/lib/kafka/data"]
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, "kafka:19092"]
      interval: 15s
      timeout: 15s
      start_period: 60s

  migrate:
    <<: *image
    command: [migrate]
    environment:
      RAILCST_DATABASE_URL: postgresql://railcst_owner:${RAILCST_OWNER_PASSWORD:?run deploy/new-env.sh}@postgres:5432/railcst
    depends_on:
      postgres: {condition: service_healthy}

  intake:
    <<: *service
    command: [serve, intake]

  indicators:
    <<: *service
    command: [serve, indicators]

  targets:
    <<: *service
    command: [serve, targets]

  assessment:
    <<: *service
    command: [serve, assessment]

  enforcement:
    <<: *service
    command: [serve, enforcement]

  notifier:
    <<: *service
    command: [serve, notifier]
    environment: *edge

  relay:
    <<: *service
    command: [serve, relay]
    environment:
      <<: *worker
      RAILCST_SIGNING_KEY_FILE: /var/lib/railcst/signing.key
    volumes: ["signing:/var/lib/railcst"]

  portal:
    <<: *service
    command: [serve, portal]
    environment: *edge
    ports: ["127.0.0.1:8460:8460"]
    # It takes submissions without the broker.
    depends_on:
      migrate: {condition: service_completed_successfully}

volumes:
  postgres:
  kafka:
  signing:
