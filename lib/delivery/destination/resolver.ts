import { lookup, Resolver as DnsClient } from "node:dns/promises";

/** Gives the addresses of a host name, or rejects. */
export type Resolver = (hostname: string) => Promise<string[]>;

const CACHE_MS = 5_000;
const SECOND_OPINION_AFTER_MS = 500;

/** Callers that ask for the same name share one look-up, and its answer for `keepMs` after it. */
function shared(resolve: Resolver, keepMs: number): Resolver {
  const lookups = new Map<string, Promise<string[]>>();
  return (hostname) => {
    const known = lookups.get(hostname);
    if (known) return known;
    const started = resolve(hostname);
    const forget = (): void => void lookups.delete(hostname);
    lookups.set(hostname, started);
    started.then(() => (keepMs > 0 ? setTimeout(forget, keepMs).unref() : forget()), forget);
    return started;
  };
}

/**
 * The operating system knows the hosts file, search domains and VPNs, so it is asked first. But Node runs only two
 * such look-ups at a time, and two dead name servers would hold up every other name. When it is slow, DNS is asked
 * directly as well, which needs no thread.
 */
export function createResolver(sources: { system: Resolver; direct: Resolver }): Resolver {
  const system = shared(sources.system, 0);
  return shared(
    (hostname) =>
      new Promise((resolve, reject) => {
        // Only the system can say that a name does not exist, so a failure of the direct query decides nothing.
        const askDirectly = (): void => void sources.direct(hostname).then(resolve, () => undefined);
        const timer = setTimeout(askDirectly, SECOND_OPINION_AFTER_MS).unref();
        void system(hostname)
          .then(resolve, reject)
          .finally(() => clearTimeout(timer));
      }),
    CACHE_MS,
  );
}

async function askSystem(hostname: string): Promise<string[]> {
  return (await lookup(hostname, { all: true })).map(({ address }) => address);
}

async function askDns(hostname: string): Promise<string[]> {
  const client = new DnsClient({ timeout: 2_000, tries: 2 });
  const answers = await Promise.allSettled([client.resolve4(hostname), client.resolve6(hostname)]);
  const addresses = answers.flatMap((answer) => (answer.status === "fulfilled" ? answer.value : []));
  if (addresses.length === 0) throw new Error(`DNS has no address for ${hostname}`);
  return addresses;
}

export const systemResolver: Resolver = createResolver({ system: askSystem, direct: askDns });
