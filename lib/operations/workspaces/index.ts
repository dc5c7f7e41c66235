import type { Implementation } from "../context";

export const workspaceImplementations: Implementation[] = [];
