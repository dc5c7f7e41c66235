import type { Database } from "@/db/database";
import { KeyChanged } from "@/db/errors";
import type { Row } from "@/db/schema";
import type { Stores } from "@/db/stores";
import type { WebhookRow } from "@/db/stores/webhooks";
import { type FormatDefinition, formatDefinitionSchema } from "@/lib/contracts/format-definition";
import { DEFAULT_SETTINGS, type Settings } from "@/lib/contracts/operations/settings";
import type { Keyring } from "@/lib/crypto/keyring";
import { compileFormat, presets } from "@/lib/formats";
import { type Clock, EventOrder } from "../clock";
import { targetOf } from "../destinations/kinds";
import { Subscriptions } from "../publish/subscriptions";
import type { Turns } from "../shares/turns";
import { openCredentials } from "./credentials";
import { formatVersionOf, type VersionedFormat } from "./format-version";
import type { Target } from "./target";

const MOST_ENTRIES = 50_000;
const SUBSCRIBERS_PER_READ = 100;

/** The workspaces that changed, or null when anything may have. */
type ChangeListener = (workspaceIds: ReadonlySet<string> | null) => void;

type Entries = Map<string, Promise<unknown>>;

/** A miss is not kept, so something new is seen at once. */
function remember<Value>(
  entries: Entries,
  key: string,
  load: () => Promise<Value | undefined>,
): Promise<Value | undefined> {
  const known = entries.get(key) as Promise<Value | undefined> | undefined;
  if (known) return known;
  if (entries.size >= MOST_ENTRIES) entries.clear();
  const loading = load();
  const drop = (): void => void (entries.get(key) === loading && entries.delete(key));
  entries.set(key, loading);
  loading.then((value) => value === undefined && drop(), drop);
  return loading;
}

function compileVersioned(definition: FormatDefinition, version: string): VersionedFormat {
  return { ...compileFormat(definition), version };
}

/**
 * This process's copy of what changes rarely and is read for every event: settings, webhooks, formats and keys.
 * Each change advances a revision in the database, and a process that sees a new revision forgets what it touched.
 */
