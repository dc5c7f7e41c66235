import { createRequire } from "node:module";

/** Gives the JSON text of event `n`'s data, which always begins with that number. */
export type Payloads = (n: number) => string;

export const SECRET = `whsec_${Buffer.from("the same secret for every sender").toString("base64")}`;

function numbered(objects: readonly object[]): Payloads {
  const tails = objects.map((object) => JSON.stringify(object).slice(1));
  return (n) => `{"n":${n},${tails[n % tails.length]}`;
}

/** An order with enough lines to come to about `bytes`. */
export function orders(bytes: number): Payloads {
  const line = (index: number): object => ({
    sku: `SKU-${10_000 + index}`,
    name: "Espresso cup, white",
    quantity: 2,
    cents: 1250,
  });
  const lines = Array.from({ length: Math.floor((bytes - 100) / (JSON.stringify(line(0)).length + 1)) }, (_, index) =>
    line(index),
  );
  return numbered([{ order: "ord_8f3a91c2", customer: { id: 4711, email: "ann@example.com" }, paid: true, lines }]);
}

export const KILOBYTE: Payloads = orders(1024);

export function githubPayloads(): Payloads {
  const kinds = createRequire(import.meta.url)("@octokit/webhooks-examples") as { examples: object[] }[];
  return numbered(kinds.flatMap((kind) => kind.examples));
}
