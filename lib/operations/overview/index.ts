import type { Implementation } from "../context";
import { getChecklist } from "./checklist";
import { search } from "./search";
import { getStats } from "./stats";

export const overviewImplementations: Implementation[] = [getStats, search, getChecklist];
