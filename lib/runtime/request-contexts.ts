import asyncHooks, { type AsyncLocalStorage } from "node:async_hooks";
import type { ServerResponse } from "node:http";

/**
 * Next and React keep a request's context in `AsyncLocalStorage`. Before Node 24, one that has been used adds hooks to
 * every promise in the process for good, so a single page view would slow all later publishing. This switches them off
 * while no page is being served. Their next `run` switches them on again.
 */
export class RequestContexts {
  private readonly storages: AsyncLocalStorage<unknown>[] = [];
  private serving = 0;
  private readonly idle: NodeJS.Timeout;

  /** Covers the storages made from now on, and so not those of a tracer that was loaded before Hookline. */
  constructor(idleMs: number = 1_000) {
    this.idle = setTimeout(() => this.disableIfIdle(), idleMs).unref();
    const { storages } = this;
    asyncHooks.AsyncLocalStorage = class<Store> extends asyncHooks.AsyncLocalStorage<Store> {
      constructor(...options: ConstructorParameters<typeof AsyncLocalStorage>) {
        super(...options);
        storages.push(this);
      }
    };
  }

  /** Keeps them on until `handling` has ended and the response is closed, whichever is later. */
  async keepFor(response: ServerResponse, handling: Promise<void>): Promise<void> {
    this.serving++;
    await Promise.all([handling, response.closed || new Promise((resolve) => response.once("close", resolve))]);
    this.serving--;
    this.idle.refresh();
  }

  private disableIfIdle(): void {
    if (this.serving === 0) for (const storage of this.storages) storage.disable();
  }
}
