import type { Implementation } from "../context";
import { cancelDeliveries, getRecovery, recoverWebhook } from "./backlog";
import { countAttempts } from "./count";
import { createWebhook } from "./create";
import { deleteWebhook } from "./delete";
import { pullImplementations } from "./pull";
import { getWebhook, listWebhooks } from "./read";
import { readHeaders, readSecret } from "./read-credentials";
import { rotateSecret } from "./rotate-secret";
import { sendTest } from "./send-test";
import { updateWebhook } from "./update";

export const webhookImplementations: Implementation[] = [
  createWebhook,
  listWebhooks,
  getWebhook,
  updateWebhook,
  deleteWebhook,
  sendTest,
  rotateSecret,
  readSecret,
  readHeaders,
  countAttempts,
  recoverWebhook,
  getRecovery,
  cancelDeliveries,
  ...pullImplementations,
];
