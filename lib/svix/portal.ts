import { z } from "zod";
import { portalLinksCreate, portalLinksDeleteAll } from "@/lib/contracts/operations/portal";
import { applicationIn, withApplication } from "./applications";
import { NO_CONTENT, ok, route, type SvixRoute, unsupported } from "./route";

const DEFAULT_EXPIRY_SECONDS = 7 * 24 * 3600;

const accessIn = z.strictObject({
  application: applicationIn.nullish(),
  expiry: z.int().nullish(),
  readOnly: z.boolean().nullish(),
  capabilities: z
    .array(
      z.literal("ViewBase", "Hookline supports only ViewBase, which is read-only. Leave this out for full access."),
    )
    .min(1, "Must not be empty.")
    .nullish(),
  // Flags ask for more event types to be shown, and none is hidden behind one.
  featureFlags: z.array(z.string()).nullish(),
  sessionId: unsupported(),
});

function accessRoute(path: string): SvixRoute {
  return route({
    method: "POST",
    path,
    operation: portalLinksCreate,
    body: accessIn,
    fields: { expires_in_seconds: "expiry" },
    async handle(request) {
      const { application, expiry, readOnly, capabilities } = request.body;
      const { url, token } = await withApplication(request, application, () =>
        request.call(portalLinksCreate, {
          workspace: request.path.app,
          expires_in_seconds: expiry ?? DEFAULT_EXPIRY_SECONDS,
          read_only: !!readOnly || !!capabilities,
        }),
      );
      return ok({ url, token });
    },
  });
}

export const portalRoutes: SvixRoute[] = [
  accessRoute("/auth/app-portal-access/{app}"),
  accessRoute("/auth/dashboard-access/{app}"),
  route({
    method: "POST",
    path: "/auth/app/{app}/expire-all",
    operation: portalLinksDeleteAll,
    body: z.strictObject({ expiry: unsupported("The links end at once.", 0), sessionIds: unsupported() }),
    handle: ({ path, call }) => call(portalLinksDeleteAll, { workspace: path.app }).then(() => NO_CONTENT),
  }),
];
