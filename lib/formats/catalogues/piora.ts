import { COMMIT, ENDED_AT, group, STARTED_AT, type Catalogue } from "./catalogue";

export const pioraCatalogue: Catalogue = [
  ...group("Deployments", { deployment_id: "dep_91fa", application: "storefront", branch: "main", commit: COMMIT }, [
    ["deployment.started", "A deployment has begun.", { started_at: STARTED_AT }],
    ["deployment.succeeded", "A deployment is live.", { duration_seconds: 87, url: "https://shop.example.com" }],
    ["deployment.failed", "A deployment ended in an error.", { error: "The health check timed out" }],
    ["deployment.rolled_back", "An earlier deployment was put back.", { restored_deployment_id: "dep_90c3" }],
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
