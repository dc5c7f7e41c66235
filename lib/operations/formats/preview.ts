import { MAX_SAMPLE_BYTES } from "@/lib/contracts/event-type";
import { DEFAULT_WORKSPACE } from "@/lib/contracts/fields";
import type { FormatDefinition } from "@/lib/contracts/format-definition";
import { describeBytes } from "@/lib/contracts/limits";
import { formatsPreview } from "@/lib/contracts/operations/formats";
import { invalidField } from "@/lib/contracts/problem";
import { compileFormat, type Message, secretFrom, verificationCode } from "@/lib/formats";
import { implement, type Implementation } from "../context";
import { sampleOf } from "../event-types/sample";

// Fixed, so that an edit changes only what it should.
const EXAMPLE_IDS = { eventId: "evt_example", deliveryId: "dlv_example", webhookId: "wh_example" };
const EXAMPLE_KEY = Buffer.from("an example, never a real secret!");

/** An envelope can repeat its event 50 times. */
function checkSize({ data, metadata }: Message): void {
  if (Buffer.byteLength(data + JSON.stringify(metadata)) <= MAX_SAMPLE_BYTES + 1024) return;
  throw invalidField("data", `A preview takes ${describeBytes(MAX_SAMPLE_BYTES)} of data and metadata.`, "too_large");
}

export const previewFormat: Implementation = implement(formatsPreview, async (input, { services, actor }) => {
  const definition: FormatDefinition = input.format;
  const format = compileFormat(definition);
  const type = input.event_type ?? definition.test_event_type;
  const message: Message = {
    ...EXAMPLE_IDS,
    type,
    createdAt: services.clock.now(),
    workspace: actor.workspaceId ?? DEFAULT_WORKSPACE,
    metadata: input.metadata ?? {},
    data: input.data?.text ?? (await sampleOf(services, type, definition)),
  };
  checkSize(message);
  const secret = secretFrom(definition.signature, EXAMPLE_KEY);
  const body = format.body(message);
  const headers = format.headers({
    message,
    body: Buffer.from(body),
    signer: format.signer(secret),
    previousSigner: null,
    timestamp: Math.floor(message.createdAt / 1000),
    attempt: 1,
  });
  const { webhookId } = message;
  return {
    headers,
    body,
    webhook_id: webhookId,
    secret,
    public_key: format.publicKey(secret),
    verification_code: verificationCode(format, { webhookId, secret }),
  };
});
