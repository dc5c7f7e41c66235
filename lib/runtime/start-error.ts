/** Something that the operator must put right. Its message is shown alone, without a stack. */
export class StartError extends Error {
  override readonly name = "StartError";
}

export function isForOperator(error: unknown): error is Error {
  return error instanceof Error && (error.name === "StartError" || error.name === "DatabaseRefusal");
}
