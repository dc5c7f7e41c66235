export {
  bareHostname,
  basicAuthorization,
  type Destination,
  DestinationError,
  displayUrl,
  isDestinationError,
  parseDestination,
} from "./destination";
export { createGuard, type Guard, type GuardOptions, type GuardPolicy, type Refusal } from "./guard";
export { isNetworkRule, type NetworkRules } from "./network-rules";
export { type Resolver, systemResolver } from "./resolver";
