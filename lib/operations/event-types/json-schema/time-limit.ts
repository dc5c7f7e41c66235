import { createContext, Script } from "node:vm";

const context: { work?: () => unknown } = createContext({});
const script = new Script("work()");

export const OUT_OF_TIME: unique symbol = Symbol("out of time");

/** Runs synchronous work and has V8 end it at the limit, even in the middle of a regular expression. */
export function withinTime<Result>(milliseconds: number, work: () => Result): Result | typeof OUT_OF_TIME {
  context.work = work;
  try {
    return script.runInContext(context, { timeout: Math.max(1, Math.ceil(milliseconds)) }) as Result;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return OUT_OF_TIME;
    throw error;
  } finally {
    context.work = undefined;
  }
}
