# Copy compose.env to .env, fill it in, and run: docker compose up --detach --build

x-lasting: &lasting
  restart: unless-stopped
  logging:
    driver: local # Rotated, so that logs cannot fill the disk.

x-epura: &epura
  <<: *lasting
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  init: true
  stop_grace_period: 20s
  env_file: .env
  environment:
    DATABASE_URL: postgresql://epura:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/epura
    REDIS_URL: redis://redis:6379/0
    EPURA_PROXY: "*" # Only the proxy publishes a port.
  volumes:
    - data:/data
  depends_on:
    postgres:
      condition: service_healthy

services:
  web:
    <<: *epura
    command: epura serve --host 0.0.0.0 --port 8000 --workers 0
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      start_period: 2m

  worker:
    <<: *epura
    command: epura worker --no-dispatcher

  dispatcher:
    <<: *epura
    command: epura worker --workers 0

  proxy:
    <<: *lasting
    image: caddy:2
    command: caddy run --config /etc/caddy/Caddyfile --adapter caddyfile
    environment:
      EPURA_URL: ${EPURA_URL:?set it in .env}
      EPURA_TLS: ${EPURA_TLS:?set it in .env}
      EPURA_UPSTREAMS: web:8000
    ports:
      - "80:80"
      - "443:443"
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - ./certificates:/certificates:ro
      - proxy:/data

  postgres:
    <<: *lasting
    image: postgres:17
    # Left to itself it logs each failed statement and row, and they may hold a sign-in code.
    command: postgres -c log_min_error_statement=panic -c log_error_verbosity=terse
    environment:
      POSTGRES_USER: epura
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username epura
      interval: 5s
      start_period: 1m
    volumes:
      - database:/var/lib/postgresql/data

  redis:
    <<: *lasting
    image: redis:7
    # It only wakes workers, so nothing in it is worth saving.
    command: redis-server --save ""

volumes:
  data:
  database:
  proxy:
