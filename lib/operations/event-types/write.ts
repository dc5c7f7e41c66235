import { isBuiltInType, typeKeyOf } from "@/lib/contracts/event-patterns";
import { eventTypesDelete, eventTypesPut } from "@/lib/contracts/operations/event-types";
import { notFound, Problem } from "@/lib/contracts/problem";
import { implement, type Implementation } from "../context";
import { presentEventType } from "./read";
import { type SavedType, saveEventTypes } from "./save";

function refuseBuiltIn(name: string): void {
  if (isBuiltInType(typeKeyOf(name))) throw new Problem("conflict", `${name} is built in, and cannot be changed.`);
}

export const putEventType: Implementation = implement(eventTypesPut, async (input, context) => {
  refuseBuiltIn(input.name);
  const [saved] = await saveEventTypes(context, [{ ...input, path: "" }], { overwrite: true, target: input.name });
  return presentEventType((saved as SavedType).row);
});

export const deleteEventType: Implementation = implement(eventTypesDelete, async ({ name }, context) => {
  refuseBuiltIn(name);
  await context.change({ workspaceId: null, target: name }, async (stores) => {
    if (!(await stores.eventTypes.delete(typeKeyOf(name)))) throw notFound("event type", name);
  });
});
