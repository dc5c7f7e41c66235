import { API_BASE } from "@/lib/contracts/operation";
import { webhooksAck, webhooksPull } from "@/lib/contracts/operations/pull";

interface Snippet {
  label: string;
  code: string;
}

export type Consumer = "curl" | "cli" | "client";

/** The code of each way to consume a pull webhook, step by step. The one for curl does not name Hookline. */
export function consumerSnippets(origin: string, id: string): Record<Consumer, Snippet[]> {
  const curl = (path: string, body: object): string =>
    [
      `curl '${origin}${API_BASE}${path.replace("{id}", id)}'`,
      '-H "Authorization: Bearer $PULL_TOKEN"',
      "-H 'Content-Type: application/json'",
      `-d '${JSON.stringify(body)}'`,
    ].join(" \\\n  ");
  const cli = `HOOKLINE_URL='${origin}' HOOKLINE_PULL_TOKEN="$PULL_TOKEN" \\
  hookline pull --webhook ${id} --forward http://localhost:4000/hook`;
  const client = `import { Hookline } from "hookline/client";

const hookline = new Hookline({ url: "${origin}", apiKey: process.env.PULL_TOKEN });

for await (const delivery of hookline.pull({ id: "${id}" })) {
  await handle(delivery.headers, delivery.body);
}`;
  return {
    curl: [
      { label: "Pull what is waiting", code: curl(webhooksPull.path, { wait_seconds: 20 }) },
      { label: "Acknowledge each delivery's receipt", code: curl(webhooksAck.path, { receipts: ["RECEIPT"] }) },
    ],
    cli: [{ label: "Forward each delivery to a local URL", code: cli }],
    client: [{ label: "Handle each delivery in your own code", code: client }],
  };
}
