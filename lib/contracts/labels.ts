import { z } from "zod";
import { requiredText } from "./fields";
import { describeBytes, LIMITS } from "./limits";

// What a caller attaches to workspaces, webhooks and events for its own purposes.

function nameField(maxLength: number): z.ZodString {
  return requiredText(maxLength).regex(/^[\w.:@|+#-]*$/, "May hold only letters, digits and _ - . : @ | + #");
}

export const uidField = nameField(LIMITS.uidLength).refine(
  (uid) => uid !== "." && uid !== "..",
  "Cannot be . or .., which a URL's path cannot carry.",
);

export const channelField = nameField(LIMITS.channelLength);

export const channelsField = z.array(channelField).max(LIMITS.channels, `At most ${LIMITS.channels} channels.`);

/** As they are stored: each once, and null for none. */
export function storedChannels(channels: readonly string[] | null | undefined): string[] | null {
  return channels?.length ? [...new Set(channels)] : null;
}

/** A webhook without channels gets every event. One with channels needs one in common. */
export function sharesChannel(ofWebhook: readonly string[] | null, ofEvent: readonly string[] | undefined): boolean {
  return !ofWebhook?.length || (ofEvent?.some((channel) => ofWebhook.includes(channel)) ?? false);
}

export const ownMetadataField = z
  .record(z.string().max(255), z.string("Must be a string."))
  .refine(
    (map) => new TextEncoder().encode(JSON.stringify(map)).length <= LIMITS.ownMetadataBytes,
    `Must be at most ${describeBytes(LIMITS.ownMetadataBytes)} as JSON.`,
  )
  .describe("Strings for your own use, which are never sent to a receiver. They replace the stored ones.");
