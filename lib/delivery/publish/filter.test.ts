import fc from "fast-check";
import { expect, it } from "vitest";
import { FilterSubject } from "./filter";

const data = '{"branch":"m\\u0061in","n":1.0,"none":null,"list":[{"ok":true}],"big":9007199254740993,"text":"5"}';

it.each([
  [{ "data.branch": "main", "metadata.env": ["prod", "staging"] }, true],
  [{ "data.branch": "main", "metadata.env": "dev" }, false],
  [{ "data.n": 1, "data.none": null, "data.list.0.ok": true }, true],
  [{ "data.big": "9007199254740993" }, true],
  [{ "data.big": "9007199254740992" }, false],
  [{ "data.text": 5 }, false],
  [{ "data.n": "1" }, false],
  [{ "data.missing": null }, false],
  [{ "data.list": null }, false],
  [{ "metadata.a.b": 5 }, true],
  [{ "metadata.constructor": "x" }, false],
  [{}, true],
])("judges %j as %s", (filter, expected) => {
  expect(new FilterSubject(data, { env: "prod", "a.b": "5" }).passes(filter)).toBe(expected);
});

it("agrees with looking the path up in the parsed value", () => {
  const key = fc.constantFrom("a", "b", "é", '"');
  const scalar = fc.constantFrom("x", "", "1", 1, 0, 2.5, true, false, null);
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 3 }, scalar, fc.dictionary(key, tie("value"))),
  }));
  fc.assert(
    fc.property(value, fc.array(key, { maxLength: 2 }), fc.array(scalar, { minLength: 1 }), (parsed, path, allowed) => {
      const found = path.reduce((inner, step) => (typeof inner === "object" ? inner?.[step] : undefined), parsed);
      const filter = { [["data", ...path].join(".")]: allowed };
      expect(new FilterSubject(JSON.stringify(parsed), {}).passes(filter)).toBe(allowed.includes(found));
    }),
    { seed: 1, numRuns: 1_000 },
  );
});
