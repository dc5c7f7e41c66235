import { isIP } from "node:net";
import { parseAddress, restrictedRange } from "./address";
import type { HttpUrl } from "./http-url";
import { compileRules, type NetworkRules } from "./network-rules";
import type { Resolver } from "./resolver";

interface Refusal {
  message: string;
  /** The entry of the allowed networks that would permit the destination. Null when HTTPS is the remedy. */
  allow: string | null;
}

interface GuardPolicy {
  /** Whether plain HTTP may go to public addresses. It may always go to an allowed network. */
  allowHttp: boolean;
  /** Whose share the look-up uses. */
  workspaceId: string;
}

/** Either the addresses that may be connected to, at least one, or why there is none. */
type Verdict = { addresses: string[]; refusal: null } | { addresses: null; refusal: Refusal };

export interface Guard {
  checkOnSave(destination: HttpUrl, policy: GuardPolicy): Promise<Refusal | null>;
  /** Resolves the host and judges its addresses. Rejects when the look-up fails. */
  checkOnConnect(destination: HttpUrl, policy: GuardPolicy): Promise<Verdict>;
  /** The rules in force. A verdict holds for as long as this gives the same object. */
  rules(): NetworkRules;
}

interface GuardOptions {
  /** Must give the same array for as long as the list is unchanged. */
  allowedNetworks: () => readonly string[];
  resolve: Resolver;
}

const SAVE_LOOKUP_MS = 2_000;
const WHERE_TO_ALLOW = "to HOOKLINE_ALLOW_NETWORKS or to the allowed networks in Settings";
const LOCALHOST = /(^|\.)localhost\.?$/;

function needsHttps(destination: HttpUrl, policy: GuardPolicy): boolean {
  return !policy.allowHttp && destination.origin.startsWith("http:");
}

function httpRefusal(hostname: string, allow: string | null): Refusal {
  return {
    message: `Plain HTTP is not allowed to ${hostname}. Use https://, or add ${hostname} ${WHERE_TO_ALLOW}.`,
    allow,
  };
}

// The address behind a name is left out: whoever may add a webhook should not be able to map the network with it.
function rangeRefusal(hostname: string, range: string): Refusal {
  const finding = `${hostname} ${isIP(hostname) ? "is" : "resolves to"} a ${range} address`;
  return {
    message: `${finding}, which webhooks may not reach. To allow it, add ${hostname} ${WHERE_TO_ALLOW}.`,
    allow: hostname,
  };
}

function judge(destination: HttpUrl, policy: GuardPolicy, found: string[], rules: NetworkRules): Verdict {
  const { hostname } = destination;
  if (rules.allowsName(hostname)) return { addresses: found, refusal: null };
  const addresses: string[] = [];
  let refusal: Refusal | undefined;
  for (const text of found) {
    const address = parseAddress(text);
    const range = address === null ? "malformed" : restrictedRange(address);
    if (address !== null && rules.allowsAddress(address)) addresses.push(text);
    else if (range !== null) refusal ??= rangeRefusal(hostname, range);
    else if (needsHttps(destination, policy)) refusal ??= httpRefusal(hostname, null);
    else addresses.push(text);
  }
  return refusal && addresses.length === 0 ? { addresses: null, refusal } : { addresses, refusal: null };
}

/** Decides where requests may go: to public addresses over HTTPS, and to the allowed networks in any way. */
export function createGuard(options: GuardOptions): Guard {
  let compiled: { from: readonly string[]; rules: NetworkRules } | undefined;

  function rules(): NetworkRules {
    const from = options.allowedNetworks();
    if (compiled?.from !== from) compiled = { from, rules: compileRules(from) };
    return compiled.rules;
  }

  async function addressesOf(hostname: string, workspaceId: string): Promise<string[]> {
    if (isIP(hostname)) return [hostname];
    // RFC 6761: these names are loopback, whatever a name server says.
    if (LOCALHOST.test(hostname)) return ["127.0.0.1", "::1"];
    const found = await options.resolve(hostname, workspaceId);
    if (found.length === 0) throw Object.assign(new Error(`${hostname} has no address`), { code: "ENODATA" });
    return found;
  }

  async function checkOnConnect(destination: HttpUrl, policy: GuardPolicy): Promise<Verdict> {
    const found = await addressesOf(destination.hostname, policy.workspaceId);
    return judge(destination, policy, found, rules());
  }

  async function checkOnSave(destination: HttpUrl, policy: GuardPolicy): Promise<Refusal | null> {
    if (rules().allowsName(destination.hostname)) return null;
    const verdict = await new Promise<Verdict | null>((resolve) => {
      const timer = setTimeout(resolve, SAVE_LOOKUP_MS, null);
      void checkOnConnect(destination, policy)
        .then(resolve, () => resolve(null))
        .finally(() => clearTimeout(timer));
    });
    if (verdict) return verdict.refusal;
    // The receiver may not be deployed yet, and every connection is judged anyway.
    return needsHttps(destination, policy) ? httpRefusal(destination.hostname, destination.hostname) : null;
  }

  return { checkOnSave, checkOnConnect, rules };
}
