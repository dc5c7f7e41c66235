import { z } from "zod";
import { timestamp } from "../fields";
import { defineOperation } from "../operation";
import { CALLER_KINDS, PERMISSIONS, ROLES } from "../permissions";

const sessionSchema = z.object({
  kind: z.enum(CALLER_KINDS),
  name: z.string().describe("The user's e-mail address, or the key's name."),
  user_id: z.string().nullable(),
  role: z.enum(ROLES).nullable(),
  workspace: z.string().nullable().describe("The one workspace that the caller is bound to."),
  permissions: z.array(z.enum(PERMISSIONS)),
  expires_at: timestamp.nullable(),
  installation: z.object({
    public_url: z.string(),
    default_format: z.string().describe("Of the caller's workspace, else of the installation."),
    mail_enabled: z.boolean(),
    source_addresses: z.array(z.string()),
    portal_name: z.string(),
    portal_logo_url: z.string().nullable(),
    portal_color: z.string().nullable(),
  }),
});
export type Session = z.infer<typeof sessionSchema>;

export const sessionGet = defineOperation({
  name: "session_get",
  summary: "See who the caller is and what it may do",
  permission: "session:read",
  method: "GET",
  path: "/session",
  input: z.strictObject({}),
  output: sessionSchema,
});

export const sessionOperations = [sessionGet] as const;
