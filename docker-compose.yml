# The four services with RabbitMQ and MongoDB. The secrets have no defaults: see docs/services.md.

x-settings: &settings
  ASPNETCORE_URLS: http://*:8080
  HHC_BUS: amqp://hhc:${HHC_BUS_PASSWORD:?put it in .env}@rabbitmq:5672
  HHC_STORE: mongodb://hhc:${HHC_STORE_PASSWORD:?put it in .env}@mongodb:27017/?authSource=admin
  HHC_ESTIMATOR_URL: http://estimator:5081

x-service: &service
  environment: *settings
  networks: [inside]
  restart: unless-stopped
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
      HHC_OSRM_URLS: ${HHC_OSRM_URLS:-}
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
      MONGO_INITDB_ROOT_USERNAME: hhc
      MONGO_INITDB_ROOT_PASSWORD: ${HHC_STORE_PASSWORD:?put it in .env}
    volumes: ["mongodb:/data/db"]
    networks: [inside]
    restart: unless-stopped
    healthcheck:
      # By its name: while it creates its user, the server listens on loopback only.
      test: [CMD, mongosh, --quiet, --host, mongodb, --eval, "db.adminCommand('ping')"]
      interval: 15s
      timeout: 10s
      retries: 5
      start_period: 30s

networks:
  inside: { internal: true }
  door: {}

volumes:
  rabbitmq: {}
  mongodb: {}
