import { timingSafeEqual } from "node:crypto";
import type { Template } from "@/lib/contracts/format-template";
import type { CompiledFormat } from "./compile-format";
import { planVerification } from "./verification-plan";

export interface ReceivedRequest {
  webhookId: string;
  secret: string;
  /** Names in lower case. */
  headers: Record<string, string>;
  body: Buffer;
}

/** Whether the secret signed this request. Its age is not judged, so that a kept request can be checked later. */
export function verifyRequest(format: CompiledFormat, { webhookId, secret, headers, body }: ReceivedRequest): boolean {
  const plan = planVerification(format.definition, webhookId);
  const read = (name: string): string => (Object.hasOwn(headers, name) ? (headers[name] ?? "") : "");
  const header = read(plan.header);
  const values = new Map(plan.reads.map((each) => [each.name, read(each.header)]));
  if (plan.timestampPattern) values.set("timestamp", new RegExp(plan.timestampPattern).exec(header)?.[1] ?? "");
  const fill = (template: Template): string =>
    template.map((part) => (typeof part === "string" ? part : values.get(part.name))).join("");

  // Ed25519 is deterministic too, so signing again serves every algorithm.
  const signature = format.signer(secret).sign(fill(plan.beforeBody), body, fill(plan.afterBody));
  const expected = Buffer.from(fill(plan.beforeSignature) + signature + fill(plan.afterSignature));
  const { separator } = plan.signature;
  return (separator === null ? [header] : header.split(separator))
    .map((item) => Buffer.from(item))
    .some((item) => item.length === expected.length && timingSafeEqual(item, expected));
}
