import { readFileSync } from "node:fs";
import { validate } from "@readme/openapi-parser";
import { Ajv2020 } from "ajv/dist/2020";
import addFormats from "ajv-formats";
import { expect, it } from "vitest";
import { operations } from "../operations";
import { PROBLEM_STATUS } from "../problem";
import { openApiDocument } from ".";

const written = () => JSON.parse(JSON.stringify(openApiDocument("http://127.0.0.1:3000")));
const described = (document) => Object.values(document.paths).flatMap((methods) => Object.values(methods));

it("is a valid OpenAPI 3.1 document", async () => {
  expect(await validate(written())).toEqual({ valid: true, warnings: [], specification: "OpenAPI" });
});

it("is committed as docs/openapi.json, which `npm run openapi` writes", () => {
  const committed = readFileSync(new URL("../../../docs/openapi.json", import.meta.url), "utf8");
  expect(JSON.parse(committed)).toEqual(written());
});

it("describes every operation, with its errors", () => {
  const all = described(written());
  expect(all.map((one) => one.operationId)).toEqual(expect.arrayContaining(operations.map(({ name }) => name)));
  for (const { responses } of all) expect(responses).toHaveProperty("401");
});

it("gives every body an example that meets its schema", () => {
  const document = written();
  const ajv = addFormats(new Ajv2020({ strict: false }));
  const check = (name, { content = {} } = {}) => {
    for (const { schema, example } of Object.values(content)) {
      expect(example, name).toBeDefined();
      ajv.validate({ ...schema, components: document.components }, example);
      expect.soft(ajv.errors, name).toBeNull();
    }
  };
  for (const { operationId, requestBody, responses } of described(document)) {
    for (const body of [requestBody, ...Object.values(responses)]) check(operationId, body);
  }
  for (const [name, response] of Object.entries(document.components.responses)) check(name, response);
});

it("has the error codes that docs/api.md lists", () => {
  const page = readFileSync(new URL("../../../docs/api.md", import.meta.url), "utf8");
  const listed = [...page.matchAll(/^\| (\d{3}) +\| `(\w+)`/gm)].map(([, status, code]) => [code, Number(status)]);
  expect(Object.fromEntries(listed)).toEqual(PROBLEM_STATUS);
});
