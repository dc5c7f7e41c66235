import { z } from "zod";
import { idField, pageFields, pageOf, periodFields, timestamp } from "../fields";
import { defineOperation } from "../operation";
import { CALLER_KINDS } from "../permissions";

const auditEntrySchema = z
  .object({
    id: z.string(),
    actor: z.object({ kind: z.enum([...CALLER_KINDS, "system"]), id: z.string(), name: z.string() }),
    action: z.string().describe("The operation's name, or `sign_in`."),
    workspace: z.string().nullable().describe("Null for a change to the whole installation."),
    target: z.string().describe("The id or name of what was changed."),
    details: z.record(z.string(), z.unknown()).describe("Never holds a secret."),
    created_at: timestamp,
  })
  .meta({ id: "AuditEntry" });
export type AuditEntry = z.infer<typeof auditEntrySchema>;

export const auditLogList = defineOperation({
  name: "audit_log_list",
  summary: "List who changed what, and when",
  permission: "audit:read",
  method: "GET",
  path: "/audit-log",
  input: z.strictObject({
    workspace: idField.optional().describe("Without it, everything that the caller can reach."),
    actor_id: idField.optional(),
    action: idField.optional(),
    target: idField.optional(),
    ...periodFields,
    ...pageFields,
  }),
  output: pageOf(auditEntrySchema),
});

export const auditOperations = [auditLogList] as const;
