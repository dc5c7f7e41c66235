import type { Implementation } from "../context";

export const userImplementations: Implementation[] = [];
