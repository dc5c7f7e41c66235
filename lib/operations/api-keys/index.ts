import type { Implementation } from "../context";

export const apiKeyImplementations: Implementation[] = [];
