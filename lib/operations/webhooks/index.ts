import type { Implementation } from "../context";
import { createWebhook } from "./create";
import { deleteWebhook } from "./delete";
import { getWebhook, listWebhooks } from "./read";
import { getRecovery, recoverWebhook } from "./recover";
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
  recoverWebhook,
  getRecovery,
];
