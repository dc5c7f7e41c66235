import { ENDED_AT, group, type Catalogue } from "./catalogue";

export const pacspaceCatalogue: Catalogue = group("Verification", { status: "verified", verifiedAt: ENDED_AT }, [
  [
    "delta.verified",
    "A change to a customer's balance was verified and has a receipt.",
    { receiptId: "rcpt_63vd", customerId: "cust_204", delta: -42.5, reason: "usage", referenceId: "inv_1042" },
  ],
  [
    "checkpoint.verified",
    "A period's deltas were closed under one verified checkpoint.",
    {
      checkpointId: "chk_29ls",
      period: "2026-02",
      deltaCount: 1284,
      merkleRoot: "0x5d1e8b7a40c3f6925be07d4a18c9f3b26e5a07d1c84f92b3a6e0d57c1b498f2e",
    },
  ],
]);
