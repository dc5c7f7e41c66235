import { createHash, timingSafeEqual } from "node:crypto";
import { type Actor, SCOPE_PERMISSIONS } from "./actor";

export type Proof = { kind: "key"; key: string };

const ENVIRONMENT_KEY: Actor = {
  kind: "api_key",
  id: "environment",
  name: "HOOKLINE_API_KEY",
  role: null,
  workspaceId: null,
  permissions: SCOPE_PERMISSIONS.admin,
  expiresAt: null,
};

function digest(key: string): Buffer {
  return createHash("sha256").update(key).digest();
}

export class Authenticator {
  private readonly environmentKey: Buffer | null;

  constructor(options: { environmentKey: string | null }) {
    this.environmentKey = options.environmentKey === null ? null : digest(options.environmentKey);
  }

  /** Null when the proof is not valid. */
  async actorFor(proof: Proof): Promise<Actor | null> {
    return this.environmentKey && timingSafeEqual(this.environmentKey, digest(proof.key)) ? ENVIRONMENT_KEY : null;
  }
}
