import { expect, test } from "vitest";
import { ApiError, ConnectionError } from "@/lib/client";
import { invalidFields } from "@/lib/contracts/problem";
import { placeErrors } from "./form-errors";

test("each error of a refusal goes to its field, and none is lost", () => {
  const { details } = invalidFields([
    { path: "url", message: "Must be HTTPS." },
    { path: "retry_schedule.2", message: "Too long." },
    { path: "headers.Host", message: "Is reserved." },
    { path: "url_suffix", message: "Unknown field." },
  ]);
  const { byField, rest } = placeErrors(new ApiError(details, null), ["url", "retry_schedule", "headers"]);
  expect(Object.fromEntries(byField)).toEqual({
    url: "Must be HTTPS.",
    retry_schedule: "Entry 3: Too long.",
    headers: "Host: Is reserved.",
  });
  expect(rest).toBe("url_suffix: Unknown field.");
});

test("a failure without fields is shown for the whole form", () => {
  expect(placeErrors(new ConnectionError("Not reached."), ["url"])).toEqual({
    byField: new Map(),
    rest: "Not reached.",
  });
});
