import type { Implementation } from "../context";
import { getChecklist } from "./checklist";
import { getOutbox } from "./outbox";
import { search } from "./search";
import { getStats } from "./stats";

export const overviewImplementations: Implementation[] = [getStats, search, getChecklist, getOutbox];
