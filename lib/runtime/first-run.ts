import { createFirstOwner, createSetupLink } from "@/lib/auth/first-owner";
import type { Runtime } from "./runtime";

/** Sees to it that somebody can sign in. Gives the notice to print when that takes the set-up link. */
export async function prepareFirstRun({ config, services }: Runtime): Promise<string | null> {
  if (config.firstOwner) await createFirstOwner(services, config.firstOwner);
  const path = await createSetupLink(services);
  const link = path && services.environment.publicUrl + path;
  return link && `\nOpen this link to create the first owner. It works once, for 24 hours:\n\n  ${link}\n`;
}
