// What the import reads of Svix's responses. Older servers say `filterTypes` and `rateLimit`.
import { z } from "zod";
import { isRawJson, type RawJson } from "@/lib/json";

export const NAME_LENGTH = 200;
export const DESCRIPTION_LENGTH = 1_000;

/** Not `z.record`, which would drop a key named `__proto__`. */
const pairs = z.custom<Record<string, string>>((value) => typeof value === "object" && value !== null);
const names = z.array(z.string()).nullish();
const flag = z.boolean().default(false);

const owned = {
  id: z.string().regex(/^\w/),
  uid: z.string().nullish(),
  metadata: pairs.nullish(),
  throttleRate: z.number().nullish(),
  rateLimit: z.number().nullish(),
  createdAt: z.string(),
};

export const eventTypeShape = z.object({
  name: z.string(),
  description: z.string(),
  archived: flag,
  deprecated: flag,
  schemas: z.custom<RawJson>(isRawJson).nullish(),
  groupName: z.string().nullish(),
  featureFlag: z.string().nullish(),
  featureFlags: names,
  createdAt: z.string(),
});
export type EventType = z.infer<typeof eventTypeShape>;

export const applicationShape = z.object({ ...owned, name: z.string() });
export type Application = z.infer<typeof applicationShape>;

export const endpointShape = z
  .object({
    ...owned,
    url: z.string(),
    description: z.string(),
    disabled: flag,
    eventTypes: names,
    filterTypes: names,
    channels: names,
  })
  .transform(({ filterTypes, rateLimit, ...endpoint }) => ({
    ...endpoint,
    eventTypes: endpoint.eventTypes ?? filterTypes,
    throttleRate: endpoint.throttleRate ?? rateLimit,
  }));
export type Endpoint = z.infer<typeof endpointShape>;

export const headersShape = z.object({ headers: pairs, sensitive: z.array(z.string()) });
export type EndpointHeaders = z.infer<typeof headersShape>;

export const secretShape = z.object({ key: z.string() });
export const transformationShape = z.object({ enabled: flag, code: z.string().nullish() });
export const noContent = z.unknown();
