import { isIPv6 } from "node:net";
import { join, resolve } from "node:path";
import { z } from "zod";
import type { DatabaseLocation } from "@/db/database";
import { emailField } from "@/lib/contracts/fields";
import { SHORTEST_PASSWORD } from "@/lib/contracts/password";
import { isNetworkRule } from "@/lib/delivery/network";
import { StartError } from "./start-error";

export type ProcessRole = "all" | "api" | "worker";

export type Environment = Record<string, string | undefined>;

// Messages never repeat a value, since several of these hold passwords.
function urlWith(schemes: string[], example: string): z.ZodString {
  const hasScheme = (value: string): boolean => schemes.includes(URL.parse(value)?.protocol.slice(0, -1) ?? "");
  return z.string().refine(hasScheme, { error: `must be a URL like ${example}`, abort: true });
}

const POSTGRES_URL = /^postgres(?:ql)?:\/\//;

export const postgresUrl: z.ZodString = z
  .string()
  .regex(POSTGRES_URL, "must be a URL like postgres://user:password@host:5432/hookline");

const longKey = z.string().min(32, "must have 32 characters or more. `openssl rand -hex 32` makes one");

const networkList = z
  .string()
  .transform((list) => list.split(/[\s,]+/).filter(Boolean))
  .superRefine((rules, context) => {
    const bad = rules.find((rule) => !isNetworkRule(rule));
    if (bad) context.addIssue(`has ${JSON.stringify(bad)}, which is not a CIDR, an address or a host name`);
  });

const variables = z.object({
  PORT: z
    .string()
    .refine((port) => /^\d{1,5}$/.test(port) && Number(port) <= 65_535, "must be a number from 0 to 65535")
    .transform(Number)
    .default(3000),
  HOST: z
    .string()
    .regex(/^[\w.:%-]+$/, "must be an address or a host name, such as 0.0.0.0")
    .default("127.0.0.1"),
  HOOKLINE_KEEP_ALIVE_SECONDS: z
    .string()
    .refine((text) => /^[1-9]\d*$/.test(text) && Number(text) <= 86_400, "must be a number of seconds from 1 to 86400")
    .transform(Number)
    .default(65),
  HOOKLINE_DATA_DIR: z.string().default("data"),
  DATABASE_URL: postgresUrl.optional(),
  HOOKLINE_OUTBOX_URL: z
    .string()
    .regex(POSTGRES_URL, "must be a URL like postgres://user:password@host:5432/shop")
    .optional(),
  HOOKLINE_SECRET: longKey.optional(),
  HOOKLINE_PUBLIC_URL: urlWith(["http", "https"], "https://hooks.example.com")
    .refine((url) => new URL(url).href === `${new URL(url).origin}/`, "must be an origin alone, without a path")
    .transform((url) => new URL(url).origin)
    .optional(),
  HOOKLINE_ADMIN_EMAIL: z
    .string()
    .refine((email) => emailField.safeParse(email).success, "must be an e-mail address")
    .toLowerCase()
    .optional(),
  HOOKLINE_ADMIN_PASSWORD: z
    .string()
    .min(SHORTEST_PASSWORD, `must have ${SHORTEST_PASSWORD} characters or more`)
    .optional(),
  HOOKLINE_OIDC_ISSUER: urlWith(["http", "https"], "https://accounts.google.com").optional(),
  HOOKLINE_OIDC_CLIENT_ID: z.string().optional(),
  HOOKLINE_OIDC_CLIENT_SECRET: z.string().optional(),
  HOOKLINE_OIDC_NAME: z.string().default("single sign-on"),
  HOOKLINE_OIDC_TRUST_EMAIL: z.stringbool({ error: "must be true or false" }).default(false),
  HOOKLINE_API_KEY: longKey.regex(/^[!-~]*$/, "must be printable ASCII without spaces").optional(),
  HOOKLINE_ALLOW_NETWORKS: networkList.default([]),
  HOOKLINE_PROXY_URL: urlWith(["http", "https"], "http://proxy.example.com:3128").optional(),
  HOOKLINE_SMTP_URL: urlWith(["smtp", "smtps"], "smtp://user:password@mail.example.com:587").optional(),
  HOOKLINE_MAIL_FROM: z
    .string()
    .regex(/^(?:[^<>\r\n]*<[^\s<>@]+@[^\s<>@]+>|[^\s<>@]+@[^\s<>@]+)$/, "must be like Hookline <hooks@example.com>")
    .optional(),
  HOOKLINE_LOG_LEVEL: z
    .enum(["debug", "info", "warn", "error", "silent"], "must be debug, info, warn, error or silent")
    .default("info"),
});

