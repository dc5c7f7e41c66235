import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

interface CutPoint {
  /** Counting starts where a client first sends this text, and covers only what that client sends. */
  after?: string;
  /** How many more bytes get through. Without `after`, those of all connections count, in both directions. */
  bytes: number;
}

export interface Relay {
  /** The URL that it was given, with the relay's port. */
  url: string;
  /** Silences the one connection that reaches this point, and resolves then. */
  silenceAt(point: CutPoint): Promise<void>;
  /** Silences the connections that are open. New ones work, as after a firewall has lost its table. */
  silenceOpen(): void;
  /** Silences new connections too, as when the client's machine is lost. */
  cutOff(): void;
  /** Lets new connections work, and resets the silent ones at both ends. */
  mend(): void;
  close(): Promise<void>;
}

interface Link {
  ends: Socket[];
  isSilent: boolean;
}

interface Trap extends CutPoint {
  link?: Link;
  spring(): void;
}

/** A TCP relay to a server on loopback. A silent connection passes on nothing more, not even that one end has closed. */
export async function startRelay(serverUrl: string): Promise<Relay> {
  const url = new URL(serverUrl);
  const target = { host: "127.0.0.1", port: Number(url.port), noDelay: true };
  const links = new Set<Link>();
  let isCutOff = false;
  let trap: Trap | undefined;

  function silence(link: Link): void {
    link.isSilent = true;
    for (const end of link.ends) end.pause();
  }

  function reset(link: Link): void {
    links.delete(link);
    for (const end of link.ends) end.destroy();
  }

  /** The part of the chunk that gets through. */
  function letThrough(chunk: Buffer, link: Link, isFromClient: boolean): Buffer {
    if (!trap) return chunk;
    if (trap.after !== undefined) {
      if (!isFromClient) return chunk;
      const start = trap.link ? -1 : chunk.indexOf(trap.after);
      if (start >= 0) Object.assign(trap, { link, bytes: start + trap.after.length + trap.bytes });
      if (trap.link !== link) return chunk;
    }
    const { bytes, spring } = trap;
    trap.bytes -= chunk.length;
    if (trap.bytes > 0) return chunk;
    trap = undefined;
    silence(link);
    spring();
    return chunk.subarray(0, bytes);
  }

  const server = createServer({ noDelay: true, allowHalfOpen: true }, (client) => {
    const link: Link = { ends: [client.on("error", () => {})], isSilent: false };
    links.add(link);
    if (isCutOff) return silence(link);
    const upstream = connect(target).on("error", () => {});
    link.ends.push(upstream);
    const forward = (from: Socket, to: Socket): void => {
      from.on("data", (chunk: Buffer) => link.isSilent || to.write(letThrough(chunk, link, from === client)));
      from.on("end", () => link.isSilent || to.end());
      from.on("close", () => {
        if (link.isSilent) return;
        to.destroySoon();
        links.delete(link);
      });
    };
    forward(client, upstream);
    forward(upstream, client);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  url.port = String((server.address() as AddressInfo).port);

  return {
    url: url.href,
    silenceAt: (point) => new Promise((spring) => (trap = { ...point, spring })),
    silenceOpen: () => links.forEach(silence),
    cutOff() {
      isCutOff = true;
      links.forEach(silence);
    },
    mend() {
      isCutOff = false;
      for (const link of links) if (link.isSilent) reset(link);
    },
    async close() {
      links.forEach(reset);
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
