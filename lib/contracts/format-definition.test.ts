import fc from "fast-check";
import { expect, it } from "vitest";
import { z } from "zod";
import { rawJson } from "@/lib/json";
import { formatDefinitionSchema } from "./format-definition";

const minimal = { name: "acme", signature: { header: "X-Acme-Signature" } };
const signature = (fields: object) => ({ signature: { ...minimal.signature, ...fields } });

it("needs only a name and a signature header", () => {
  expect(formatDefinitionSchema.parse({ ...minimal, name: " Acme " })).toMatchObject({
    name: "acme",
    signature: { value: "{{signature}}", signed_text: "{{body}}", algorithm: "hmac-sha256", encoding: "hex" },
    timeout_seconds: 30,
  });
});

it("stores an envelope given as an object as text", () => {
  expect(formatDefinitionSchema.parse({ ...minimal, envelope: { b: "{{data}}", a: 1.5 } }).envelope).toBe(
    '{"b":"{{data}}","a":1.5}',
  );
});

it("keeps the key order and digits of an envelope that arrives raw", () => {
  const text = '{"b":9007199254740993,"2":"{{data}}"}';
  for (const envelope of [rawJson(text), rawJson(JSON.stringify(text))]) {
    expect(formatDefinitionSchema.parse({ ...minimal, envelope }).envelope).toBe(text);
  }
});

it.each([
  [{ envelope: { a: [{ b: "{{event.id}}" }] } }, "envelope.a.0.b", "{{event.id}} is not a reference"],
  [{ envelope: { a: "{{attempt}}" } }, "envelope.a", "{{attempt}} is not a reference"],
  [{ envelope: { a: "{{type.length}}" } }, "envelope.a", "is not a reference"],
  [{ envelope: { a: "{{data..b}}" } }, "envelope.a", "empty name"],
  [{ envelope: { a: "{{data}" } }, "envelope.a", "not closed"],
  [{ envelope: { "{{type}}": 1 } }, "envelope.{{type}}", "cannot hold a reference"],
  [{ envelope: { "...": "{{id}}" } }, "envelope....", '"..." takes'],
  [{ envelope: null }, "envelope", "an object, an array"],
  [{ envelope: '{"a":1,"a":2}' }, "envelope.a", "twice"],
  [{ envelope: '{"a":{{data}}}' }, "envelope", "inside quotes"],
  [{ envelope: JSON.stringify(Array(51).fill("{{data}}")) }, "envelope.50", "50 times at most"],
  [{ envelope: "[".repeat(5000) + "]".repeat(5000) }, `envelope${".0".repeat(21)}`, "20 deep"],
  [{ headers: { "X-A": "{{secret}}" } }, "headers.X-A", "is not a reference"],
  [{ headers: { "X-A": "a\r\nb: c" } }, "headers.X-A", "one line"],
  [{ headers: { Host: "a" } }, "headers.Host", "belongs to HTTP"],
  [{ headers: { "X A": "a" } }, "headers.X A", "A header's name"],
  [{ headers: { "x-acme-signature": "a" } }, "signature.header", "twice"],
  [signature({ value: "v1" }), "signature.value", "{{signature}} once"],
  [signature({ value: "{{timestamp}}{{signature}}" }), "signature.value", "apart"],
  [signature({ value: "({{signature}})", algorithm: "ed25519" }), "signature.value", "must end"],
  [signature({ signed_text: "hello" }), "signature.signed_text", "{{body}} once"],
  [signature({ signed_text: "{{timestamp}}.{{body}}" }), "signature.signed_text", "signed but not sent"],
  [{ success_statuses: ["2XX"] }, "success_statuses.0", "such as 204"],
  [{ retries: 3 }, "", "retries"],
])("refuses a fault at $1 with the words $2", (fields, path, words) => {
  const { error } = formatDefinitionSchema.safeParse({ ...minimal, ...fields });
  expect(error?.issues.map((issue) => [issue.path.join("."), issue.message])).toEqual([
    [path, expect.stringContaining(words)],
  ]);
});

it("answers any template with a verdict, never an exception", () => {
  const piece = fc.constantFrom(
    "{{",
    "}}",
    "{",
    "}",
    "[",
    "]",
    '"',
    ",",
    ":",
    "data",
    "body",
    "signature",
    ".",
    "\\",
    "1",
  );
  const text = fc.array(piece, { maxLength: 12 }).map((pieces) => pieces.join(""));
  fc.assert(
    fc.property(text, fc.jsonValue({ maxDepth: 1 }), (template, junk) => {
      for (const fields of [
        { envelope: template },
        signature({ value: template, signed_text: template }),
        { headers: junk },
        { signature: junk },
      ]) {
        expect(formatDefinitionSchema.safeParse({ ...minimal, ...fields })).toHaveProperty("success");
      }
    }),
    { seed: 4, numRuns: 300 },
  );
});

it("can be written as JSON Schema, for OpenAPI and MCP", () => {
  expect(z.toJSONSchema(formatDefinitionSchema, { io: "input" }).required).toEqual(["name", "signature"]);
  expect(z.toJSONSchema(formatDefinitionSchema).properties?.envelope).toMatchObject({ type: "string" });
});
