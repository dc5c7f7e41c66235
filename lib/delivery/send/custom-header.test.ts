import { expect, test } from "vitest";
import { customHeaderProblem } from "./custom-header";

test.each([
  ["Authorization", "Bearer abc"],
  ["X-Team_1", "café\tau lait"],
  ["x-empty", ""],
])("%s: %j may be a custom header", (name, value) => {
  expect(customHeaderProblem(name, value)).toBeNull();
});

test.each([
  ["", "needs a name"],
  ["X Token", "not a valid header name"],
  ["X-Token:", "not a valid header name"],
  ["X-Token\n", "not a valid header name"],
  ...["Host", "content-length", "Content-Type", "TRANSFER-ENCODING", "Connection", "Expect", "Proxy-Authorization"].map(
    (name) => [name, "cannot be a custom header"],
  ),
])("the name %j is refused", (name, problem) => {
  expect(customHeaderProblem(name, "value")).toContain(problem);
});

test.each([
  ["secret\r\nHost: other", "line break"],
  ["secret\0", "control character"],
  ["secret€", "Latin-1"],
])("the value %j is refused without being repeated", (value, problem) => {
  expect(customHeaderProblem("X-Token", value)).toContain(problem);
  expect(customHeaderProblem("X-Token", value)).not.toContain("secret");
});
