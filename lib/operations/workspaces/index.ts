import type { Implementation } from "../context";
import { deleteWorkspace } from "./delete";
import { getWorkspace, listWorkspaces } from "./read";
import { createWorkspace, putWorkspace, updateWorkspace } from "./save";

export const workspaceImplementations: Implementation[] = [
  createWorkspace,
  listWorkspaces,
  getWorkspace,
  updateWorkspace,
  putWorkspace,
  deleteWorkspace,
];
