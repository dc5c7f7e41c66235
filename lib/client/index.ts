export type { OperationInput, OperationName, OperationOutput } from "@/lib/contracts/operations";
export { type Call, type ClientOptions, createCall } from "./call";
export { ApiError, ConnectionError } from "./errors";
