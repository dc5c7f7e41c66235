import type { OperationInput, OperationName, OperationOutput } from "@/lib/contracts/operations";
import type { RawJson } from "@/lib/json";

// An operation's name is a noun and a verb: `event_types_list` becomes `hookline.eventTypes.list`.
const LONG_NOUNS = ["event_types", "api_keys", "audit_log", "portal_links"] as const;

type NounOf<Name> = Name extends `${(typeof LONG_NOUNS)[number]}_${string}`
  ? Name extends `${infer First}_${infer Second}_${string}`
    ? `${First}_${Second}`
    : never
  : Name extends `${infer First}_${string}`
    ? First
    : never;

type Camel<Words> = Words extends `${infer First}_${infer Rest}`
  ? `${First}${Capitalize<Camel<Rest>>}`
  : Words & string;

function camel(words: string): string {
  return words.replace(/_(\w)/g, (_, letter: string) => letter.toUpperCase());
}

export function placeOf(name: string): { resource: string; method: string } {
  const noun = LONG_NOUNS.find((long) => name.startsWith(`${long}_`)) ?? name.slice(0, name.indexOf("_"));
  return { resource: camel(noun), method: camel(name.slice(noun.length + 1)) };
}

export interface RequestOptions {
  signal?: AbortSignal;
  /** Gives payloads, samples and schemas as `{ text }`, with every digit as it was published. */
  exact?: boolean;
}

/** An output whose payloads are parsed values. */
export type Parsed<Output> = Output extends RawJson
  ? unknown
  : Output extends object
    ? { [Key in keyof Output]: Parsed<Output[Key]> }
    : Output;

/** Await a list for one page, or iterate over it for the items of all pages. */
export type Answer<Output> = [Output] extends [{ data: (infer Item)[]; next_cursor: string | null }]
  ? Promise<Output> & AsyncIterable<Item>
  : Promise<Output>;

type Arguments<Input> =
  Record<never, never> extends Input
    ? [input?: Input, options?: RequestOptions]
    : [input: Input, options?: RequestOptions];

export interface Method<Name extends OperationName> {
  (input: OperationInput<Name>, options: RequestOptions & { exact: true }): Answer<OperationOutput<Name>>;
  (...parameters: Arguments<OperationInput<Name>>): Answer<Parsed<OperationOutput<Name>>>;
}

export type Resources = {
  readonly [Noun in NounOf<OperationName> as Camel<Noun>]: {
    readonly [Name in OperationName as Name extends `${Noun}_${infer Verb}` ? Camel<Verb> : never]: Method<Name>;
  };
};
