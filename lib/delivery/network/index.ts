export { bareHostname, basicAuthorization, type HttpUrl, isUrlError, parseHttpUrl } from "./http-url";
export { createGuard, type Guard } from "./guard";
export { isNetworkRule, type NetworkRules } from "./network-rules";
export { type LookupReply, type LookupRequest, RemoteLookups, replyTo } from "./remote-lookups";
export { type Resolver, systemResolver } from "./resolver";
export { displayUrl, unmaskUrl } from "./masked-url";
