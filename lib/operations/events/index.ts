import type { Implementation } from "../context";
import { eraseMatching, eraseOne, eraseOneResponse } from "./erase";
import { publishBatch, publishOne } from "./publish";
import { getEvent, listEvents } from "./read";

export const eventImplementations: Implementation[] = [
  publishOne,
  publishBatch,
  listEvents,
  getEvent,
  eraseOne,
  eraseMatching,
  eraseOneResponse,
];
