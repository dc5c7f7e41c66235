import type { Columns } from "../columns";

export function replyTables({ index, int64, key, table, text }: Columns) {
  /** The responses to requests with an idempotency key, other than publishes, whose events hold their keys. */
  const replies = table(
    "replies",
    {
      id: key("id").primaryKey(),
      expiresAt: int64("expires_at").notNull(),
      /** Null while the request runs. The caller's credential and key encrypt it, and the master key plays no part. */
      sealed: text("sealed"),
    },
    (reply) => [index("replies_by_expiry").on(reply.expiresAt)],
  );

  return { replies };
}
