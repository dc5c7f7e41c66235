import type { DestinationKind } from "../destination";
import { HttpCarrier } from "./carrier";
import { configureHttp } from "./configure";
import { HttpDestination } from "./http-destination";

/** A URL, with any OAuth2 client and TLS settings of its own. */
export const httpKind: DestinationKind = {
  field: "url",
  isPushed: true,
  isKindOf: () => true,
  configure: (edit) =>
    configureHttp(
      edit,
      edit.before?.destination.kind === httpKind ? (edit.before.destination as HttpDestination) : null,
    ),
  open: (_webhook, credentials, format) => new HttpDestination(httpKind, credentials, format),
  createCarrier: (services, sender) => new HttpCarrier(services.clock, sender),
};
