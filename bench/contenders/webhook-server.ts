import { type Child, startChild } from "@/testing/child";
import { waitUntil } from "@/testing/wait";
import { Publisher, type SinglePublish } from "../publisher";
import type { Running } from "./contender";
import type { Services } from "./services";

/** Another webhook service's binary, with its settings and what it needs. */
export class WebhookServer {
  readonly url: string;
  private readonly cwd: string;

  constructor(
    private readonly binary: string,
    port: number,
    private readonly settings: Record<string, string | number | boolean>,
    private readonly services: Services,
  ) {
    this.url = `http://127.0.0.1:${port}`;
    this.cwd = services.folder("cwd");
  }

  /** Runs one of its commands to the end, and gives what it printed. */
  async command(...args: string[]): Promise<string> {
    const child = this.launch(args);
    if ((await child.ended) !== 0) throw new Error(`${this.binary} ${args.join(" ")} failed:\n${child.output()}`);
    return child.output();
  }

  async serve(args: string[], healthPath: string): Promise<void> {
    const child = this.services.own(this.launch(args));
    const isHealthy = async (): Promise<boolean> => {
      if (child.hasEnded()) throw new Error(`${this.binary} did not start:\n${child.output()}`);
      const response = await fetch(this.url + healthPath).catch(() => undefined);
      await response?.body?.cancel();
      return response?.ok ?? false;
    };
    await waitUntil(isHealthy, { timeoutMs: 60_000, description: () => `${this.binary}:\n${child.output()}` });
  }

  async call(apiKey: string, method: string, path: string, body: object): Promise<void> {
    const headers = { authorization: `Bearer ${apiKey}`, "content-type": "application/json" };
    const response = await fetch(this.url + path, { method, headers, body: JSON.stringify(body) });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path} responded with ${response.status}: ${text}`);
  }

  running(apiKey: string, single: SinglePublish): Running {
    const publisher = new Publisher([this.url], apiKey, single);
    const unsupported = (): Promise<void> => Promise.reject(new Error(`${this.binary} cannot be paused.`));
    return {
      publisher,
      pause: unsupported,
      resume: unsupported,
      stop: async () => {
        await publisher.close();
        await this.services.stop();
      },
    };
  }

  /** It inherits no variable and finds no `.env`, so nothing can switch its telemetry on. */
  private launch(args: string[]): Child {
    const env = Object.fromEntries(Object.entries(this.settings).map(([name, value]) => [name, String(value)]));
    return startChild(this.binary, args, { cwd: this.cwd, env: env as NodeJS.ProcessEnv });
  }
}