export const VARIABLE_NAMES: string[] = Object.keys(variables.shape);

type Variables = z.output<typeof variables>;

/** Each variable with one that it cannot do without. */
const NEEDS: [keyof Variables, keyof Variables][] = [
  ["DATABASE_URL", "HOOKLINE_SECRET"],
  ["HOOKLINE_ADMIN_EMAIL", "HOOKLINE_ADMIN_PASSWORD"],
  ["HOOKLINE_ADMIN_PASSWORD", "HOOKLINE_ADMIN_EMAIL"],
  ["HOOKLINE_OIDC_ISSUER", "HOOKLINE_OIDC_CLIENT_ID"],
  ["HOOKLINE_OIDC_ISSUER", "HOOKLINE_OIDC_CLIENT_SECRET"],
  ["HOOKLINE_OIDC_CLIENT_ID", "HOOKLINE_OIDC_ISSUER"],
  ["HOOKLINE_SMTP_URL", "HOOKLINE_MAIL_FROM"],
];

export interface Config {
  host: string;
  port: number;
  /** How long an idle connection stays open. It has to outlast the idle timeout of a load balancer in front. */
  keepAliveSeconds: number;
  /** Null when it is the listen address. */
  publicUrl: string | null;
  dataDir: string;
  database: DatabaseLocation;
  /** The product's own PostgreSQL. */
  outboxUrl: string | null;
  /** Null when it is the file in the data folder. */
  masterKey: string | null;
  firstOwner: { email: string; password: string } | null;
  oidc: { issuer: string; clientId: string; clientSecret: string; name: string; trustEmail: boolean } | null;
  apiKey: string | null;
  allowedNetworks: string[];
  proxyUrl: string | null;
  mail: { smtpUrl: string; from: string } | null;
  logLevel: Variables["HOOKLINE_LOG_LEVEL"];
}

function readVariables(environment: Environment): Variables {
  // An empty variable counts as unset, as Compose files often pass them.
  const given = VARIABLE_NAMES.map((name) => [name, environment[name]?.trim() || undefined]);
  const { data, error } = variables.safeParse(Object.fromEntries(given));
  if (error) throw new StartError(error.issues.map(({ path, message }) => `${String(path[0])} ${message}.`).join("\n"));
  for (const [variable, needed] of NEEDS) {
    if (data[variable] && !data[needed]) throw new StartError(`${needed} must be set when ${variable} is.`);
  }
  return data;
}

export function readConfig(environment: Environment): Config {
  const values = readVariables(environment);
  const { DATABASE_URL: url, HOOKLINE_ADMIN_EMAIL: email, HOOKLINE_ADMIN_PASSWORD: password } = values;
  const { HOOKLINE_SMTP_URL: smtpUrl, HOOKLINE_MAIL_FROM: from } = values;
  const {
    HOOKLINE_OIDC_ISSUER: issuer,
    HOOKLINE_OIDC_CLIENT_ID: clientId,
    HOOKLINE_OIDC_CLIENT_SECRET: clientSecret,
    HOOKLINE_OIDC_NAME: name,
    HOOKLINE_OIDC_TRUST_EMAIL: trustEmail,
  } = values;
  const dataDir = resolve(values.HOOKLINE_DATA_DIR);
  return {
    host: values.HOST,
    port: values.PORT,
    keepAliveSeconds: values.HOOKLINE_KEEP_ALIVE_SECONDS,
    publicUrl: values.HOOKLINE_PUBLIC_URL ?? null,
    dataDir,
    database: url ? { engine: "postgres", url } : { engine: "sqlite", file: join(dataDir, "hookline.db") },
    outboxUrl: values.HOOKLINE_OUTBOX_URL ?? null,
    masterKey: values.HOOKLINE_SECRET ?? null,
    firstOwner: email && password ? { email, password } : null,
    oidc: issuer && clientId && clientSecret ? { issuer, clientId, clientSecret, name, trustEmail } : null,
    apiKey: values.HOOKLINE_API_KEY ?? null,
    allowedNetworks: values.HOOKLINE_ALLOW_NETWORKS,
    proxyUrl: values.HOOKLINE_PROXY_URL ?? null,
    mail: smtpUrl && from ? { smtpUrl, from } : null,
    logLevel: values.HOOKLINE_LOG_LEVEL,
  };
}

export function listenUrl({ host, port }: Config): string {
  // Nobody can browse to "every address".
  const name = host === "0.0.0.0" || host === "::" ? "localhost" : host;
  return new URL(`http://${isIPv6(name) ? `[${name}]` : name}:${port}`).origin;
}

export function publicUrlOf(config: Config): string {
  return config.publicUrl ?? listenUrl(config);
}
