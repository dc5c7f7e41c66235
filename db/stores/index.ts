import type { Session } from "../engine";
import { ApiKeyStore } from "./api-keys";
import { AuditStore } from "./audit";
import { CounterStore } from "./counters";
import { DeliveryStore } from "./deliveries";
import { EventTypeStore } from "./event-types";
import { EventStore } from "./events";
import { FormatStore } from "./formats";
import { HealthStore } from "./health";
import { InboxStore } from "./inbox";
import { InstallationStore } from "./installation";
import { MailStore } from "./mail";
import { OneTimeLinkStore } from "./one-time-links";
import { PortalLinkStore } from "./portal-links";
import { PruningStore } from "./pruning";
import { QueueStore } from "./queue";
import { SessionStore } from "./sessions";
import { ThrottleStore } from "./throttles";
import { UserStore } from "./users";
import { WebhookStore } from "./webhooks";
import { WorkspaceStore } from "./workspaces";

export class Stores {
  readonly apiKeys: ApiKeyStore;
  readonly audit: AuditStore;
  readonly counters: CounterStore;
  readonly deliveries: DeliveryStore;
  readonly eventTypes: EventTypeStore;
  readonly events: EventStore;
  readonly formats: FormatStore;
  readonly health: HealthStore;
  readonly inbox: InboxStore;
  readonly installation: InstallationStore;
  readonly mail: MailStore;
  readonly oneTimeLinks: OneTimeLinkStore;
  readonly portalLinks: PortalLinkStore;
  readonly pruning: PruningStore;
  readonly queue: QueueStore;
  readonly sessions: SessionStore;
  readonly throttles: ThrottleStore;
  readonly users: UserStore;
  readonly webhooks: WebhookStore;
  readonly workspaces: WorkspaceStore;

  constructor(session: Session) {
    this.apiKeys = new ApiKeyStore(session);
    this.audit = new AuditStore(session);
    this.counters = new CounterStore(session);
    this.deliveries = new DeliveryStore(session);
    this.eventTypes = new EventTypeStore(session);
    this.events = new EventStore(session);
    this.formats = new FormatStore(session);
    this.health = new HealthStore(session);
    this.inbox = new InboxStore(session);
    this.installation = new InstallationStore(session);
    this.mail = new MailStore(session);
    this.oneTimeLinks = new OneTimeLinkStore(session);
    this.portalLinks = new PortalLinkStore(session);
    this.pruning = new PruningStore(session);
    this.queue = new QueueStore(session);
    this.sessions = new SessionStore(session);
    this.throttles = new ThrottleStore(session);
    this.users = new UserStore(session);
    this.webhooks = new WebhookStore(session);
    this.workspaces = new WorkspaceStore(session);
  }
}
