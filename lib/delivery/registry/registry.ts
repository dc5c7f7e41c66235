import type { Database } from "@/db/database";
import { KeyChanged } from "@/db/errors";
import type { Row } from "@/db/schema";
import type { Stores } from "@/db/stores";
import type { WebhookRow } from "@/db/stores/webhooks";
import { type FormatDefinition, formatDefinitionSchema } from "@/lib/contracts/format-definition";
import { DEFAULT_SETTINGS, type Settings } from "@/lib/contracts/operations/settings";
import type { Keyring } from "@/lib/crypto/keyring";
import { compileFormat, presets } from "@/lib/formats";
import type { Clock } from "../clock";
import { Subscriptions } from "../publish/subscriptions";
import { openCredentials } from "./credentials";
import { formatVersionOf, type VersionedFormat } from "./format-version";
import { type Target, targetOf } from "./target";

const MOST_ENTRIES = 50_000;

function compileVersioned(definition: FormatDefinition, version: string): VersionedFormat {
  return { ...compileFormat(definition), version };
}

/**
 * This process's copy of what changes rarely and is read for every event: settings, webhooks, formats and keys.
 * Each change advances a revision in the database, and a process that sees a new revision forgets its copy.
 */
export class Registry {
  settings: Settings = DEFAULT_SETTINGS;
  private revision = -1;
  private entries = new Map<string, Promise<unknown>>();
  private targetsById = new Map<string, Target>();
  private readonly formatVersions = new Map<string, VersionedFormat>();
  private lastChange: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly database: Database,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  /** Catches up with every change committed so far. Answers with the time for new event ids. */
  async sync(): Promise<number> {
    const { installation } = this.database.stores;
    const { revision, nowMicros } = await installation.readRevision();
    const micros = this.clock.alignTo(nowMicros);
    if (revision === this.revision) return micros;
    const row = await this.readInstallation(this.database.stores);
    this.revision = row?.revision ?? revision;
    this.settings = { ...DEFAULT_SETTINGS, ...row?.settings };
    this.forget();
    return micros;
  }

  /** A transaction that changes something cached. Across all processes these run one at a time. */
  change<Result>(work: (stores: Stores) => Promise<Result>): Promise<Result> {
    // Waiting here, not on the row lock, leaves the pool's connections free for the change that is running.
    const change = this.lastChange.then(async () => {
      try {
        const result = await this.database.transaction(async (stores) => {
          await stores.installation.advanceRevision();
          await this.readInstallation(stores);
          return work(stores);
        });
        this.database.signal({ kind: "changed" });
        // The change stands even if the database goes away now; the next poll catches up.
        await this.sync().catch(() => {});
        return result;
      } finally {
        this.forget();
      }
    });
    this.lastChange = change.catch(() => {});
    return change;
  }

  /** Keeps what `load` finds until the next change. A miss is not kept, so something new is seen at once. */
  cached<Value>(key: string, load: (stores: Stores) => Promise<Value | undefined>): Promise<Value | undefined> {
    const { entries } = this;
    const known = entries.get(key) as Promise<Value | undefined> | undefined;
    if (known) return known;
    if (entries.size >= MOST_ENTRIES) entries.clear();
    const loading = load(this.database.stores);
    const drop = (): void => void entries.delete(key);
    entries.set(key, loading);
    loading.then((value) => value === undefined && drop(), drop);
    return loading;
  }

  workspace(id: string): Promise<Row<"workspaces"> | undefined> {
    return this.cached(`workspace ${id}`, (stores) => stores.workspaces.get(id));
  }

  eventType(key: string): Promise<Row<"eventTypes"> | undefined> {
    return this.cached(`type ${key}`, (stores) => stores.eventTypes.get(key));
  }

  /** A custom format keeps its name even if a later release adds a preset of that name. */
  format(name: string): Promise<VersionedFormat | undefined> {
    return this.cached(`format ${name}`, async (stores) => {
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

  async subscriptions(workspaceId: string): Promise<Subscriptions> {
    const subscriptions = await this.cached(`subscriptions ${workspaceId}`, async (stores) => {
      const found = new Subscriptions();
      for (const webhook of await stores.webhooks.listSubscribers(workspaceId)) {
        found.add(webhook, (await this.formatOf(webhook)).version);
      }
      return found;
    });
    return subscriptions ?? new Subscriptions();
  }

  /** Deleted webhooks are missing from the answer. */
  async targets(webhookIds: Iterable<string>): Promise<Map<string, Target>> {
    const { targetsById } = this;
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
      targetsById.set(webhook.id, target);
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

  // New maps, so that a load that is still running fills the old ones.
  private forget(): void {
    this.entries = new Map();
    this.targetsById = new Map();
  }
}
