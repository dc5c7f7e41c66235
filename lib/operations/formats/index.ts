import type { Implementation } from "../context";

export const formatImplementations: Implementation[] = [];
