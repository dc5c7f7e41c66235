import type { Implementation } from "../context";

export const portalImplementations: Implementation[] = [];
