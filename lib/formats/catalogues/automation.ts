import { type Catalogue, ENDED_AT, group, RUN_TIMES, STARTED_AT } from "./catalogue";

// The event types of the presets for products that run agents or process documents and records.

const airmyAgent = { agent_id: "agt_6w3n" };

export const airmyCatalogue: Catalogue = [
  ...group("Runs", { id: "run_1v8k", ...airmyAgent }, [
    [
      "run.completed",
      "An agent's run has finished.",
      { status: "completed", output: { result: "Routed to billing" }, latency_ms: 1840, tokens_used: 2315 },
    ],
    [
      "run.failed",
      "An agent's run ended in an error.",
      {
        status: "failed",
        output: { result: null },
        latency_ms: 30_000,
        tokens_used: 412,
        error: "A tool call timed out",
      },
    ],
  ]),
  ...group("Deployments", { deployment_id: "dep_3j7r", ...airmyAgent, environment: "production" }, [
    ["deployment.created", "A version of an agent was deployed.", { version: "2.4.0" }],
    [
      "deployment.rollback",
      "An agent went back to an earlier version.",
      { from_version: "2.4.0", to_version: "2.3.1" },
    ],
  ]),
  ...group("Alerts", { alert_id: "alr_9b5s", ...airmyAgent }, [
    [
      "alert.triggered",
      "A metric passed an alert's threshold.",
      { metric: "error_rate", value: 0.08, threshold: 0.05 },
    ],
  ]),
  ...group("Agents", { ...airmyAgent, name: "Support triage" }, [
    ["agent.updated", "An agent's configuration changed.", { changed: ["prompt", "tools"] }],
  ]),
  ...group("Pipelines", { pipeline_id: "pip_4z2e" }, [
    ["pipeline.completed", "Every step of a pipeline has finished.", { steps: 3, duration_ms: 9120 }],
  ]),
];

const delegatedTask = {
  task_id: "task_82nf",
  title: "Summarise this week's refunds",
  status: "PENDING",
  started_at: null,
  completed_at: null,
  duration_seconds: null,
  result: null,
};

export const delegatedCatalogue: Catalogue = [
  ...group("Tasks", delegatedTask, [
    ["task.created", "A task was handed to an agent."],
    ["task.started", "An agent has begun a task.", { status: "RUNNING", started_at: STARTED_AT }],
    ["task.completed", "A task is done.", { status: "DONE", ...RUN_TIMES, result: "14 refunds, 612.40 EUR" }],
    [
      "task.failed",
      "An agent could not finish a task.",
      { status: "FAILED", ...RUN_TIMES, error: "The shop's API refused the key" },
    ],
  ]),
  ...group("Agents", { agent_id: "agent_15rb" }, [
    [
      "agent.alert",
      "An agent needs a person's attention.",
      { severity: "warning", message: "A refund awaits approval" },
    ],
  ]),
  ...group("E-mail", { email_id: "email_47xq" }, [
    [
      "email.received",
      "A message arrived in a connected mailbox.",
      { from: "customer@example.com", subject: "Where is my order?", received_at: STARTED_AT },
    ],
  ]),
  ...group("Orders", { order_id: "order_1042" }, [
    ["order.new", "An order was placed in a connected shop.", { total: 59.9, currency: "EUR", items: 2 }],
  ]),
];

export const docuriftCatalogue: Catalogue = group(
  "Documents",
  { documentId: "doc_70hz", fileName: "invoice-1042.pdf", documentType: "invoice" },
  [
    ["document.processing.started", "A document is being read.", { status: "processing", startedAt: STARTED_AT }],
    [
      "document.processing.completed",
      "A document's data was extracted and can be fetched.",
      { status: "completed", pagesProcessed: 2, confidence: 0.97, completedAt: ENDED_AT },
    ],
    [
      "document.processing.failed",
      "A document could not be read.",
      { status: "failed", error: { code: "ENCRYPTED_FILE", message: "The file has a password" } },
    ],
  ],
);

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
