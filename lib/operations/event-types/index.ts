import type { Implementation } from "../context";

export const eventTypeImplementations: Implementation[] = [];
