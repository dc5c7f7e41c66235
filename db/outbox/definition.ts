export const OUTBOX_TABLE = "hookline_outbox";

/**
 * `id` gives the order. It starts again after a truncate or a restore, so `uuid` is what tells one row from another.
 * `json`, unlike `jsonb`, keeps the text as it was written.
 */
export const OUTBOX_COLUMNS: Readonly<Record<string, string>> = {
  id: "bigint generated always as identity primary key",
  uuid: "uuid not null default gen_random_uuid()",
  created_at: "timestamptz not null default clock_timestamp()",
  type: "text not null",
  data: "json not null",
  workspace: "text",
  metadata: "json",
  idempotency_key: "text",
  error: "text",
};

/** Each index leaves out the other's rows, so that refused rows never slow the search for waiting ones. */
export function createOutboxSql(): string {
  const columns = Object.entries(OUTBOX_COLUMNS).map(([name, definition]) => `  ${name} ${definition}`);
  return `create table if not exists ${OUTBOX_TABLE} (
${columns.join(",\n")}
);
create index if not exists ${OUTBOX_TABLE}_waiting on ${OUTBOX_TABLE} (id) where error is null;
create index if not exists ${OUTBOX_TABLE}_refused on ${OUTBOX_TABLE} (id) where error is not null;`;
}

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** All the rights that Hookline needs. */
export function grantOutboxSql(role: string, table: string = OUTBOX_TABLE): string {
  return `grant select, delete, update (error) on ${table} to ${quoteName(role)};`;
}
