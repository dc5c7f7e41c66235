import { Svix } from "svix";
import { onTestFinished } from "vitest";
import { type CliResult, runCli } from "@/testing/cli";
import { type Receiver, startReceiver } from "@/testing/receiver";
import { startServer, type TestServer } from "@/testing/server";
import { startSvixStandIn, SVIX_TOKEN, type SvixStandIn } from "@/testing/svix-stand-in";

export interface Detour {
  /** In place of the stand-in's URL, Hookline's URL and Hookline's key. */
  from?: string;
  to?: string;
  apiKey?: string;
}

export interface ImportScene {
  svix: SvixStandIn;
  server: TestServer;
  /** Svix's SDK, pointed at Hookline. */
  sdk: Svix;
  receiver: Receiver;
  run(args?: string[], detour?: Detour): Promise<CliResult>;
  /** Runs it with `--json`, and gives the report with the exit code. */
  report(args?: string[], detour?: Detour): Promise<ReturnType<typeof JSON.parse>>;
}

/** An empty Svix, an empty Hookline and a customer's receiver. */
export async function openImport(): Promise<ImportScene> {
  const [svix, server, receiver] = await Promise.all([startSvixStandIn(), startServer(), startReceiver()]);
  onTestFinished(server.kill);
  onTestFinished(receiver.close);
  const run: ImportScene["run"] = (args = [], { from = svix.url, to = server.url, apiKey = server.apiKey } = {}) =>
    runCli({ url: to, apiKey }, ["import", "svix", "--url", from, ...args], { env: { SVIX_TOKEN } });
  return {
    svix,
    server,
    receiver,
    sdk: new Svix(server.apiKey, { serverUrl: `${server.url}/svix` }),
    run,
    async report(args = [], detour = {}) {
      const { code, stdout } = await run([...args, "--json"], detour);
      return { code, ...JSON.parse(stdout) };
    },
  };
}
