import type { WebhookRow } from "@/db/stores/webhooks";
import { MASK, type ShownDestination } from "@/lib/contracts/destination";
import type { Signer } from "@/lib/formats";
import type { Credentials } from "./credentials";
import type { VersionedFormat } from "./format-version";

/** Where one webhook delivers to. */
export interface Destination {
  /** Its `DestinationKind`, of which code outside `destinations/` needs only this much. */
  readonly kind: { readonly isPushed: boolean };
  /** Changes when the webhook is pointed elsewhere, which voids what was learnt about its receiver. May be secret. */
  readonly address: string;
  /** The address for screens and logs. */
  readonly shownUrl: string;
  /** Completes "The webhook to …". */
  readonly name: string;
  /** What the log shows for the headers that its carrier adds. */
  readonly maskedHeaders?: Readonly<Record<string, string>>;
  /** What to mask when a receiver repeats it. */
  secrets?(): string[];
  /** Its own fields of the webhook in the API, without secrets. */
  show(now: number): Partial<ShownDestination>;
}

/** A webhook made ready for sending: decrypted, parsed, and with its format's defaults filled in. */
export interface Target {
  readonly webhook: WebhookRow;
  readonly credentials: Credentials;
  readonly format: VersionedFormat;
  readonly destination: Destination;
  readonly shownUrl: string;
  /** Its custom headers, less any that its format has since come to own. */
  readonly headers: Readonly<Record<string, string>>;
  /** What the log shows for those, and for those that its destination adds. */
  readonly maskedHeaders: Readonly<Record<string, string>>;
  readonly signer: Signer;
  readonly previousSigner: Signer | null;
  readonly retrySchedule: readonly number[];
  readonly timeoutSeconds: number;
}

export function maskValues(headers: Readonly<Record<string, string>>): Record<string, string> {
  return Object.fromEntries(Object.keys(headers).map((name) => [name, MASK]));
}

/** Whether the secret from before the last rotation still counts. */
export function isInOverlap({ webhook }: Target, now: number): boolean {
  return webhook.previousSecretExpiresAt !== null && now < webhook.previousSecretExpiresAt;
}
