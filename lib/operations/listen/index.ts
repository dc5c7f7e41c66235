import type { Implementation } from "../context";

export const listenImplementations: Implementation[] = [];
