import type { Implementation } from "../context";
import { listAttemptTimeline } from "./attempts";
import { listDeliveryTimeline } from "./deliveries";
import { listEventTimeline } from "./events";

export const timelineImplementations: Implementation[] = [listEventTimeline, listDeliveryTimeline, listAttemptTimeline];
