import { z } from "zod";
import { requiredText, retentionDaysField, text } from "../fields";
import { defineOperation } from "../operation";

const originField = text(255).transform((input, context): string => {
  const url = URL.parse(input);
  // The origin goes into a Content-Security-Policy header, so only plain host names pass.
  if (url && /^https?:\/\/(?:[a-z0-9._-]+|\[[0-9a-f:]+\])(?::\d+)?$/.test(url.origin)) return url.origin;
  context.addIssue("Must be an origin, such as https://app.example.com.");
  return input;
});

const logoField = text(200_000).regex(
  /^(?:https:\/\/\S+|data:image\/(?:png|jpeg|webp|gif|svg\+xml);base64,[\w+/=]+)$/,
  "Must be an https:// address or a base64 data: URL of an image.",
);

const editableSchema = z.strictObject({
  default_format: requiredText(255).describe("For new webhooks in workspaces without a format of their own."),
  retention_days: retentionDaysField.describe("How long finished deliveries and their events are kept."),
  audit_retention_days: retentionDaysField.nullable().describe("How long the audit log is kept. Null is for ever."),
  disable_after_days: z
    .number()
    .positive()
    .max(365)
    .describe("Days of failures and no success that disable a webhook."),
  down_alert_minutes: z
    .number()
    .positive()
    .max(7 * 24 * 60)
    .describe("How long a webhook is down before mail and `webhook.down` go out."),
  allowed_networks: z
    .array(requiredText(255))
    .max(200)
    .describe("CIDRs, addresses or host names that may be reached though private, and over plain HTTP."),
  source_addresses: z.array(requiredText(255)).max(50).describe("Shown to those who must allow-list this sender."),
  portal_name: text(100),
  portal_logo_url: logoField.nullable(),
  portal_color: text(7)
    .regex(/^#[0-9a-f]{6}$/i, "Must look like #4f46e5.")
    .nullable(),
  portal_origins: z.array(originField).max(50).describe("The origins that may frame the portal."),
  portal_formats: z
    .array(requiredText(255))
    .max(200)
    .nullable()
    .describe("The formats that portal links may see and choose, besides their workspace's. Null is all."),
});
export type Settings = z.output<typeof editableSchema>;

export const DEFAULT_SETTINGS: Settings = {
  default_format: "standard",
  retention_days: 30,
  audit_retention_days: null,
  disable_after_days: 5,
  down_alert_minutes: 15,
  allowed_networks: [],
  source_addresses: [],
  portal_name: "",
  portal_logo_url: null,
  portal_color: null,
  portal_origins: [],
  portal_formats: null,
};

/** Stored when an installation is created. One that was upgraded has the defaults above in their place. */
export const NEW_INSTALLATION_SETTINGS: Partial<Settings> = { portal_formats: [] };

const settingsSchema = z
  .object({
    ...editableSchema.shape,
    portal_origins: z.array(z.string()),
    environment: z
      .object({
        allowed_networks: z.array(z.string()),
        public_url: z.string(),
        database: z.enum(["sqlite", "postgres"]),
        mail_enabled: z.boolean(),
        proxy_enabled: z.boolean(),
        version: z.string(),
      })
      .describe("Set by environment variables; read-only here."),
  })
  .meta({ id: "Settings" });
export type SettingsAnswer = z.output<typeof settingsSchema>;

export const settingsGet = defineOperation({
  name: "settings_get",
  summary: "Get the installation's settings",
  permission: "settings:read",
  method: "GET",
  path: "/settings",
  input: z.strictObject({}),
  output: settingsSchema,
});

export const settingsUpdate = defineOperation({
  name: "settings_update",
  summary: "Change the installation's settings",
  description: "Changes the fields given and keeps the rest. Owners only.",
  permission: "settings:write",
  method: "PATCH",
  path: "/settings",
  input: editableSchema.partial(),
  output: settingsSchema,
});

export const settingsOperations = [settingsGet, settingsUpdate] as const;
