import type { Implementation } from "../context";
import { getDelivery, listDeliveries, listWebhookDeliveries } from "./read";
import { redeliverMany, redeliverOne } from "./redeliver";

export const deliveryImplementations: Implementation[] = [
  listDeliveries,
  listWebhookDeliveries,
  getDelivery,
  redeliverOne,
  redeliverMany,
];