export class Registry {
  settings: Settings = DEFAULT_SETTINGS;
  private revision = -1;
  readonly order: EventOrder;
  /** Event types and formats, which only a change to the whole installation touches. */
  private readonly shared: Entries = new Map();
  private readonly workspaces: Entries = new Map();
  private readonly subscriptionsByWorkspace: Entries = new Map();
  private readonly others: Entries = new Map();
  private readonly targetsById = new Map<string, Target>();
  /** Counts the times that something was forgotten. A read that began before then may be out of date. */
  private forgettings = 0;
  private readonly listeners: ChangeListener[] = [];
  private readonly formatVersions = new Map<string, VersionedFormat>();
  private lastChange: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly database: Database,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    private readonly turns: Turns,
  ) {
    this.order = new EventOrder(clock);
  }

  onChange(listener: ChangeListener): void {
    this.listeners.push(listener);
  }

  /** Catches up with every change committed so far. Answers with the time for new event ids. */
  async sync(): Promise<number> {
    const { installation } = this.database.stores;
    const known = this.revision;
    const { revision, nowMicros, lastEventId } = await installation.readRevision();
    const micros = this.order.next(this.clock.alignTo(nowMicros), lastEventId);
    if (revision === known) return micros;
    const row = await this.readInstallation(this.database.stores);
    const latest = row?.revision ?? revision;
    const changed = await installation.changedWorkspaces(known, latest);
    // Another call that ran beside this one has got as far already.
    if (this.revision !== known && this.revision >= latest) return micros;
    this.revision = latest;
    this.settings = { ...DEFAULT_SETTINGS, ...row?.settings };
    this.forget(changed);
    return micros;
  }

  /**
   * A transaction that changes something cached. Across all processes these run one at a time. `workspaceOf` names the
   * only workspace that it touched, if there is one.
   */
  change<Result>(
    work: (stores: Stores) => Promise<Result>,
    workspaceOf: (result: Result) => string | null = () => null,
  ): Promise<Result> {
    // Waiting here, not on the row lock, leaves the pool's connections free for the change that is running.
    const change = this.lastChange.then(async () => {
      const result = await this.database.transaction(async (stores) => {
        await stores.installation.advanceRevision();
        const installation = await this.readInstallation(stores);
        const done = await work(stores);
        if (installation) await stores.installation.logChange(installation.revision, workspaceOf(done));
        return done;
      });
      this.database.signal({ kind: "changed" });
      // The change stands even if the database becomes unreachable now.
      await this.sync().catch(() => this.forget(null));
      return result;
    });
    this.lastChange = change.catch(() => {});
    return change;
  }

  /** Keeps what `load` finds until the next change of any kind. */
  cached<Value>(key: string, load: (stores: Stores) => Promise<Value | undefined>): Promise<Value | undefined> {
    return remember(this.others, key, () => load(this.database.stores));
  }

  workspace(id: string): Promise<Row<"workspaces"> | undefined> {
    return remember(this.workspaces, id, () => this.database.stores.workspaces.get(id));
  }

  /** By its id or its uid. */
  async workspaceNamed(name: string): Promise<Row<"workspaces"> | undefined> {
    const known = this.workspaces.get(name) && (await this.workspace(name));
    if (known) return known;
    const id = await this.cached(`workspace ${name}`, (stores) => stores.workspaces.idOf(name));
    return id === undefined ? undefined : this.workspace(id);
  }

  eventType(key: string): Promise<Row<"eventTypes"> | undefined> {
    return remember(this.shared, `type ${key}`, () => this.database.stores.eventTypes.get(key));
  }

  forgetEventType(key: string): void {
    this.shared.delete(`type ${key}`);
  }

  /** A custom format keeps its name even if a later release adds a preset of that name. */
  format(name: string): Promise<VersionedFormat | undefined> {
    return remember(this.shared, `format ${name}`, async () => {
      const { stores } = this.database;
      const custom = await stores.formats.get(name);
      const definition = custom
        ? formatDefinitionSchema.parse(custom.definition)
        : presets.find((preset) => preset.name === name);
      if (!definition) return undefined;
      // Kept before any delivery can name it.
      const version = formatVersionOf(definition);
      if (!(await stores.formats.getVersion(version.id))) await stores.formats.keepVersion(version);
      return compileVersioned(definition, version.id);
    });
  }

  async formatVersion(version: string): Promise<VersionedFormat> {
    const known = this.formatVersions.get(version);
    if (known) return known;
    const row = await this.database.stores.formats.getVersion(version);
    if (!row) throw new Error(`The format version ${version} is missing from the database.`);
    const format = compileVersioned(formatDefinitionSchema.parse(row.definition), version);
    this.formatVersions.set(version, format);
    return format;
  }

  /** The same promise for as long as the workspace is unchanged. */
  subscriptions(workspaceId: string): Promise<Subscriptions> {
    return remember(this.subscriptionsByWorkspace, workspaceId, async () => {
      const found = new Subscriptions();
      for (let after = ""; ; await this.turns.next(workspaceId)) {
        const webhooks = await this.database.stores.webhooks.listSubscribers(workspaceId, after, SUBSCRIBERS_PER_READ);
        for (const webhook of webhooks) found.add(webhook, (await this.formatOf(webhook)).version);
        if (webhooks.length < SUBSCRIBERS_PER_READ) return found;
        after = webhooks.at(-1)?.id ?? "";
      }
    }) as Promise<Subscriptions>;
  }

  isCurrent(workspaceId: string, subscriptions: Promise<Subscriptions>): boolean {
    return this.subscriptionsByWorkspace.get(workspaceId) === subscriptions;
  }

  /** Deleted webhooks are missing from the answer. */
  async targets(webhookIds: Iterable<string>): Promise<Map<string, Target>> {
    const { targetsById, forgettings } = this;
    const found = new Map<string, Target>();
    const missing = new Set<string>();
    for (const id of webhookIds) {
      const target = targetsById.get(id);
      if (target) found.set(id, target);
      else missing.add(id);
    }
    if (missing.size === 0) return found;
    for (const webhook of await this.database.stores.webhooks.getMany([...missing])) {
      const target = await this.targetOf(webhook);
      if (forgettings === this.forgettings) targetsById.set(webhook.id, target);
      found.set(webhook.id, target);
    }
    return found;
  }

  async targetOf(webhook: WebhookRow): Promise<Target> {
    return targetOf(webhook, openCredentials(this.keyring, webhook), await this.formatOf(webhook));
  }

  /** A secret that was encrypted with a retired master key could never be read again. */
  private async readInstallation(stores: Stores): Promise<Row<"installation"> | undefined> {
    const row = await stores.installation.get();
    if (row && row.keyCheck !== this.keyring.check()) throw new KeyChanged();
    return row;
  }

  private async formatOf(webhook: Pick<WebhookRow, "id" | "format">): Promise<VersionedFormat> {
    const format = await this.format(webhook.format);
    if (!format) throw new Error(`The format ${webhook.format} of ${webhook.id} is missing.`);
    return format;
  }

  private forget(workspaceIds: ReadonlySet<string> | null): void {
    this.forgettings++;
    this.others.clear();
    if (workspaceIds === null) this.shared.clear();
    for (const entries of [this.workspaces, this.subscriptionsByWorkspace]) {
      if (workspaceIds === null) entries.clear();
      else for (const id of workspaceIds) entries.delete(id);
    }
    for (const [id, { webhook }] of this.targetsById) {
      if (workspaceIds?.has(webhook.workspaceId) ?? true) this.targetsById.delete(id);
    }
    for (const listener of this.listeners) listener(workspaceIds);
  }
}
