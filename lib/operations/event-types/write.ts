import { typeKeyOf } from "@/lib/contracts/event-patterns";
import { eventTypesDelete, eventTypesPut } from "@/lib/contracts/operations/event-types";
import { notFound, Problem } from "@/lib/contracts/problem";
import { implement, type Implementation, type Services } from "../context";
import { builtInType } from "./built-in";
import { presentEventType } from "./read";
import { type SavedType, saveEventTypes } from "./save";

export async function refuseBuiltIn(services: Services, name: string): Promise<void> {
  if (await builtInType(services, name)) throw new Problem("conflict", `${name} is built in, and cannot be changed.`);
}

export const putEventType: Implementation = implement(eventTypesPut, async (input, context) => {
  await refuseBuiltIn(context.services, input.name);
  const change = { ...input, path: "", adopts: true };
  const [saved] = await saveEventTypes(context, [change], { overwrite: true, target: input.name });
  return presentEventType((saved as SavedType).row);
});

export const deleteEventType: Implementation = implement(eventTypesDelete, async ({ name }, context) => {
  await refuseBuiltIn(context.services, name);
  await context.change({ workspaceId: null, target: name }, async (stores) => {
    if (!(await stores.eventTypes.delete(typeKeyOf(name)))) throw notFound("event type", name);
  });
});
