import type { Implementation } from "../context";
import { entryImplementations } from "./entries";
import { exportEventTypes } from "./export";
import { importEventTypes } from "./import";
import { getEventType, listEventTypes } from "./read";
import { deleteSource, listSources } from "./sources";
import { deleteEventType, putEventType } from "./write";

export const eventTypeImplementations: Implementation[] = [
  listEventTypes,
  getEventType,
  putEventType,
  deleteEventType,
  importEventTypes,
  exportEventTypes,
  listSources,
  deleteSource,
  ...entryImplementations,
];
