import { z } from "zod";
import type { HttpMethod, InputOf, Operation, OutputOf } from "@/lib/contracts/operation";
import type { RawJson } from "@/lib/json";

export const SVIX_BASE = "/svix";

/** Invokes an operation as the caller. It is the only way from here to Hookline's data. */
export type Call = <O extends Operation>(operation: O, input: InputOf<O>) => Promise<OutputOf<O>>;

export interface SvixRequest<Query = unknown, Body = unknown> {
  /** Those that the route's path lacks are empty. */
  path: Record<"app" | "endpoint" | "message" | "attempt" | "name", string>;
  query: Query;
  body: Body;
  /** The text of the route's `exactField`, where it has white space that the body's raw value lacks. */
  exactText?: string;
  idempotencyKey?: string;
  call: Call;
  /** Undefined for text that is not JSON. It lets other requests run meanwhile. */
  readJson(text: string): Promise<RawJson | undefined>;
}

export interface SvixReply {
  status: number;
  body?: unknown;
}

export interface SvixRoute<Query extends z.ZodType = z.ZodType, Body extends z.ZodType = z.ZodType> {
  method: HttpMethod;
  /** Below `/svix/api/v1`. */
  path: string;
  /** What it chiefly does. This decides the permission that is checked first, the request's share and its name in logs. */
  operation: Operation;
  /** Without these, any parameter or field is refused. */
  query?: Query;
  body?: Body;
  /** The members of the body that stay JSON text. */
  rawFields?: string[];
  exactField?: string;
  /** Svix's names for the operations' fields, for errors. */
  fields?: Readonly<Record<string, string>>;
  /** Svix's code for a 409, where it is not `conflict`. */
  conflictCode?: string;
  /** True for a POST that is safe to repeat without a stored response. */
  isRepeatable?(request: SvixRequest<z.output<Query>, z.output<Body>>): boolean;
  handle(request: SvixRequest<z.output<Query>, z.output<Body>>): Promise<SvixReply>;
}

export function route<Query extends z.ZodType, Body extends z.ZodType>(definition: SvixRoute<Query, Body>): SvixRoute {
  return definition;
}

export const NO_CONTENT: SvixReply = { status: 204 };

export function ok(body: unknown): SvixReply {
  return { status: 200, body };
}

/** For a field that Hookline has no equal of. It passes only while it asks for nothing. */
export function unsupported(advice: string = "", ...defaults: unknown[]): z.ZodOptional<z.ZodUnknown> {
  const asksNothing = (value: unknown): boolean =>
    value === null || (Array.isArray(value) && value.length === 0) || defaults.includes(value);
  return z.unknown().refine(asksNothing, `Hookline does not support this field. ${advice}`.trim()).optional();
}

/** In a query. Python's SDK writes `True`. */
export function flag(whenAbsent: boolean): z.ZodType<boolean, string | undefined> {
  return z.stringbool({ truthy: ["true"], falsy: ["false"], error: "Must be true or false." }).default(whenAbsent);
}
