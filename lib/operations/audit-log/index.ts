import type { Implementation } from "../context";

export const auditImplementations: Implementation[] = [];
