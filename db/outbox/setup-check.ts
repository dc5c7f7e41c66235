import type { Queryable } from "../engines/postgres/connection";
import { createOutboxSql, grantOutboxSql, OUTBOX_COLUMNS, OUTBOX_TABLE, quoteName } from "./definition";

/** The outbox cannot be used until somebody changes the product's database. */
export class OutboxSetupError extends Error {
  override readonly name = "OutboxSetupError";

  /** `sql` fixes it, when the table's owner or an administrator runs it. */
  constructor(
    message: string,
    readonly sql: string | null,
  ) {
    super(message);
  }
}

interface Findings {
  role: string;
  database: string;
  isReadOnly: boolean;
  /** The rest is null when no schema has the table. */
  schema: string | null;
  isOnPath: boolean;
  mayUseSchema: boolean;
  columns: string[];
  uuidIsRequired: boolean;
  hasRights: boolean;
  hidesRows: boolean;
}

// The catalogue shows the table even to a role that has no right to it, or to its schema.
const FINDINGS = `
  select current_user as role, current_database() as database,
    current_setting('transaction_read_only')::boolean as "isReadOnly", found.*
  from (select) one left join (
    select n.nspname as schema, pg_table_is_visible(c.oid) as "isOnPath",
      has_schema_privilege(n.oid, 'usage') as "mayUseSchema",
      array(select attname::text from pg_attribute where attrelid = c.oid and not attisdropped) as columns,
      exists(select from pg_attribute where attrelid = c.oid and attname = 'uuid' and attnotnull) as "uuidIsRequired",
      has_table_privilege(c.oid, 'select') and has_table_privilege(c.oid, 'delete') and exists(
        select from pg_attribute
        where attrelid = c.oid and attname = 'error' and has_column_privilege(c.oid, attnum, 'update')
      ) as "hasRights",
      row_security_active(c.oid) and not exists(
        select from pg_policy, unnest(polroles) role
        where polrelid = c.oid and polpermissive and polcmd in ('*', 'r') and (role = 0 or pg_has_role(role, 'usage'))
      ) as "hidesRows"
    from pg_class c join pg_namespace n on n.oid = c.relnamespace
    where c.relname = '${OUTBOX_TABLE}' and c.relkind in ('r', 'p')
    order by 2 desc, 1 limit 1
  ) found on true`;

function faultOf(found: Findings): [message: string, sql: string | null] | null {
  const { role, database, schema } = found;
  const [theRole, theDatabase] = [quoteName(role), quoteName(database)];
  if (found.isReadOnly) {
    return [
      `The database ${theDatabase} is read-only for ${theRole}. HOOKLINE_OUTBOX_URL must name the primary.`,
      null,
    ];
  }
  if (schema === null) {
    return [
      `The database ${theDatabase} has no table ${OUTBOX_TABLE}.`,
      `${createOutboxSql()}\n${grantOutboxSql(role)}`,
    ];
  }
  const theSchema = quoteName(schema);
  const table = `${theSchema}.${OUTBOX_TABLE}`;
  if (!found.mayUseSchema) {
    return [
      `The role ${theRole} may not use the schema ${theSchema}, which holds ${OUTBOX_TABLE}.`,
      `grant usage on schema ${theSchema} to ${theRole};`,
    ];
  }
  if (!found.isOnPath) {
    return [
      `${OUTBOX_TABLE} is in the schema ${theSchema}, which is not on the search path of ${theRole}.`,
      `alter role ${theRole} in database ${theDatabase} set search_path = "$user", public, ${theSchema};`,
    ];
  }
  const missing = Object.entries(OUTBOX_COLUMNS).filter(([name]) => !found.columns.includes(name));
  if (missing.length > 0) {
    // The table may have a primary key of its own already.
    const additions = missing.map(
      ([name, definition]) => `  add ${name} ${definition.replace("primary key", "unique")}`,
    );
    return [
      `${OUTBOX_TABLE} lacks ${missing.length === 1 ? "a column" : "columns"}: ${missing.map(([name]) => name).join(", ")}.`,
      `alter table ${table}\n${additions.join(",\n")};`,
    ];
  }
  if (!found.uuidIsRequired) {
    return [
      `The column uuid of ${OUTBOX_TABLE} may be null, and Hookline tells rows apart by it.`,
      `update ${table} set uuid = gen_random_uuid() where uuid is null;\n` +
        `alter table ${table} alter uuid set default gen_random_uuid(), alter uuid set not null;`,
    ];
  }
  if (!found.hasRights) {
    return [
      `The role ${theRole} must be able to read, delete and mark the rows of ${OUTBOX_TABLE}.`,
      grantOutboxSql(role, table),
    ];
  }
  if (found.hidesRows) {
    return [
      `Row-level security hides the rows of ${OUTBOX_TABLE} from ${theRole}.`,
      `create policy hookline on ${table} to ${theRole} using (true);`,
    ];
  }
  return null;
}

/** Throws an `OutboxSetupError` for the first thing that keeps Hookline from working with the table. */
export async function checkSetup(connection: Queryable): Promise<void> {
  const { rows } = await connection.query<Findings>(FINDINGS);
  const fault = faultOf(rows[0] as Findings);
  if (fault) throw new OutboxSetupError(...fault);
}
