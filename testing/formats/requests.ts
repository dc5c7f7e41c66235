import { formatDefinitionSchema, type FormatInput } from "@/lib/contracts/format-definition";
import { compileFormat, presets, type CompiledFormat, type Message } from "@/lib/formats";

export const message: Message = {
  eventId: "evt_01",
  deliveryId: "dlv_01",
  webhookId: "wh_01",
  type: "order.paid",
  createdAt: Date.parse("2026-03-02T09:15:04.250Z"),
  workspace: "acme",
  metadata: {},
  data: '{"total":1.0,"note":"é😀"}',
};

export function preset(name: string): CompiledFormat {
  const definition = presets.find((each) => each.name === name);
  if (!definition) throw new Error(`There is no preset ${name}.`);
  return compileFormat(definition);
}

export function custom(fields: Partial<FormatInput>): CompiledFormat {
  return compileFormat(formatDefinitionSchema.parse({ name: "own", signature: { header: "X-Signature" }, ...fields }));
}

export interface SignedRequest {
  /** Names in lower case. */
  headers: Record<string, string>;
  body: Buffer;
}

interface Signing {
  secret: string;
  previousSecret?: string;
  timestamp?: number;
  changes?: Partial<Message>;
}

export function signedRequest(format: CompiledFormat, signing: Signing): SignedRequest {
  const sent = { ...message, ...signing.changes };
  const body = Buffer.from(format.body(sent));
  const headers = format.headers({
    message: sent,
    body,
    signer: format.signer(signing.secret),
    previousSigner: signing.previousSecret ? format.signer(signing.previousSecret) : null,
    timestamp: signing.timestamp ?? Math.floor(Date.now() / 1000),
    attempt: 1,
  });
  return {
    body,
    headers: Object.fromEntries(Object.entries(headers).map(([name, text]) => [name.toLowerCase(), text])),
  };
}

export function withChangedByte(body: Buffer): Buffer {
  const changed = Buffer.from(body);
  // A digit becomes its neighbour, so that the body stays JSON and only the signature can tell.
  const at = changed.findIndex((byte) => byte >= 0x32 && byte <= 0x39);
  const index = at < 0 ? changed.indexOf("o") : at;
  changed.writeUInt8(changed.readUInt8(index) ^ 1, index);
  return changed;
}
