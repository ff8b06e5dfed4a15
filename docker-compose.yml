# Tenantry in cluster mode on one host, at https://localhost:8443. See docs/cluster.md.

x-url: &url https://${TENANTRY_HOST:-localhost}:${TENANTRY_PORT:-8443}

x-tenantry: &tenantry
  build: .
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']

x-role: &role
  <<: *tenantry
  restart: unless-stopped
  stop_grace_period: 20s

x-settings: &settings
  TENANTRY_URL: *url
  TENANTRY_TRUST_PROXY: uniquelocal
  TENANTRY_ALLOW_OUTBOUND: ${TENANTRY_ALLOW_OUTBOUND:-}
  TENANTRY_MASTER_KEY_FILE: /secrets/shared/master.key
  TENANTRY_METRICS_TOKEN_FILE: /secrets/shared/metrics.token
  TENANTRY_MONGO_URL_FILE: /secrets/own/mongo.url
  TENANTRY_OPERATOR_TOKEN_FILE: /secrets/own/operator.token

x-log-settings: &log-settings
  <<: *settings
  TENANTRY_KAFKA_BROKERS: kafka:9092
  TENANTRY_SYNC_DELAY: ${TENANTRY_SYNC_DELAY:-2s-8s}

# Only the directory may create the indexes and the keys.
x-after-directory: &after-directory
  directory: { condition: service_healthy }

services:
  secrets:
    <<: *tenantry
    entrypoint: [node, deploy/generate-secrets.mjs, /secrets]
    # To hand each file to the user that reads it.
    user: root
    cap_add: [CHOWN, DAC_OVERRIDE]
    network_mode: none
    healthcheck: { disable: true }
    volumes:
      - secrets-shared:/secrets/shared
      - secrets-mongo:/secrets/mongo
      - secrets-directory:/secrets/directory
      - secrets-sync:/secrets/sync
      - secrets-sign-in:/secrets/sign-in
      - secrets-delivery:/secrets/delivery

  mongo:
    image: mongo:8.0
    command: [mongod, --replSet=rs0, --bind_ip_all, --keyFile=/secrets/mongo/replica-set.key]
    hostname: mongo
    environment:
      # The image turns this off, and MongoDB 8.0 then refuses to start on Linux 6.19 or later.
      GLIBC_TUNABLES: glibc.pthread.rseq=1
    restart: unless-stopped
    networks: [stores]
    volumes:
      - mongo:/data/db
      - secrets-mongo:/secrets/mongo:ro
    healthcheck:
      test: [CMD, mongosh, --quiet, --eval, "db.adminCommand('ping')"]
      interval: 10s
      timeout: 10s
      start_period: 60s
    depends_on:
      secrets: { condition: service_completed_successfully }

  mongo-setup:
    <<: *tenantry
    entrypoint: [node, deploy/set-up-mongo.mjs, /secrets]
    # MongoDB takes its first user only from its own loopback.
    network_mode: service:mongo
    healthcheck: { disable: true }
    volumes:
      - secrets-mongo:/secrets/mongo:ro
      - secrets-directory:/secrets/directory:ro
      - secrets-sync:/secrets/sync:ro
      - secrets-sign-in:/secrets/sign-in:ro
      - secrets-delivery:/secrets/delivery:ro
    depends_on:
      mongo: { condition: service_healthy }

  kafka:
    image: apache/kafka:4.4.0
    restart: unless-stopped
    networks: [events]
    environment:
      KAFKA_NODE_ID: '1'
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: 'false'
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: '1'
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes:
      - kafka:/var/lib/kafka/data
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, 'localhost:9092', --list]
      interval: 30s
      timeout: 20s
      start_period: 60s

  directory:
    <<: *role
    command: [serve, --role, directory]
    environment:
      <<: *log-settings
      TENANTRY_STS_INTERNAL_URL: http://sts:8080
    networks: [web, stores, events]
    volumes:
      - secrets-shared:/secrets/shared:ro
      - secrets-directory:/secrets/own:ro
    depends_on:
      mongo-setup: { condition: service_completed_successfully }
      kafka: { condition: service_started }

  sync:
    <<: *role
    command: [serve, --role, sync]
    environment: *log-settings
    networks: [stores, events]
    volumes:
      - secrets-shared:/secrets/shared:ro
      - secrets-sync:/secrets/own:ro
    depends_on: *after-directory

  sts:
    <<: *role
    command: [serve, --role, sts]
    environment: *settings
    networks: [web, stores]
    volumes: &sign-in-secrets
      - secrets-shared:/secrets/shared:ro
      - secrets-sign-in:/secrets/own:ro
    depends_on: *after-directory

  login:
    <<: *role
    command: [serve, --role, login]
    environment:
      <<: *settings
      TENANTRY_DIRECTORY_INTERNAL_URL: http://directory:8080
    networks: [web, stores]
    volumes: *sign-in-secrets
    depends_on: *after-directory

  delivery:
    <<: *role
    command: [serve, --role, delivery]
    environment: *settings
    networks: [outside, stores]
    volumes:
      - secrets-shared:/secrets/shared:ro
      - secrets-delivery:/secrets/own:ro
    depends_on: *after-directory

  proxy:
    image: caddy:2
    restart: unless-stopped
    cap_drop: [ALL]
    # The second lets it read a Caddyfile that only the checkout's owner may read.
    cap_add: [NET_BIND_SERVICE, DAC_OVERRIDE]
    security_opt: ['no-new-privileges:true']
    environment:
      TENANTRY_URL: *url
      TENANTRY_HOST: ${TENANTRY_HOST:-localhost}
    ports:
      - ${TENANTRY_BIND:-127.0.0.1}:${TENANTRY_PORT:-8443}:${TENANTRY_PORT:-8443}
    networks: [web]
    volumes:
      - ./deploy/Caddyfile:/etc/caddy/Caddyfile:ro
      - proxy:/data
    healthcheck:
      test: [CMD, nc, -z, 127.0.0.1, '${TENANTRY_PORT:-8443}']
      interval: 10s
    depends_on:
      directory: { condition: service_healthy }
      sts: { condition: service_healthy }
      login: { condition: service_healthy }

  # For `docker compose run --rm -T tools backup -`, `restore -` and `replace-master-key`.
  tools:
    <<: *tenantry
    profiles: [tools]
    # A restore keeps a copy of its input in /tmp, which should not be memory.
    read_only: false
    tmpfs: []
    environment:
      <<: *settings
      TENANTRY_DATA_DIR: /secrets/shared
    networks: [stores]
    healthcheck: { disable: true }
    # A backup on standard output must not be copied into Docker's logs.
    logging: { driver: none }
    volumes:
      - secrets-shared:/secrets/shared
      - secrets-directory:/secrets/own:ro
    depends_on:
      mongo-setup: { condition: service_completed_successfully }

networks:
  web: {}
  # Delivery's way out to SCIM targets and webhooks.
  outside: {}
  stores: { internal: true }
  events: { internal: true }

volumes:
  mongo: {}
  kafka: {}
  proxy: {}
  secrets-shared: {}
  secrets-mongo: {}
  secrets-directory: {}
  secrets-sync: {}
  secrets-sign-in: {}
  secrets-delivery: {}
