import type { Implementation } from "../context";
import { createDelivery } from "./create";
import { getDelivery, listDeliveries, listWebhookDeliveries } from "./read";
import { redeliverMany, redeliverOne } from "./redeliver";

export const deliveryImplementations: Implementation[] = [
  listDeliveries,
  listWebhookDeliveries,
  getDelivery,
  createDelivery,
  redeliverOne,
  redeliverMany,
];
