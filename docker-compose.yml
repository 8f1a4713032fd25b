# The API listens beyond its container's loopback, so it waits until there is a key:
#   docker compose up --detach --scale worker=4
#   docker compose run --rm api key create me --role admin

x-gridwright: &gridwright
  build: .
  init: true
  restart: unless-stopped
  env_file:
    - path: .env
      required: false
  environment:
    DATABASE_URL: postgresql://gridwright@postgres:5432/gridwright
    # Outside the URL, it may hold any character.
    PGPASSWORD: ${POSTGRES_PASSWORD:-gridwright}
    GRIDWRIGHT_PORT: 4000
  depends_on:
    postgres:
      condition: service_healthy

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    command: [postgres, -c, max_connections=300, -c, shared_buffers=256MB, -c, max_wal_size=2GB]
    shm_size: 512mb
    environment:
      POSTGRES_USER: gridwright
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-gridwright}
      POSTGRES_DB: gridwright
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=gridwright]
      interval: 2s
      retries: 30

  api:
    <<: *gridwright
    command: [serve, --host, 0.0.0.0, --workers, '0', --wait-for-key]
    ports:
      - ${GRIDWRIGHT_PUBLISH:-127.0.0.1:4000}:4000
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:4000/readyz').then((r) => process.exit(r.ok ? 0 : 1))"]
      interval: 10s

  worker:
    <<: *gridwright
    command: [worker, --workers, '1']
    deploy:
      replicas: 2

volumes:
  database:
