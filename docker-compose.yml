# Start with: sh deploy/new-env.sh && docker compose up --build --wait
name: railcst

x-image: &image
  build: {context: ., dockerfile: deploy/Dockerfile}
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  init: true

# No secret belongs here. An empty value stands for the setting's default.
x-common: &common
  RAILCST_DATABASE_POOL: ${RAILCST_DATABASE_POOL:-}
  RAILCST_LOG_LEVEL: ${RAILCST_LOG_LEVEL:-}
  RAILCST_PORT: ${RAILCST_PORT:-}
  RAILCST_PUBLIC_URL: ${RAILCST_PUBLIC_URL:-}
  RAILCST_PUBLIC_SITE: ${RAILCST_PUBLIC_SITE:-}
  RAILCST_CONTACT: ${RAILCST_CONTACT:-}
  RAILCST_INVITATION_DAYS: ${RAILCST_INVITATION_DAYS:-}
  RAILCST_MAIL_FROM: ${RAILCST_MAIL_FROM:-}
  RAILCST_HANDLER_ATTEMPTS: ${RAILCST_HANDLER_ATTEMPTS:-}
  RAILCST_RETRY_SECONDS: ${RAILCST_RETRY_SECONDS:-}
  RAILCST_RESEND_SECONDS: ${RAILCST_RESEND_SECONDS:-}
  RAILCST_DIRECT_READ_SECONDS: ${RAILCST_DIRECT_READ_SECONDS:-}
  RAILCST_LOG_ORIGIN: ${RAILCST_LOG_ORIGIN:-}
  RAILCST_CHECKPOINT_SECONDS: ${RAILCST_CHECKPOINT_SECONDS:-}
  RAILCST_WORKERS: ${RAILCST_WORKERS:-}
  RAILCST_WORKER_SECONDS: ${RAILCST_WORKER_SECONDS:-}
  RAILCST_WORKER_MEGABYTES: ${RAILCST_WORKER_MEGABYTES:-}
  RAILCST_REQUESTS_PER_MINUTE: ${RAILCST_REQUESTS_PER_MINUTE:-}
  RAILCST_HEAVY_IN_FLIGHT: ${RAILCST_HEAVY_IN_FLIGHT:-}
  RAILCST_STORED_MEGABYTES_PER_DAY: ${RAILCST_STORED_MEGABYTES_PER_DAY:-}
  RAILCST_FAILED_SIGN_INS_PER_MINUTE: ${RAILCST_FAILED_SIGN_INS_PER_MINUTE:-}
  RAILCST_UNSIGNED_PER_MINUTE: ${RAILCST_UNSIGNED_PER_MINUTE:-}
  RAILCST_ERASE_REFUSED_DAYS: ${RAILCST_ERASE_REFUSED_DAYS:-}
  RAILCST_WEBHOOK_ALLOW: ${RAILCST_WEBHOOK_ALLOW:-}
  # Only the notifier gets the real one, with its password. Others need to know that mail is on.
  RAILCST_SMTP_URL: ${RAILCST_SMTP_URL:+smtp://notifier.invalid}

x-worker: &worker
  <<: *common
  RAILCST_DATABASE_URL: ${RAILCST_WORKER_DATABASE_URL:-postgresql://railcst_worker:${RAILCST_WORKER_PASSWORD:?run deploy/new-env.sh}@postgres:5432/railcst}
  RAILCST_KAFKA_SERVERS: ${RAILCST_KAFKA_SERVERS:-kafka:19092}
  RAILCST_KAFKA_REPLICATION: ${RAILCST_KAFKA_REPLICATION:-1}
  RAILCST_TOPIC_PREFIX: ${RAILCST_TOPIC_PREFIX:-}
  RAILCST_KAFKA_PARTITIONS: ${RAILCST_KAFKA_PARTITIONS:-}
  RAILCST_KAFKA_IDEMPOTENT: ${RAILCST_KAFKA_IDEMPOTENT:-}
  RAILCST_KAFKA_SESSION_SECONDS: ${RAILCST_KAFKA_SESSION_SECONDS:-}
  RAILCST_KAFKA_FETCH_WAIT_MS: ${RAILCST_KAFKA_FETCH_WAIT_MS:-}
  RAILCST_KAFKA_TLS: ${RAILCST_KAFKA_TLS:-}
  RAILCST_KAFKA_SASL: ${RAILCST_KAFKA_SASL:-}
  RAILCST_KAFKA_CA_FILE: ${RAILCST_KAFKA_CA_FILE:+/run/secrets/kafka-ca}
  RAILCST_KAFKA_CERT_FILE: ${RAILCST_KAFKA_CERT_FILE:+/run/secrets/kafka-cert}
  RAILCST_KAFKA_KEY_FILE: ${RAILCST_KAFKA_KEY_FILE:+/run/secrets/kafka-key}
  # Inside the container only; the host publishes on loopback.
  RAILCST_HOST: 0.0.0.0
  RAILCST_HEALTH_PORT: ${RAILCST_HEALTH_PORT:-8461}

x-edge: &edge
  <<: *worker
  RAILCST_DATABASE_URL: ${RAILCST_EDGE_DATABASE_URL:-postgresql://railcst_edge:${RAILCST_EDGE_PASSWORD:?run deploy/new-env.sh}@postgres:5432/railcst}

x-service: &service
  <<: *image
  secrets: [database-ca, kafka-ca, kafka-cert, kafka-key]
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
      <<: *common
      RAILCST_DATABASE_URL: ${RAILCST_OWNER_DATABASE_URL:-postgresql://railcst_owner:${RAILCST_OWNER_PASSWORD:?run deploy/new-env.sh}@postgres:5432/railcst}
    secrets: [database-ca]
    depends_on:
      postgres: {condition: service_healthy}

  intake:
    <<: *service
    command: [serve, intake]
    environment:
      <<: *worker
      RAILCST_KAFKA_USERNAME: ${RAILCST_INTAKE_KAFKA_USERNAME:-${RAILCST_KAFKA_USERNAME:-}}
      RAILCST_KAFKA_PASSWORD: ${RAILCST_INTAKE_KAFKA_PASSWORD:-${RAILCST_KAFKA_PASSWORD:-}}

  indicators:
    <<: *service
    command: [serve, indicators]
    environment:
      <<: *worker
      RAILCST_KAFKA_USERNAME: ${RAILCST_INDICATORS_KAFKA_USERNAME:-${RAILCST_KAFKA_USERNAME:-}}
      RAILCST_KAFKA_PASSWORD: ${RAILCST_INDICATORS_KAFKA_PASSWORD:-${RAILCST_KAFKA_PASSWORD:-}}

  targets:
    <<: *service
    command: [serve, targets]
    environment:
      <<: *worker
      RAILCST_KAFKA_USERNAME: ${RAILCST_TARGETS_KAFKA_USERNAME:-${RAILCST_KAFKA_USERNAME:-}}
      RAILCST_KAFKA_PASSWORD: ${RAILCST_TARGETS_KAFKA_PASSWORD:-${RAILCST_KAFKA_PASSWORD:-}}

  assessment:
    <<: *service
    command: [serve, assessment]
    environment:
      <<: *worker
      RAILCST_KAFKA_USERNAME: ${RAILCST_ASSESSMENT_KAFKA_USERNAME:-${RAILCST_KAFKA_USERNAME:-}}
      RAILCST_KAFKA_PASSWORD: ${RAILCST_ASSESSMENT_KAFKA_PASSWORD:-${RAILCST_KAFKA_PASSWORD:-}}

  enforcement:
    <<: *service
    command: [serve, enforcement]
    environment:
      <<: *worker
      RAILCST_KAFKA_USERNAME: ${RAILCST_ENFORCEMENT_KAFKA_USERNAME:-${RAILCST_KAFKA_USERNAME:-}}
      RAILCST_KAFKA_PASSWORD: ${RAILCST_ENFORCEMENT_KAFKA_PASSWORD:-${RAILCST_KAFKA_PASSWORD:-}}

  notifier:
    <<: *service
    command: [serve, notifier]
    environment:
      <<: *edge
      RAILCST_KAFKA_USERNAME: ${RAILCST_NOTIFIER_KAFKA_USERNAME:-${RAILCST_KAFKA_USERNAME:-}}
      RAILCST_KAFKA_PASSWORD: ${RAILCST_NOTIFIER_KAFKA_PASSWORD:-${RAILCST_KAFKA_PASSWORD:-}}
      RAILCST_SMTP_URL: ${RAILCST_SMTP_URL:-}
      RAILCST_SMTP_OAUTH_TOKEN_URL: ${RAILCST_SMTP_OAUTH_TOKEN_URL:-}
      RAILCST_SMTP_OAUTH_CLIENT_ID: ${RAILCST_SMTP_OAUTH_CLIENT_ID:-}
      RAILCST_SMTP_OAUTH_CLIENT_SECRET: ${RAILCST_SMTP_OAUTH_CLIENT_SECRET:-}
      RAILCST_SMTP_OAUTH_SCOPE: ${RAILCST_SMTP_OAUTH_SCOPE:-}
      RAILCST_MAIL_RETRY_SECONDS: ${RAILCST_MAIL_RETRY_SECONDS:-}
      RAILCST_WEBHOOK_TIMEOUT_SECONDS: ${RAILCST_WEBHOOK_TIMEOUT_SECONDS:-}
      RAILCST_WEBHOOK_RETRY_SECONDS: ${RAILCST_WEBHOOK_RETRY_SECONDS:-}
      RAILCST_WEBHOOK_ATTEMPTS: ${RAILCST_WEBHOOK_ATTEMPTS:-}
      RAILCST_WEBHOOK_PROXY: ${RAILCST_WEBHOOK_PROXY:-}
      RAILCST_SMTP_CA_FILE: ${RAILCST_SMTP_CA_FILE:+/run/secrets/smtp-ca}
      RAILCST_WEBHOOK_CA_FILE: ${RAILCST_WEBHOOK_CA_FILE:+/run/secrets/webhook-ca}
    secrets: [database-ca, kafka-ca, kafka-cert, kafka-key, smtp-ca, webhook-ca]

  relay:
    <<: *service
    command: [serve, relay]
    environment:
      <<: *worker
      RAILCST_KAFKA_USERNAME: ${RAILCST_RELAY_KAFKA_USERNAME:-${RAILCST_KAFKA_USERNAME:-}}
      RAILCST_KAFKA_PASSWORD: ${RAILCST_RELAY_KAFKA_PASSWORD:-${RAILCST_KAFKA_PASSWORD:-}}
      RAILCST_SIGNING_KEY_FILE: /var/lib/railcst/signing.key
    secrets:
      - database-ca
      - kafka-ca
      - {source: relay-kafka-cert, target: kafka-cert}
      - {source: relay-kafka-key, target: kafka-key}
    volumes: ["${RAILCST_SIGNING_FOLDER:-signing}:/var/lib/railcst"]

  portal:
    <<: *service
    command: [serve, portal]
    environment:
      <<: *edge
      RAILCST_KAFKA_USERNAME: ${RAILCST_PORTAL_KAFKA_USERNAME:-${RAILCST_KAFKA_USERNAME:-}}
      RAILCST_KAFKA_PASSWORD: ${RAILCST_PORTAL_KAFKA_PASSWORD:-${RAILCST_KAFKA_PASSWORD:-}}
      RAILCST_OIDC_ISSUER: ${RAILCST_OIDC_ISSUER:-}
      RAILCST_OIDC_CLIENT_ID: ${RAILCST_OIDC_CLIENT_ID:-}
      RAILCST_OIDC_CLIENT_AUTH: ${RAILCST_OIDC_CLIENT_AUTH:-}
      RAILCST_OIDC_CLIENT_SECRET: ${RAILCST_OIDC_CLIENT_SECRET:-}
      RAILCST_OIDC_CLIENT_KEY_FILE: ${RAILCST_OIDC_CLIENT_KEY_FILE:+/run/secrets/oidc-client-key}
      RAILCST_OIDC_CA_FILE: ${RAILCST_OIDC_CA_FILE:+/run/secrets/oidc-ca}
    secrets:
      - database-ca
      - kafka-ca
      - {source: portal-kafka-cert, target: kafka-cert}
      - {source: portal-kafka-key, target: kafka-key}
      - oidc-client-key
      - oidc-ca
    ports: ["127.0.0.1:${RAILCST_PORT:-8460}:${RAILCST_PORT:-8460}"]
    # It takes submissions without the broker.
    depends_on:
      migrate: {condition: service_completed_successfully}

  prometheus:
    image: prom/prometheus:v3.5.0
    profiles: [monitoring]
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - prometheus:/prometheus
      - ./deploy/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./deploy/alerts.yml:/etc/prometheus/alerts.yml:ro

# Files of the host. A service sees those that it lists, under /run/secrets.
secrets:
  database-ca: {file: "${RAILCST_DATABASE_CA_FILE:-/dev/null}"}
  kafka-ca: {file: "${RAILCST_KAFKA_CA_FILE:-/dev/null}"}
  kafka-cert: {file: "${RAILCST_KAFKA_CERT_FILE:-/dev/null}"}
  kafka-key: {file: "${RAILCST_KAFKA_KEY_FILE:-/dev/null}"}
  smtp-ca: {file: "${RAILCST_SMTP_CA_FILE:-/dev/null}"}
  webhook-ca: {file: "${RAILCST_WEBHOOK_CA_FILE:-/dev/null}"}
  oidc-ca: {file: "${RAILCST_OIDC_CA_FILE:-/dev/null}"}
  oidc-client-key: {file: "${RAILCST_OIDC_CLIENT_KEY_FILE:-/dev/null}"}
  relay-kafka-cert: {file: "${RAILCST_RELAY_KAFKA_CERT_FILE:-${RAILCST_KAFKA_CERT_FILE:-/dev/null}}"}
  relay-kafka-key: {file: "${RAILCST_RELAY_KAFKA_KEY_FILE:-${RAILCST_KAFKA_KEY_FILE:-/dev/null}}"}
  portal-kafka-cert: {file: "${RAILCST_PORTAL_KAFKA_CERT_FILE:-${RAILCST_KAFKA_CERT_FILE:-/dev/null}}"}
  portal-kafka-key: {file: "${RAILCST_PORTAL_KAFKA_KEY_FILE:-${RAILCST_KAFKA_KEY_FILE:-/dev/null}}"}

volumes:
  postgres:
  kafka:
  signing:
  prometheus:
