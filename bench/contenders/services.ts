import { rmSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Child, startChild } from "@/testing/child";
import { freePort } from "@/testing/free-port";
import { startPostgres } from "@/testing/postgres";
import { temporaryFolder } from "@/testing/temporary-folder";
import { untilItPrints } from "./program";

/** Debian's `rabbitmq-server` on the PATH is a wrapper that runs the system's own node. The real one is here. */
const DEBIAN_RABBITMQ = "/usr/lib/rabbitmq/bin";

/** The servers that one run of a peer needs: on loopback, on empty storage, and syncing before they acknowledge. */
export class Services {
  private readonly cleanups: (() => unknown)[] = [];

  /** Gives its URL. Its settings are those that Hookline gets. */
  async postgres(): Promise<string> {
    const { url, destroy } = await startPostgres();
    this.cleanups.push(destroy);
    return url;
  }

  /** Gives its port. */
  async redis(): Promise<number> {
    const port = await freePort();
    const settings = {
      port,
      bind: "127.0.0.1",
      dir: this.folder("redis"),
      appendonly: "yes",
      appendfsync: "always",
      save: "",
    };
    const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]);
    await untilItPrints(this.own(startChild("redis-server", args)), "Ready to accept connections");
    return port;
  }

  /** Gives its URL. */
  async rabbitmq(): Promise<string> {
    const folder = this.folder("rabbitmq");
    const port = await freePort();
    const config = join(folder, "rabbitmq.conf");
    writeFileSync(config, `listeners.tcp.1 = 127.0.0.1:${port}\ndistribution.listener.interface = 127.0.0.1\n`);
    const env = {
      ...process.env,
      PATH: [DEBIAN_RABBITMQ, process.env.PATH].join(delimiter),
      HOME: folder,
      ERL_EPMD_ADDRESS: "127.0.0.1",
      ERL_EPMD_PORT: String(await freePort()),
      RABBITMQ_DIST_PORT: String(await freePort()),
      RABBITMQ_NODENAME: "bench@localhost",
      RABBITMQ_CONFIG_FILE: config,
      RABBITMQ_ENABLED_PLUGINS_FILE: join(folder, "plugins"),
      RABBITMQ_MNESIA_BASE: folder,
      RABBITMQ_LOG_BASE: folder,
      RABBITMQ_LOGS: "-",
      // Its script then becomes the server instead of starting a child, which SIGKILL would leave behind.
      RUNNING_UNDER_SYSTEMD: "true",
    };
    // Erlang would otherwise start this name server as a daemon that outlives the run.
    this.own(startChild("epmd", [], { env }));
    const server = this.own(startChild("rabbitmq-server", [], { env, cwd: folder }));
    await untilItPrints(server, "Server startup complete", 120_000);
    return `amqp://guest:guest@127.0.0.1:${port}`;
  }

  folder(name: string): string {
    const folder = temporaryFolder(name);
    this.cleanups.push(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
    return folder;
  }

  /** Has `stop` end this process too. */
  own(child: Child): Child {
    this.cleanups.push(() => child.end("SIGKILL"));
    return child;
  }

  async stop(): Promise<void> {
    for (const cleanup of this.cleanups.toReversed()) await cleanup();
  }
}
