import { z } from "zod";
import { pageFields, pageOf, timestamp } from "../fields";
import { defineOperation } from "../operation";

const workspaceSchema = z
  .object({
    id: z.string(),
    name: z.string(),
    format: z.string().nullable().describe("For new webhooks. Null means the installation's default."),
    max_webhooks: z.int().nullable(),
    notify_emails: z.array(z.string()),
    created_at: timestamp,
  })
  .meta({ id: "Workspace" });
export type Workspace = z.infer<typeof workspaceSchema>;

export const workspacesList = defineOperation({
  name: "workspaces_list",
  summary: "List workspaces",
  permission: "workspaces:read",
  method: "GET",
  path: "/workspaces",
  input: z.strictObject(pageFields),
  output: pageOf(workspaceSchema),
});

export const workspaceOperations = [workspacesList] as const;
