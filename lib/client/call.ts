import type { Operation } from "@/lib/contracts/operation";
import {
  type OperationInput,
  type OperationName,
  type OperationOutput,
  operationsByName,
} from "@/lib/contracts/operations";
import { type ClientOptions, connect } from "./connection";
import { prepareRequest } from "./request";

export type Call = <Name extends OperationName>(
  name: Name,
  input: OperationInput<Name>,
  options?: { signal?: AbortSignal; timeoutMs?: number },
) => Promise<OperationOutput<Name>>;

/** Calls any operation by name, once. Payloads come back as `RawJson`, with every digit as it was published. */
export function createCall(clientOptions: ClientOptions): Call {
  const send = connect(clientOptions);
  return async (name, input, options) => {
    const operation: Operation = operationsByName[name];
    const output = await send(prepareRequest(operation, input), { ...options, rawAt: operation.rawOutput });
    return output as OperationOutput<typeof name>;
  };
}
