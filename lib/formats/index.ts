export { compileFormat, type CompiledFormat } from "./compile-format";
export type { Message, RawBody } from "./message";
export { presets } from "./presets";
export { secretFrom, type Signer } from "./signer";
export { verificationCode } from "./verification-code";
export { verifyRequest } from "./verify-request";
