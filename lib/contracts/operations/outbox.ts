import { z } from "zod";
import { timestamp } from "../fields";
import { defineOperation } from "../operation";

export const OUTBOX_COUNTED_ROWS = 100_000;
export const OUTBOX_LISTED_ROWS = 10;

const counted = `Counted up to ${OUTBOX_COUNTED_ROWS.toLocaleString("en")}. Null when the table cannot be read.`;

const outboxProblemSchema = z.object({
  message: z.string(),
  sql: z.string().nullable().describe("Fixes it, when it is run in the product's database."),
});
export type OutboxProblem = z.infer<typeof outboxProblemSchema>;

const outboxStatusSchema = z.object({
  enabled: z.boolean().describe("Whether `HOOKLINE_OUTBOX_URL` is set."),
  problem: outboxProblemSchema.nullable().describe("Why no rows are being published."),
  waiting: z.int().nullable().describe(`Rows that are still to be published. ${counted}`),
  lag_seconds: z.number().nullable().describe("The age of the first waiting row, or 0 without one."),
  refused: z.int().nullable().describe(`Rows with an \`error\`. ${counted}`),
  refused_rows: z
    .array(
      z.object({
        id: z.string(),
        type: z.string(),
        workspace: z.string().nullable(),
        error: z.string(),
        created_at: timestamp,
      }),
    )
    .describe(`The newest ${OUTBOX_LISTED_ROWS}, without their data.`),
});
export type OutboxStatus = z.infer<typeof outboxStatusSchema>;

export const outboxGet = defineOperation({
  name: "outbox_get",
  summary: "Get the outbox's lag and its refused rows",
  description: "The outbox is the table `hookline_outbox` in your product's PostgreSQL, whose rows become events.",
  permission: "metrics:read",
  method: "GET",
  path: "/outbox",
  input: z.strictObject({}),
  output: outboxStatusSchema,
});

export const OUTBOX_HOLDS_RETENTION =
  "Until the outbox works, retention keeps the events that its rows might repeat. After a start, that is all of them.";

/** An outbox that cannot be read may hold some too. */
export function holdsRows({ enabled, waiting, refused }: OutboxStatus): boolean {
  return enabled && (waiting !== 0 || refused !== 0);
}

export const OUTBOX_NOT_ERASED =
  "The outbox may hold waiting or refused rows, which erasure does not reach. Delete the matching ones from hookline_outbox.";
