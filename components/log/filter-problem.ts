import type { Operation } from "@/lib/contracts/operation";

/** Filters come from the URL, where anything can stand. This says what the API would refuse, without asking it. */
export function filterProblem(operation: Operation, filter: object): string | undefined {
  const issue = operation.input.safeParse(filter).error?.issues[0];
  return issue && `${issue.path.join(".")}: ${issue.message}`;
}
