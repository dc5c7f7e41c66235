import type { Columns } from "../columns";

export function inboxTables({ boolean, index, int64, integer, json, key, table, text }: Columns) {
  const inboxRequests = table(
    "inbox_requests",
    {
      id: key("id").primaryKey(),
      webhookId: key("webhook_id").notNull(),
      receivedAt: int64("received_at").notNull(),
      signatureValid: boolean("signature_valid").notNull(),
      statusCode: integer("status_code").notNull(),
      headers: json("headers").$type<Record<string, string>>().notNull(),
      body: text("body").notNull(),
      /** Null in the rows from before events could be erased. */
      deliveryId: key("delivery_id"),
    },
    (request) => [index("inbox_requests_by_webhook").on(request.webhookId, request.id)],
  );

  return { inboxRequests };
}
