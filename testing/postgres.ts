import { randomBytes } from "node:crypto";
import { chownSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { type Child, startChild } from "./child";
import { freePort } from "./free-port";
import { letProcessEndDespite } from "./leftovers";
import { findPostgresPrograms } from "./postgres-programs";
import { temporaryFolder } from "./temporary-folder";
import { waitUntil } from "./wait";

interface Postgres {
  /** An empty database, with a superuser's rights. */
  url: string;
  /** A fast shutdown; with `crash`, an immediate one, so that the next start has to recover. */
  stop(options?: { crash?: boolean }): Promise<void>;
  /** Starts it again, on the same port and files. */
  start(): Promise<void>;
  destroy(): Promise<void>;
}

interface PostgresOptions {
  /** Server settings, such as `{ fsync: "off" }`. Durability is PostgreSQL's default unless changed here. */
  settings?: Record<string, string>;
  /** Written into its data folder before it starts, such as `pg_hba.conf` and `server.crt`. */
  files?: Record<string, string>;
  /** Added to its environment. */
  env?: Record<string, string>;
  /** Whether this process may end while it runs. It is stopped then. */
  background?: boolean;
}

// A linguistic collation, as most installations have: under "C", a query that relies on byte order would pass.
const INITDB_FLAGS = ["--encoding=UTF8", "--locale=C", "--locale-provider=icu", "--icu-locale=en-US"];

/** A PostgreSQL server of the caller's own, on loopback. */
export async function startPostgres(options: PostgresOptions = {}): Promise<Postgres> {
  const { settings, files = {}, background } = options;
  const env = { ...process.env, ...options.env };
  const { initdb, postgres, user } = await findPostgresPrograms();
  const folder = temporaryFolder("postgres");
  if (user) chownSync(folder, user.uid, user.gid);
  const launch = (program: string, args: string[]): Child =>
    startChild(program, ["-D", folder, ...args], { ...user, env, cwd: folder, detached: true, lastSignal: "SIGQUIT" });

  const setup = launch(initdb, ["--username=postgres", "--auth=trust", "--no-sync", ...INITDB_FLAGS]);
  if ((await setup.ended) !== 0) throw new Error(`initdb failed:\n${setup.output()}`);
  for (const [name, text] of Object.entries(files)) {
    writeFileSync(join(folder, name), text, { mode: 0o600 });
    if (user) chownSync(join(folder, name), user.uid, user.gid);
  }

  const port = await freePort();
  const all = { port, listen_addresses: "127.0.0.1", unix_socket_directories: "", max_connections: 300, ...settings };
  const flags = Object.entries(all).flatMap(([name, value]) => ["-c", `${name}=${value}`]);
  let server: Child | undefined;

  async function start(): Promise<void> {
    if (server) return;
    const child = (server = launch(postgres, flags));
    if (background) letProcessEndDespite(child.process);
    await waitUntil(() => child.hasEnded() || child.output().includes("database system is ready to accept"), {
      timeoutMs: 60_000,
      description: () => `PostgreSQL to start:\n${child.output()}`,
    });
    if (child.hasEnded()) throw new Error(`PostgreSQL did not start:\n${child.output()}`);
  }

  async function stop({ crash = false } = {}): Promise<void> {
    await server?.end(crash ? "SIGQUIT" : "SIGINT");
    server = undefined;
  }

  await start();
  return {
    url: `postgres://postgres@127.0.0.1:${port}/postgres`,
    start,
    stop,
    async destroy() {
      await stop({ crash: true });
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

let shared: Promise<string> | undefined;

/** The URL of the server that the tests of a run share. It starts when first asked for. */
export function sharedPostgresUrl(): Promise<string> {
  const settings = { fsync: "off", full_page_writes: "off" };
  return (shared ??= startPostgres({ settings, background: true }).then(({ url }) => url));
}

/** The URL of a fresh, empty database. */
export async function createPostgresDatabase(): Promise<string> {
  const url = new URL(await askRunForPostgres());
  const name = `test_${randomBytes(8).toString("hex")}`;
  const client = new pg.Client(url.href);
  await client.connect();
  try {
    await client.query(`CREATE DATABASE ${name}`);
  } finally {
    await client.end();
  }
  url.pathname = name;
  return url.href;
}

async function askRunForPostgres(): Promise<string> {
  const provider = process.env.TEST_POSTGRES_PROVIDER;
  if (!provider) return sharedPostgresUrl();
  const response = await fetch(provider);
  const text = await response.text();
  if (!response.ok) throw new Error(text);
  return text;
}
