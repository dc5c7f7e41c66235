import { type Catalogue, COMMIT, ENDED_AT, group, RUN_TIMES, STARTED_AT } from "./catalogue";

// The event types of the presets for products that build, deploy and host software.

function pioraDeployment(status: string, duration: number | null): object {
  return {
    application: { id: "app_37be", name: "storefront" },
    deployment: { id: "dep_91fa", status, commit: COMMIT.slice(0, 7), branch: "main", duration },
    server: { id: "srv_08d2", name: "web-1" },
  };
}

export const pioraCatalogue: Catalogue = [
  ...group("Deployments", {}, [
    ["deployment.started", "A deployment has begun.", pioraDeployment("started", null)],
    ["deployment.succeeded", "A deployment is live.", pioraDeployment("succeeded", 87)],
    ["deployment.failed", "A deployment ended in an error.", pioraDeployment("failed", 41)],
    ["deployment.rolled_back", "An earlier deployment was put back.", pioraDeployment("rolled_back", 12)],
  ]),
  ...group("Applications", { application_id: "app_37be", name: "storefront", server_id: "srv_08d2" }, [
    ["application.created", "An application was created.", { created_at: STARTED_AT }],
    ["application.deleted", "An application was deleted.", { deleted_at: ENDED_AT }],
    ["application.started", "An application is running.", { status: "running" }],
    ["application.stopped", "An application was stopped on purpose.", { status: "stopped" }],
    ["application.crashed", "An application exited unexpectedly.", { status: "crashed", exit_code: 137 }],
  ]),
  ...group("Servers", { server_id: "srv_08d2", name: "web-1" }, [
    ["server.connected", "A server joined or came back.", { connected_at: STARTED_AT }],
    ["server.disconnected", "A server can no longer be reached.", { last_seen_at: ENDED_AT }],
    ["server.alert", "A server's resource passed its threshold.", { metric: "disk", percent: 93, threshold: 90 }],
  ]),
  ...group("Databases", { database_id: "db_5c41", name: "orders", engine: "postgres" }, [
    ["database.created", "A database was created.", { created_at: STARTED_AT }],
    ["database.deleted", "A database was deleted.", { deleted_at: ENDED_AT }],
  ]),
  ...group("Backups", { backup_id: "bak_e270", database_id: "db_5c41" }, [
    ["backup.completed", "A backup was written.", { size_bytes: 48_211_968, duration_seconds: 87 }],
    ["backup.failed", "A backup could not be written.", { error: "The destination is full" }],
  ]),
];

const qodryxProject = { project_id: "proj_58ka" };

const STAGES = ["intake", "build", "verify", "prove", "iterate", "package"];
const OUTPUTS = { docker_image: "registry.example.com/shop:2.4.0", deployment_url: "https://shop.example.com" };

/** A workflow that has finished `done` stages. The stage after those has the workflow's own status. */
function workflow(status: string, done: number, durationMs: number): object {
  const statusOf = (index: number): string => (index < done ? "completed" : index === done ? status : "pending");
  return {
    status,
    duration_ms: durationMs,
    stages: Object.fromEntries(STAGES.map((stage, index) => [stage, statusOf(index)])),
    outputs: done === STAGES.length ? OUTPUTS : { docker_image: null, deployment_url: null },
  };
}

export const qodryxCatalogue: Catalogue = [
  ...group("Workflows", { workflow_id: "wf_20dm", ...qodryxProject }, [
    ["workflow.created", "A workflow was created.", workflow("pending", 0, 0)],
    ["workflow.started", "A workflow's first stage has begun.", workflow("running", 0, 0)],
    ["workflow.stage.completed", "One stage of a workflow has finished.", workflow("running", 2, 96_000)],
    ["workflow.completed", "Every stage of a workflow has finished.", workflow("completed", 6, 412_000)],
    ["workflow.failed", "A stage failed and ended its workflow.", workflow("failed", 2, 131_000)],
  ]),
  ...group("Security", { scan_id: "scan_73pe", ...qodryxProject, commit: COMMIT }, [
    ["security.scan.started", "A security scan has begun.", { started_at: STARTED_AT }],
    [
      "security.scan.completed",
      "A security scan has finished.",
      { findings: { critical: 0, high: 1, medium: 3, low: 5 } },
    ],
    [
      "security.finding.created",
      "A scan found a new weakness.",
      {
        finding_id: "find_16ty",
        severity: "high",
        title: "Unescaped input in a query",
        file: "src/orders.ts",
        line: 48,
      },
    ],
    [
      "security.finding.resolved",
      "A finding was fixed or dismissed.",
      { finding_id: "find_16ty", resolution: "fixed" },
    ],
  ]),
  ...group("Deployments", { deployment_id: "dep_94wc", ...qodryxProject, environment: "production", commit: COMMIT }, [
    ["deployment.started", "A deployment has begun.", { started_at: STARTED_AT }],
    ["deployment.completed", "A deployment is live.", { url: "https://shop.example.com", duration_seconds: 87 }],
    ["deployment.failed", "A deployment ended in an error.", { error: "The health check timed out" }],
    ["deployment.rollback", "An earlier deployment was put back.", { restored_deployment_id: "dep_93hs" }],
  ]),
  ...group("Reviews", { review_id: "rev_61gu", ...qodryxProject, pull_request: 214 }, [
    ["review.completed", "A code review has finished.", { verdict: "changes_requested", comments: 2 }],
    [
      "review.comment.created",
      "A review left a comment on a line.",
      { file: "src/cart.ts", line: 19, body: "An empty cart divides by zero here." },
    ],
  ]),
];

