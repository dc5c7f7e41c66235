import type { Implementation } from "../context";
import { eraseMatching, eraseOne, eraseOneResponse } from "./erase";
import { publishBatch, publishOne, publishRaw } from "./publish";
import { getEvent, listEvents } from "./read";

export const eventImplementations: Implementation[] = [
  publishOne,
  publishRaw,
  publishBatch,
  listEvents,
  getEvent,
  eraseOne,
  eraseMatching,
  eraseOneResponse,
];
