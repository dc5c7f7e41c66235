import { createServer } from "node:http";
import { KILOBYTE } from "../workload";
import { envelope, signedPostTo } from "./signed-post";

// The ceiling: on GET /<first>/<count> it sends that many signed events, and stores nothing.
const [port, receiver = ""] = process.argv.slice(2);
const CONNECTIONS = 64;
const post = signedPostTo(receiver);

async function send(first: number, count: number): Promise<void> {
  let next = first;
  const connection = async (): Promise<void> => {
    while (next < first + count) {
      const n = next++;
      await post("/0", `evt_${n}`, envelope(`evt_${n}`, "order.paid", KILOBYTE(n)));
    }
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, connection));
}

createServer((request, response) => {
  const [, first, count] = (request.url ?? "").split("/");
  void send(Number(first), Number(count)).then(() => response.end());
}).listen(Number(port), "127.0.0.1", () => console.log("ready"));