const whileDeployment = { deploymentId: "dep_4k9x", status: "running", error: null, commitSha: COMMIT };

export const whileTestSample: object = { ...whileDeployment, projectId: "prj_2h8d", environmentId: "env_6r3b" };

export const whileCatalogue: Catalogue = [
  ...group("Deployments", whileDeployment, [
    ["deployment.triggered", "A push or a person asked for a deployment.", { status: "triggered" }],
    ["deployment.building", "A deployment's build has begun.", { status: "building" }],
    ["deployment.running", "A deployment is serving traffic."],
    [
      "deployment.failed",
      "A deployment did not build or start.",
      { status: "failed", error: "The build exited with 1" },
    ],
    ["deployment.cancelled", "A deployment was stopped before it went live.", { status: "cancelled" }],
  ]),
  ...group("Errors", { errorId: "err_7m2q", message: "TypeError: cart is undefined" }, [
    ["error.detected", "An application threw an error not seen before.", { count: 1, firstSeenAt: STARTED_AT }],
    ["error.resolved", "An error was marked as resolved.", { count: 42, resolvedAt: ENDED_AT }],
  ]),
  ...group("Projects", { projectId: "prj_2h8d", name: "storefront" }, [
    ["project.created", "A project was created.", { createdAt: STARTED_AT }],
    ["project.deleted", "A project was deleted.", { deletedAt: ENDED_AT }],
  ]),
  ...group("Uptime", { monitorId: "mon_5t1c", url: "https://shop.example.com/health" }, [
    ["uptime.down", "A monitored address stopped answering properly.", { statusCode: 503, since: STARTED_AT }],
    ["uptime.recovered", "A monitored address answers again.", { statusCode: 200, downtimeSeconds: 87 }],
  ]),
];

const wpcomRun = {
  id: 5821,
  status: "queued",
  created_at: "2026-03-02T09:14:50Z",
  started_at: null,
  completed_at: null,
  duration_seconds: null,
  failure_code: null,
};
const wpcomDeployment = { id: 312, target_dir: "/wp-content/themes/harbour", is_automated: true, workflow_path: null };
const logs = "https://dashboard.example.com/deployments/312/runs/5821";

const wpcomSample = {
  deployment_run: wpcomRun,
  deployment: wpcomDeployment,
  site: { id: 20417, name: "Harbour Books", url: "https://books.example.com" },
  repository: { id: 7730, name: "example/harbour", branch: "main", url: "https://git.example.com/example/harbour" },
  commit: {
    sha: COMMIT,
    short_sha: COMMIT.slice(0, 7),
    message: "Show opening hours in the footer",
    author: {
      name: "Example Author",
      github_id: 1001,
      avatar_url: "https://git.example.com/avatars/1001",
      profile_url: "https://git.example.com/example-author",
    },
  },
  triggered_by: null,
  links: { logs, github_workflow: null },
};

const wpcomCompleted = { deployment_run: { ...wpcomRun, status: "success", ...RUN_TIMES } };

export const wpcomTestSample: object = { ...wpcomSample, ...wpcomCompleted };

export const wpcomCatalogue: Catalogue = group("Deployments", wpcomSample, [
  [
    "building",
    "A workflow is building the files to deploy.",
    {
      deployment_run: { ...wpcomRun, status: "building" },
      deployment: { ...wpcomDeployment, workflow_path: ".github/workflows/build.yml" },
      links: { logs, github_workflow: "https://git.example.com/example/harbour/actions/runs/9042" },
    },
  ],
  ["queued", "A deployment is waiting for its turn."],
  [
    "started",
    "The files are being copied to the site.",
    { deployment_run: { ...wpcomRun, status: "running", started_at: STARTED_AT } },
  ],
  ["completed", "A deployment has finished and is live.", wpcomCompleted],
  [
    "failed",
    "A deployment ended in an error, which failure_code names.",
    { deployment_run: { ...wpcomRun, status: "failed", ...RUN_TIMES, failure_code: "transfer_failed" } },
  ],
  [
    "cancelled",
    "A deployment was stopped before it finished.",
    {
      deployment_run: { ...wpcomRun, status: "cancelled", ...RUN_TIMES },
      deployment: { ...wpcomDeployment, is_automated: false },
      triggered_by: { user_id: 88, display_name: "Example User" },
    },
  ],
]);
