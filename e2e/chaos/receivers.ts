import { createHash } from "node:crypto";
import { get, type ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { Webhook } from "standardwebhooks";
import { type ReceivedRequest, startReceiver } from "@/testing/receiver";
import type { Dice } from "./dice";
import { dataOf, numberIn } from "./events";
import type { Arrival, Ledger } from "./ledger";

const FAULTS = ["hang", "reset", "500", "slow"] as const;
type Mood = (typeof FAULTS)[number] | "well";

export interface Subscriber {
  webhookId: string;
  /** Every secret that the webhook has been given, newest first. */
  secrets: string[];
}

export interface MoodyReceiver {
  url: string;
  /** By the first segment of the path. */
  subscribers: Map<string, Subscriber>;
  /** Resolves once it has taken every connection that was made before the call. */
  catchUp(): Promise<void>;
  close(): Promise<void>;
}

/** Connections are accepted in order, one each turn of the event loop, so the answer to a new one comes after them. */
function catchUp(url: string): Promise<void> {
  return new Promise((resolve, reject) => {
    get(url, { agent: false }, (response) => response.resume().on("end", resolve)).on("error", reject);
  });
}

function verifies({ text, headers }: ReceivedRequest, secret: string): boolean {
  try {
    new Webhook(secret).verify(text, headers);
    return true;
  } catch {
    return false;
  }
}

const connections = new WeakMap<Socket, Arrival["connection"]>();

function connectionOf(socket: Socket | null): Arrival["connection"] {
  if (!socket || socket.destroyed) return { closedAt: performance.now() };
  const known = connections.get(socket);
  if (known) return known;
  const connection = { closedAt: Infinity };
  socket.once("close", () => (connection.closedAt = performance.now()));
  connections.set(socket, connection);
  return connection;
}

function arrivalOf(request: ReceivedRequest, response: ServerResponse, subscriber?: Subscriber): Arrival {
  const number = numberIn(request.text);
  return {
    webhookId: subscriber?.webhookId ?? request.path,
    eventId: request.headers["webhook-id"] ?? "",
    bodyHash: createHash("sha1").update(request.body).digest("base64"),
    dataIsIntact: request.text.endsWith(`"data":${dataOf(number)}}`),
    signatureIsValid: subscriber?.secrets.some((secret) => verifies(request, secret)) ?? false,
    acceptedAt: null,
    connection: connectionOf(response.socket),
  };
}

/** A receiver that has bad spells, and fails a request now and then between them, until `calm`. */
export async function startMoodyReceiver(ledger: Ledger, dice: Dice, calm: AbortSignal): Promise<MoodyReceiver> {
  const subscribers = new Map<string, Subscriber>();
  const requestDice = dice.for("requests");
  const hanging = new Set<ServerResponse>();
  let spell: Mood = "well";

  const receiver = await startReceiver((request, response) => {
    // The ledger keeps what matters of it.
    receiver.requests.length = 0;
    if (request.method === "GET") return void response.end();
    const arrival = arrivalOf(request, response, subscribers.get(request.path.split("/")[1] ?? ""));
    ledger.arrivals.push(arrival);
    const accept = (): void => {
      arrival.acceptedAt = performance.now();
      response.end();
    };
    const mood = calm.aborted ? "well" : requestDice.chance(1) ? requestDice.pick(FAULTS) : spell;
    if (mood === "well") accept();
    else if (mood === "slow") setTimeout(accept, requestDice.between(1, 300));
    else if (mood === "500") response.writeHead(500).end("Not today.");
    else if (mood === "reset") response.socket?.resetAndDestroy();
    else hanging.add(response.once("close", () => hanging.delete(response)));
  });

  const letGo = (): void => hanging.forEach((response) => response.destroy());
  calm.addEventListener("abort", letGo);
  void (async () => {
    while (!calm.aborted) {
      await sleep(dice.between(200, 2_500));
      spell = dice.pick(FAULTS);
      await sleep(dice.between(50, 600));
      spell = "well";
      // Otherwise they hang on, until a later spell ends or the sender dies.
      if (dice.chance(60)) letGo();
    }
  })();
  return { url: receiver.url, subscribers, catchUp: () => catchUp(receiver.url), close: receiver.close };
}
