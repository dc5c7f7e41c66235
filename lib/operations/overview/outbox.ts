import { outboxGet } from "@/lib/contracts/operations/outbox";
import { implement, type Implementation } from "../context";

export const getOutbox: Implementation = implement(outboxGet, (_input, context) => {
  // The product's database may be slow, and that must not use up the slots for requests.
  context.stopCounting();
  return context.services.outbox.status();
});
