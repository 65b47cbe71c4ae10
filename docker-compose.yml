# The four services with RabbitMQ, MongoDB, Prometheus and Grafana. The secrets have no defaults: see docs/services.md.

x-settings: &settings
  ASPNETCORE_URLS: http://*:8080
  HHC_BUS: amqp://hhc:${HHC_BUS_PASSWORD:?put it in .env}@rabbitmq:5672
  HHC_STORE: mongodb://hhc:${HHC_STORE_PASSWORD:?put it in .env}@mongodb:27017/?authSource=admin
  HHC_ESTIMATOR_URL: http://estimator:5081
  # Left empty, it is derived from the broker's password.
  HHC_ESTIMATOR_KEY: ${HHC_ESTIMATOR_KEY:-}
  OTEL_EXPORTER_OTLP_ENDPOINT: ${OTEL_EXPORTER_OTLP_ENDPOINT:-}
  OTEL_EXPORTER_OTLP_PROTOCOL: ${OTEL_EXPORTER_OTLP_PROTOCOL:-}

x-logging: &logging
  driver: local
  options: { max-size: 20m, max-file: "5" }

x-service: &service
  environment: *settings
  networks: [inside]
  restart: unless-stopped
  logging: *logging
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  stop_grace_period: 15s
  depends_on:
    rabbitmq: { condition: service_healthy }
    mongodb: { condition: service_healthy }
  healthcheck:
    test: [CMD, bash, /app/healthcheck, "8080"]
    interval: 10s
    timeout: 8s
    retries: 3
    start_period: 30s

services:
  intake:
    <<: *service
    build: { context: ., dockerfile: infra/Dockerfile, args: { SERVICE: intake } }
    environment:
      <<: *settings
      HHC_API_KEY: ${HHC_API_KEY:?put it in .env}
      HHC_READ_KEY: ${HHC_READ_KEY:-}
      HHC_OLD_API_KEY: ${HHC_OLD_API_KEY:-}
      HHC_OLD_READ_KEY: ${HHC_OLD_READ_KEY:-}
      HHC_OIDC_AUTHORITY: ${HHC_OIDC_AUTHORITY:-}
      HHC_OIDC_CLIENT_ID: ${HHC_OIDC_CLIENT_ID:-}
      HHC_OIDC_CLIENT_SECRET: ${HHC_OIDC_CLIENT_SECRET:-}
      HHC_OIDC_SCOPES: ${HHC_OIDC_SCOPES:-}
      HHC_OIDC_ROLE_CLAIM: ${HHC_OIDC_ROLE_CLAIM:-}
      HHC_OIDC_DISTRICTS_CLAIM: ${HHC_OIDC_DISTRICTS_CLAIM:-}
      HHC_OIDC_OPERATOR_CLAIM: ${HHC_OIDC_OPERATOR_CLAIM:-}
      HHC_PUBLIC_URL: ${HHC_PUBLIC_URL:-}
      HHC_IDLE_MINUTES: ${HHC_IDLE_MINUTES:-}
      HHC_WEBHOOK_NETWORKS: ${HHC_WEBHOOK_NETWORKS:-}
      HHC_MOST_PATIENTS: ${HHC_MOST_PATIENTS:-}
      HHC_MOST_OPERATORS: ${HHC_MOST_OPERATORS:-}
      HHC_RATE_LIMIT: ${HHC_RATE_LIMIT:-}
      HHC_SIGN_IN_LIMIT: ${HHC_SIGN_IN_LIMIT:-}
      HHC_MOST_REQUESTS: ${HHC_MOST_REQUESTS:-}
      HHC_MOST_UNPLANNED: ${HHC_MOST_UNPLANNED:-}
      HHC_OSRM_URLS: ${HHC_OSRM_URLS:-}
      HHC_METRICS_BY_DISTRICT: ${HHC_METRICS_BY_DISTRICT:-}
    networks: [inside, door]
    ports: ["127.0.0.1:8080:8080"]

  estimator:
    <<: *service
    build: { context: ., dockerfile: infra/Dockerfile, args: { SERVICE: estimator } }

  assigner:
    <<: *service
    build: { context: ., dockerfile: infra/Dockerfile, args: { SERVICE: assigner } }

  router:
    <<: *service
    build: { context: ., dockerfile: infra/Dockerfile, args: { SERVICE: router } }

  rabbitmq:
    image: rabbitmq:4.1
    # The node's data is kept under its host name.
    hostname: rabbitmq
    user: rabbitmq
    environment:
      RABBITMQ_DEFAULT_USER: hhc
      RABBITMQ_DEFAULT_PASS: ${HHC_BUS_PASSWORD:?put it in .env}
    volumes: ["rabbitmq:/var/lib/rabbitmq"]
    networks: [inside]
    restart: unless-stopped
    logging: *logging
    healthcheck:
      test: [CMD, rabbitmq-diagnostics, -q, check_port_connectivity]
      interval: 15s
      timeout: 10s
      retries: 5
      start_period: 30s

  mongodb:
    image: mongo:8.0
    user: mongodb
    environment:
      # With the image's 0, the allocator's cache crashes or stops the server on Linux 6.19 and later (SERVER-121912).
      GLIBC_TUNABLES: glibc.pthread.rseq=1
      MONGO_INITDB_ROOT_USERNAME: hhc
      MONGO_INITDB_ROOT_PASSWORD: ${HHC_STORE_PASSWORD:?put it in .env}
    volumes: ["mongodb:/data/db"]
    networks: [inside]
    restart: unless-stopped
    logging: *logging
    healthcheck:
      # By its name: while it creates its user, the server listens on loopback only.
      test: [CMD, mongosh, --quiet, --host, mongodb, --eval, "db.adminCommand('ping')"]
      interval: 15s
      timeout: 10s
      retries: 5
      start_period: 30s

  prometheus:
    image: prom/prometheus:v3.5.0
    volumes: ["./infra/prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]
    networks: [inside, metrics]
    restart: unless-stopped
    logging: *logging
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:9090/-/ready"]
      interval: 15s

  grafana:
    image: grafana/grafana:12.3.1
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${HHC_GRAFANA_PASSWORD:?put it in .env}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/hhc.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
      GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES: "false"
    volumes:
      - ./infra/grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./infra/grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./infra/grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    networks: [metrics, screen]
    ports: ["127.0.0.1:3000:3000"]
    depends_on: [prometheus]
    restart: unless-stopped
    logging: *logging
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:3000/api/health"]
      interval: 15s
      start_period: 30s

networks:
  inside: { internal: true }
  door: {}
  # Grafana reaches Prometheus, and neither the broker nor the store.
  metrics: { internal: true }
  screen: {}

volumes:
  rabbitmq: {}
  mongodb: {}
  prometheus: {}
  grafana: {}
