import type { Guard } from "@/lib/delivery/destination";
import { Connection } from "./connection";
import type { Dialer, DialProgress } from "./dialer";
import type { SendRequest } from "./types";

/** Requests share a connection only when the guard would give them the same verdict. */
function routeOf({ destination, trusted, allowHttp }: SendRequest): string {
  if (trusted) return `trusted ${destination.origin}`;
  return allowHttp ? `lenient ${destination.origin}` : destination.origin;
}

/**
 * Keeps idle connections by origin. undici's own pool cannot say whether a request went out on a used socket, promise
 * a new one, or stop a connection that is still being opened, and an attempt needs all three.
 */
export class ConnectionPool {
  private readonly idle = new Map<string, Connection[]>();
  private readonly guard: Guard;
  private readonly dial: Dialer;

  constructor(guard: Guard, dial: Dialer) {
    this.guard = guard;
    this.dial = dial;
  }

  /** The connection that was used last, so that those a burst left over can run out. */
  takeIdle(request: SendRequest, now: number): Connection | undefined {
    const connections = this.idle.get(routeOf(request));
    const rules = this.guard.rules();
    for (let connection = connections?.pop(); connection; connection = connections?.pop()) {
      if (connection.isUsable(rules, now)) return connection;
      connection.destroy();
    }
    return undefined;
  }

  async open(request: SendRequest, progress: DialProgress): Promise<Connection> {
    const rules = this.guard.rules();
    const route = routeOf(request);
    const connection = new Connection(request.destination.origin, await this.dial(request, progress), rules);
    connection.socket.once("close", () => this.forget(route, connection));
    return connection;
  }

  release(request: SendRequest, connection: Connection): void {
    if (connection.socket.destroyed) return;
    const route = routeOf(request);
    const connections = this.idle.get(route);
    if (connections) connections.push(connection);
    else this.idle.set(route, [connection]);
  }

  close(): void {
    for (const connection of [...this.idle.values()].flat()) connection.destroy();
    this.idle.clear();
  }

  private forget(route: string, connection: Connection): void {
    const connections = this.idle.get(route) ?? [];
    const index = connections.indexOf(connection);
    if (index !== -1) connections.splice(index, 1);
    if (connections.length === 0) this.idle.delete(route);
  }
}
