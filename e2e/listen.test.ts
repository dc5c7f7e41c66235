import { Webhook } from "standardwebhooks";
import { describe, expect, it, onTestFinished } from "vitest";
import { startCli } from "@/testing/cli";
import { engines } from "@/testing/engines";
import { startReceiver } from "@/testing/receiver";
import { allRows } from "@/testing/rows";
import { upTo } from "@/testing/scene";
import { startServer } from "@/testing/server";

describe.each(engines)("hookline listen on %s", (engine) => {
  it("forwards signed events, misses none across a restart, and leaves nothing behind", async () => {
    // The server may not reach loopback, as a remote one could not.
    const server = await startServer({ engine, env: { HOOKLINE_ALLOW_NETWORKS: undefined } });
    const receiver = await startReceiver();
    onTestFinished(() => Promise.all([server.kill(), receiver.close()]));
    const publish = (through, numbers, type = "order.paid") =>
      through.api("POST", "/events/batch", { events: numbers.map((data) => ({ type, data })) });
    await publish(server, [-1]);

    const listener = startCli(server, ["listen", "--forward", `${receiver.url}/hook`, "--events", "order.*"]);
    await listener.prints("Forwarding");
    await publish(server, [-2], "user.created");
    await publish(server, [0]);
    await listener.prints("order.paid");
    expect(listener.stdout()).toMatch(/Z {2}200 +\d+ ms {2}evt_\w+ {2}order\.paid\n/);

    expect(await server.stop()).toBe(0);
    await listener.prints("Trying again");
    // On another port, so that these are stored while the listener is cut off.
    const meanwhile = await startServer({ env: server.env });
    await publish(meanwhile, upTo(40, 1));
    await meanwhile.stop();
    await server.restart();
    await listener.prints("Connected again");
    await publish(server, [41]);

    const requests = await receiver.waitFor(42);
    const verifier = new Webhook(/whsec_\S+/.exec(listener.stdout())[0]);
    expect(requests.map(({ text, headers }) => verifier.verify(text, headers).data)).toEqual(upTo(42));
    expect(requests[0].path).toBe("/hook");

    await receiver.close();
    await publish(server, [42]);
    await listener.prints("ECONNREFUSED");
    expect(await listener.end("SIGINT")).toBe(0);
    expect(await allRows(server.env)).toMatchObject({ webhooks: [], deliveries: [], attempts: [] });
  });
});
