import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from "node:crypto";

const CIPHER = "aes-256-gcm";
const NONCE_BYTES = 12;
const TAG_BYTES = 16;
const SEALED_PREFIX = "v1.";

/** The keys that derive from the master key, one for each purpose. */
export class Keyring {
  readonly #masterKey: string;
  readonly #sealingKey: Buffer;

  constructor(masterKey: string) {
    this.#masterKey = masterKey;
    this.#sealingKey = this.keyFor("stored secrets");
  }

  keyFor(purpose: string): Buffer {
    return Buffer.from(hkdfSync("sha256", this.#masterKey, "hookline", purpose, 32));
  }

  /** Stored in the database, to recognise the master key that it was written with. */
  check(): string {
    return this.keyFor("key check").toString("base64url");
  }

  /** `owner` names the row, so that a sealed value cannot be moved to another. */
  seal(plain: string, owner: string): string {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, this.#sealingKey, nonce).setAAD(Buffer.from(owner));
    const encrypted = Buffer.concat([cipher.update(plain, "utf8"), cipher.final()]);
    return SEALED_PREFIX + Buffer.concat([nonce, cipher.getAuthTag(), encrypted]).toString("base64url");
  }

  open(sealed: string, owner: string): string {
    const bytes = Buffer.from(sealed.slice(SEALED_PREFIX.length), "base64url");
    const nonce = bytes.subarray(0, NONCE_BYTES);
    const decipher = createDecipheriv(CIPHER, this.#sealingKey, nonce, { authTagLength: TAG_BYTES });
    decipher.setAAD(Buffer.from(owner)).setAuthTag(bytes.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
    return Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES + TAG_BYTES)), decipher.final()]).toString();
  }
}
