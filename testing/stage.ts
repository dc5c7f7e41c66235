import type { TestContext } from "vitest";
import { type Env, startHookline } from "./hookline-process";
import { type Receiver, type Respond, startReceiver } from "./receiver";
import { type ServerOptions, startServer, type TestServer } from "./server";

interface Stage {
  server(options?: ServerOptions): Promise<TestServer>;
  receiver(respond?: Respond): Promise<Receiver>;
}

/** Starts servers and receivers that end with the test. It takes the context, so that tests can run side by side. */
export function stageOf({ onTestFinished }: Pick<TestContext, "onTestFinished">): Stage {
  return {
    async server(options) {
      const server = await startServer(options);
      onTestFinished(server.kill);
      return server;
    },
    async receiver(respond) {
      const receiver = await startReceiver(respond);
      onTestFinished(receiver.close);
      return receiver;
    },
  };
}

/** Runs `hookline` to its end. */
export async function runToEnd(args: string[], env: Env): Promise<{ code: number | null; output: string }> {
  const child = startHookline(args, env);
  return { code: await child.ended, output: child.output() };
}
