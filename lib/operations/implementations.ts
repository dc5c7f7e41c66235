import { apiKeyImplementations } from "./api-keys";
import { auditImplementations } from "./audit-log";
import type { Implementation } from "./context";
import { deliveryImplementations } from "./deliveries";
import { eventTypeImplementations } from "./event-types";
import { eventImplementations } from "./events";
import { formatImplementations } from "./formats";
import { inboxImplementations } from "./inbox";
import { listenImplementations } from "./listen";
import { overviewImplementations } from "./overview";
import { portalImplementations } from "./portal";
import { sessionImplementations } from "./session";
import { settingsImplementations } from "./settings";
import { timelineImplementations } from "./timelines";
import { userImplementations } from "./users";
import { webhookImplementations } from "./webhooks";
import { workspaceImplementations } from "./workspaces";

export const implementations: readonly Implementation[] = [
  ...apiKeyImplementations,
  ...auditImplementations,
  ...deliveryImplementations,
  ...eventImplementations,
  ...eventTypeImplementations,
  ...formatImplementations,
  ...inboxImplementations,
  ...listenImplementations,
  ...overviewImplementations,
  ...portalImplementations,
  ...sessionImplementations,
  ...settingsImplementations,
  ...timelineImplementations,
  ...userImplementations,
  ...webhookImplementations,
  ...workspaceImplementations,
];
