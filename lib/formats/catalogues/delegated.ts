import { ENDED_AT, group, STARTED_AT, type Catalogue } from "./catalogue";

export const delegatedCatalogue: Catalogue = [
  ...group("Tasks", { task_id: "task_82nf", agent_id: "agent_15rb", title: "Summarise this week's refunds" }, [
    ["task.created", "A task was handed to an agent.", { status: "pending" }],
    ["task.started", "An agent has begun a task.", { status: "running", started_at: STARTED_AT }],
    [
      "task.completed",
      "A task is done.",
      { status: "completed", result: "14 refunds, 612.40 EUR", completed_at: ENDED_AT },
    ],
    ["task.failed", "An agent could not finish a task.", { status: "failed", error: "The shop's API refused the key" }],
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
