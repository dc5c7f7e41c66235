import { chmodSync, existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { startChild } from "./child";
import { freePort } from "./free-port";
import { temporaryFolder } from "./temporary-folder";
import { waitUntil } from "./wait";

/** Debian installs it outside an ordinary user's PATH. */
const DEBIAN_PROGRAM = "/usr/sbin/pgbouncer";

interface Pooler {
  /** The URL that it was given, with the pooler's port. */
  url: string;
  output(): string;
  close(): Promise<void>;
}

/** PgBouncer in transaction mode, in front of a PostgreSQL on loopback. Its other settings are the defaults. */
export async function startPooler(databaseUrl: string): Promise<Pooler> {
  const url = new URL(databaseUrl);
  const port = await freePort();
  const folder = temporaryFolder("pgbouncer");
  const file = join(folder, "pgbouncer.ini");
  const settings = [
    "[databases]",
    `* = host=127.0.0.1 port=${url.port} user=${url.username}`,
    "[pgbouncer]",
    "listen_addr = 127.0.0.1",
    `listen_port = ${port}`,
    "unix_socket_dir =",
    "auth_type = any",
    "pool_mode = transaction",
  ];
  writeFileSync(file, `${settings.join("\n")}\n`);
  chmodSync(folder, 0o755);

  // It refuses to run as root.
  const user = process.getuid?.() === 0 ? ["--user", "nobody"] : [];
  const child = startChild(existsSync(DEBIAN_PROGRAM) ? DEBIAN_PROGRAM : "pgbouncer", [...user, file]);
  await waitUntil(() => child.hasEnded() || child.output().includes("process up"));
  if (child.hasEnded()) throw new Error(`PgBouncer did not start:\n${child.output()}`);
  url.port = String(port);
  return { url: url.href, output: child.output, close: async () => void (await child.end("SIGKILL")) };
}
