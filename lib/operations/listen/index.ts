import type { Implementation } from "../context";
import { listenToEvents } from "./events";
import { watchDeliveries } from "./watch";

export const listenImplementations: Implementation[] = [listenToEvents, watchDeliveries];
