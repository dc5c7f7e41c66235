import { apiKeyImplementations } from "./api-keys";
import { auditImplementations } from "./audit-log";
import type { Implementation } from "./context";
import { createDelivery } from "./deliveries/create";
import { getDelivery, listDeliveries, listWebhookDeliveries } from "./deliveries/read";
import { redeliverMany, redeliverOne } from "./deliveries/redeliver";
import { entryImplementations } from "./event-types/entries";
import { exportEventTypes } from "./event-types/export";
import { importEventTypes } from "./event-types/import";
import { getEventType, listEventTypes } from "./event-types/read";
import { deleteSource, listSources } from "./event-types/sources";
import { deleteEventType, putEventType } from "./event-types/write";
import { eraseMatching, eraseOne, eraseOneResponse } from "./events/erase";
import { publishBatch, publishOne, publishRaw } from "./events/publish";
import { getEvent, listEvents } from "./events/read";
import { previewFormat } from "./formats/preview";
import { getFormat, getVerificationCode, listFormats } from "./formats/read";
import { createFormat, deleteFormat, putFormat } from "./formats/write";
import { inboxImplementations } from "./inbox";
import { listenToEvents } from "./listen/events";
import { watchDeliveries } from "./listen/watch";
import { search } from "./overview/search";
import { getStats } from "./overview/stats";
import { getChecklist, getOutbox } from "./overview/status";
import { portalImplementations } from "./portal";
import { sessionImplementations } from "./session";
import { settingsImplementations } from "./settings";
import { timelineImplementations } from "./timelines";
import { changePassword, getAccount } from "./users/account";
import { acceptInvitation, completeSetup, getInvitation } from "./users/join";
import { createUserLink, deleteUser, inviteUser, listUsers, updateUser } from "./users/team";
import { cancelDeliveries, getRecovery, recoverWebhook } from "./webhooks/backlog";
import { createWebhook } from "./webhooks/create";
import { readHeaders, readSecret, rotateSecret } from "./webhooks/credentials";
import { deleteWebhook } from "./webhooks/delete";
import { pullImplementations } from "./webhooks/pull";
import { countAttempts, getWebhook, listWebhooks } from "./webhooks/read";
import { sendTest } from "./webhooks/send-test";
import { updateWebhook } from "./webhooks/update";
import { getWorkspace, listWorkspaces } from "./workspaces/read";
import { createWorkspace, deleteWorkspace, putWorkspace, updateWorkspace } from "./workspaces/write";

export const implementations: readonly Implementation[] = [
  ...apiKeyImplementations,
  ...auditImplementations,

  listDeliveries,
  listWebhookDeliveries,
  getDelivery,
  createDelivery,
  redeliverOne,
  redeliverMany,

  publishOne,
  publishRaw,
  publishBatch,
  listEvents,
  getEvent,
  eraseOne,
  eraseMatching,
  eraseOneResponse,

  listEventTypes,
  getEventType,
  putEventType,
  deleteEventType,
  importEventTypes,
  exportEventTypes,
  listSources,
  deleteSource,
  ...entryImplementations,

  listFormats,
  getFormat,
  createFormat,
  putFormat,
  deleteFormat,
  previewFormat,
  getVerificationCode,

  ...inboxImplementations,

  listenToEvents,
  watchDeliveries,

  getStats,
  search,
  getChecklist,
  getOutbox,

  ...portalImplementations,
  ...sessionImplementations,
  ...settingsImplementations,
  ...timelineImplementations,

  listUsers,
  inviteUser,
  createUserLink,
  updateUser,
  deleteUser,
  getAccount,
  changePassword,
  getInvitation,
  acceptInvitation,
  completeSetup,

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

  createWorkspace,
  listWorkspaces,
  getWorkspace,
  updateWorkspace,
  putWorkspace,
  deleteWorkspace,
];
