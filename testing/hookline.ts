import { onTestFinished } from "vitest";
import { type Actor, ROLE_PERMISSIONS } from "@/lib/auth/actor";
import type { Operation } from "@/lib/contracts/operation";
import {
  type OperationInput,
  type OperationName,
  type OperationOutput,
  operationsByName,
} from "@/lib/contracts/operations";
import { parseJson, stringifyJson } from "@/lib/json";
import { type Environment, readConfig } from "@/lib/runtime/config";
import { Runtime, type RuntimeOptions } from "@/lib/runtime/runtime";
import { databaseEnv, type Engine } from "./engines";

export const testOwner: Actor = {
  kind: "user",
  id: "usr_test",
  name: "owner@example.com",
  role: "owner",
  workspaceId: null,
  permissions: ROLE_PERMISSIONS.owner,
  expiresAt: null,
};

export interface TestHookline {
  runtime: Runtime;
  /** Give it to `openHookline` for a second process, or a restart, of the same installation. */
  env: Environment;
  /** Invokes an operation as an owner, with the input as it would arrive over HTTP. Rejects with a `Problem`. */
  call<Name extends OperationName>(
    name: Name,
    input: OperationInput<Name>,
    actor?: Actor | null,
  ): Promise<OperationOutput<Name>>;
  /** Makes the attempts that are due, and records them. For a loop that was not started. */
  step(): Promise<void>;
  close(): Promise<void>;
}

/** A whole Hookline inside the test's process, without HTTP in front. It is closed when the test ends. */
export async function openHookline(
  options: RuntimeOptions & { engine?: Engine; env?: Environment } = {},
): Promise<TestHookline> {
  const env: Environment = {
    ...(options.env?.HOOKLINE_DATA_DIR ? {} : await databaseEnv(options.engine ?? "sqlite")),
    HOOKLINE_ALLOW_NETWORKS: "127.0.0.0/8",
    HOOKLINE_LOG_LEVEL: "error",
    ...options.env,
  };
  // No name resolves unless the test says how, so nothing can leave the machine.
  const resolve = options.resolve ?? (async () => []);
  const runtime = await Runtime.open(readConfig(env), { ...options, resolve });
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= runtime.close());
  onTestFinished(close);
  return {
    runtime,
    env,
    async call(name, input, actor = testOwner) {
      const operation: Operation = operationsByName[name];
      const parsed = parseJson(stringifyJson(input), { rawAt: operation.rawInput });
      return (await runtime.invoke(operation, actor, parsed)).output as OperationOutput<typeof name>;
    },
    step: () => runtime.loop.step(),
    close,
  };
}
