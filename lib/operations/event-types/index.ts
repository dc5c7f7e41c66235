import type { Implementation } from "../context";
import { importEventTypes } from "./import";
import { getEventType, listEventTypes } from "./read";
import { deleteEventType, putEventType } from "./write";

export const eventTypeImplementations: Implementation[] = [
  listEventTypes,
  getEventType,
  putEventType,
  deleteEventType,
  importEventTypes,
];
