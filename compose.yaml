# Hookline on PostgreSQL. docs/installing.md shows how to make the .env file that this reads.
services:
  hookline:
    build: .
    restart: unless-stopped
    # Time for attempts in flight to finish after SIGTERM.
    stop_grace_period: 30s
    ports:
      - "127.0.0.1:3000:3000"
    env_file: .env
    environment:
      HOST: 0.0.0.0
      PORT: 3000
      HOOKLINE_DATA_DIR: /data
      DATABASE_URL: postgres://hookline:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres/hookline
      HOOKLINE_SECRET: ${HOOKLINE_SECRET:?Set HOOKLINE_SECRET in .env, to 32 random characters or more}
      HOOKLINE_PUBLIC_URL: ${HOOKLINE_PUBLIC_URL:-http://localhost:3000}
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: hookline
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP: while it creates the database, the image runs a temporary server on the Unix socket only.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=hookline"]
      interval: 3s
      retries: 20

volumes:
  postgres:
