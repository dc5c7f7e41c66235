import { randomInt } from "node:crypto";
import { accept, type Reply, refuse } from "./subscribers";

/** A made-up business that sells through the demo's platform, and how its receiver behaves. */
interface Customer {
  id: string;
  name: string;
  trouble: Trouble | undefined;
}

interface Trouble {
  customers: number;
  /** What the demo says about them. */
  behaviour: string;
  /** Null drops the connection. */
  reply(secondsRunning: number): Reply | null;
}

const FIRST_WORDS =
  "Alder Birch Cobalt Delta Ember Fjord Granite Harbour Indigo Juniper Kestrel Linden Maple North Orchard Pebble Quill River Saffron Tundra";
const SECOND_WORDS =
  "Roasters Books Cycles Outfitters Ceramics Florists Audio Pantry Studio Optics Textiles Toys Paper Tools Bakery";

export const troubles: Trouble[] = [
  { customers: 6, behaviour: "are down with 503", reply: () => refuse(503, "No healthy upstream.") },
  { customers: 2, behaviour: "have the wrong secret", reply: () => refuse(401, "Signature mismatch.") },
  { customers: 2, behaviour: "drop the connection", reply: () => null },
  {
    customers: 2,
    behaviour: "are down for two minutes in every six, and then catch up",
    reply: (seconds) => (seconds % 360 < 120 ? refuse(502, "Deploy in progress.") : accept(40, 120)),
  },
  {
    customers: 4,
    behaviour: "fail one request in five",
    reply: () => (randomInt(5) === 0 ? refuse(500, "Deadlock detected.") : accept(60, 300)),
  },
  { customers: 2, behaviour: "respond with 410, and so get disabled", reply: () => refuse(410, "Store closed.") },
];

/** Every fourth of the busier customers is in trouble. */
const troubleByRank = new Map(
  troubles
    .flatMap((trouble) => Array<Trouble>(trouble.customers).fill(trouble))
    .map((trouble, index) => [4 * index + 3, trouble]),
);

const firsts = FIRST_WORDS.split(" ");
const seconds = SECOND_WORDS.split(" ");

/** The busiest first. */
export const customers: Customer[] = Array.from({ length: firsts.length * seconds.length }, (_, rank) => {
  const round = Math.floor(rank / firsts.length);
  const name = `${firsts[rank % firsts.length]} ${seconds[((rank % firsts.length) + round) % seconds.length]}`;
  return { id: name.toLowerCase().replace(" ", "-"), name, trouble: troubleByRank.get(rank) };
});

/** As in a real product, a few customers have most of the traffic. */
export function nextCustomer(): Customer {
  return customers[Math.floor(customers.length * Math.random() ** 2)] as Customer;
}
