import { z } from "zod";
import { idField, noContent, pageFields, pageOf, timestamp } from "../fields";
import { defineOperation } from "../operation";

const LONGEST_SECONDS = 30 * 24 * 3600;

const portalLinkSchema = z
  .object({
    id: z.string(),
    workspace: z.string(),
    read_only: z.boolean(),
    created_by: z.string(),
    created_at: timestamp,
    expires_at: timestamp,
  })
  .meta({ id: "PortalLink" });
export type PortalLink = z.infer<typeof portalLinkSchema>;

export const portalLinksCreate = defineOperation({
  name: "portal_links_create",
  summary: "Create a link to a workspace's portal",
  description: "Its holder manages that workspace's webhooks until it expires. The token also works as a Bearer key.",
  permission: "portal:write",
  method: "POST",
  path: "/workspaces/{workspace}/portal-links",
  status: 201,
  input: z.strictObject({
    workspace: idField,
    expires_in_seconds: z
      .int()
      .min(1, "Must be 1 or more.")
      .max(LONGEST_SECONDS, "Must be at most 2,592,000, which is 30 days.")
      .default(3600),
    read_only: z.boolean().default(false),
  }),
  output: portalLinkSchema.extend({ url: z.string(), token: z.string() }),
});

export const portalLinksList = defineOperation({
  name: "portal_links_list",
  summary: "List a workspace's portal links that still work",
  permission: "portal:write",
  method: "GET",
  path: "/workspaces/{workspace}/portal-links",
  input: z.strictObject({ workspace: idField, ...pageFields }),
  output: pageOf(portalLinkSchema),
});

export const portalLinksDelete = defineOperation({
  name: "portal_links_delete",
  summary: "Revoke a portal link",
  permission: "portal:write",
  method: "DELETE",
  path: "/workspaces/{workspace}/portal-links/{id}",
  status: 204,
  input: z.strictObject({ workspace: idField, id: idField }),
  output: noContent,
});

export const portalLinksDeleteAll = defineOperation({
  name: "portal_links_delete_all",
  summary: "Revoke all of a workspace's portal links",
  permission: "portal:write",
  method: "DELETE",
  path: "/workspaces/{workspace}/portal-links",
  status: 204,
  input: z.strictObject({ workspace: idField }),
  output: noContent,
});

export const portalOperations = [portalLinksCreate, portalLinksList, portalLinksDelete, portalLinksDeleteAll] as const;
