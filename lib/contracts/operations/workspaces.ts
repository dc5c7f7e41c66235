import { z } from "zod";
import {
  emailField,
  idField,
  noContent,
  orderField,
  pageFields,
  pageOf,
  requiredText,
  retentionDaysField,
  searchField,
  text,
  timestamp,
} from "../fields";
import { ownMetadataField, uidField } from "../labels";
import { defineOperation } from "../operation";
import { HEALTH_STATES } from "../webhook";

const workspaceSchema = z
  .object({
    id: z.string(),
    name: z.string(),
    uid: z.string().nullable(),
    metadata: z.record(z.string(), z.string()),
    format: z.string().nullable().describe("For new webhooks. Null means the installation's default."),
    max_webhooks: z.int().nullable(),
    notify_emails: z.array(z.string()),
    retention_days: z.number().nullable().describe("Null follows the installation's setting."),
    health: z.enum(HEALTH_STATES).describe("The worst of its webhooks'. `healthy` without any."),
    created_at: timestamp,
    updated_at: timestamp,
  })
  .meta({ id: "Workspace" });
export type Workspace = z.infer<typeof workspaceSchema>;

const newIdField = requiredText(128)
  .regex(/^(?:\w[\w.:@|+-]*)?$/, "Must start with a letter, a digit or _, and hold only those and - . : @ | +")
  .describe("Chosen by the caller, such as the customer's id in your product. Case matters.");

const editableFields = {
  name: text(200).optional().describe("Defaults to the id."),
  uid: uidField.nullish().describe("A second id, which can be changed. It works wherever the id does."),
  metadata: ownMetadataField.optional(),
  format: requiredText(255).nullish().describe("For new webhooks. Null means the installation's default."),
  max_webhooks: z
    .int()
    .min(0, "Must not be negative.")
    .max(1_000_000, "Must be at most 1,000,000.")
    .nullish()
    .describe("Null means the format's limit, else 1,000."),
  notify_emails: z
    .array(emailField)
    .max(20, "Must be at most 20 addresses.")
    .optional()
    .describe("Who is told of failing webhooks. The owners, when it is empty."),
  retention_days: retentionDaysField
    .nullish()
    .describe("How long its events and finished deliveries are kept. Null follows the installation's setting."),
};

export const workspacesCreate = defineOperation({
  name: "workspaces_create",
  summary: "Create a workspace",
  permission: "workspaces:write",
  method: "POST",
  path: "/workspaces",
  status: 201,
  input: z.strictObject({ id: newIdField, ...editableFields }),
  output: workspaceSchema,
});

export const workspacesList = defineOperation({
  name: "workspaces_list",
  summary: "List workspaces",
  permission: "workspaces:read",
  method: "GET",
  path: "/workspaces",
  input: z.strictObject({
    health: z.enum(HEALTH_STATES).optional(),
    q: searchField.describe("Text in the name, id or uid, in any letter case."),
    order: orderField,
    ...pageFields,
  }),
  output: pageOf(workspaceSchema),
});

export const workspacesGet = defineOperation({
  name: "workspaces_get",
  summary: "Get a workspace",
  permission: "workspaces:read",
  method: "GET",
  path: "/workspaces/{id}",
  input: z.strictObject({ id: idField }),
  output: workspaceSchema,
});

export const workspacesUpdate = defineOperation({
  name: "workspaces_update",
  summary: "Change a workspace",
  description: "Changes the fields given and keeps the rest.",
  permission: "workspaces:write",
  method: "PATCH",
  path: "/workspaces/{id}",
  input: z.strictObject({ id: idField, ...editableFields }),
  output: workspaceSchema,
});

export const workspacesPut = defineOperation({
  name: "workspaces_put",
  summary: "Create a workspace, or change it if it exists",
  description: "Responds with 201 when it is new. Otherwise it changes the fields given and keeps the rest.",
  permission: "workspaces:write",
  method: "PUT",
  path: "/workspaces/{id}",
  input: z.strictObject({ id: newIdField, ...editableFields }),
  output: workspaceSchema,
});

export const workspacesDelete = defineOperation({
  name: "workspaces_delete",
  summary: "Delete a workspace with its webhooks, history, keys and portal links",
  description: "Nothing more is sent. The id is free again once the history has been removed, in the background.",
  permission: "workspaces:write",
  method: "DELETE",
  path: "/workspaces/{id}",
  status: 204,
  input: z.strictObject({ id: idField }),
  output: noContent,
});

export const workspaceOperations = [
  workspacesCreate,
  workspacesList,
  workspacesGet,
  workspacesUpdate,
  workspacesPut,
  workspacesDelete,
] as const;
