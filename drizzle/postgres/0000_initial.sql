CREATE TABLE "installation" (
	"id" integer PRIMARY KEY NOT NULL,
	"revision" bigint NOT NULL,
	"key_check" text NOT NULL,
	"settings" text NOT NULL
);
--> statement-breakpoint
CREATE TABLE "workspaces" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"name" text NOT NULL,
	"format" text COLLATE "C",
	"max_webhooks" integer,
	"notify_emails" text NOT NULL,
	"created_at" bigint NOT NULL,
	"deleted_at" bigint
);
--> statement-breakpoint
CREATE TABLE "webhooks" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"workspace_id" text COLLATE "C" NOT NULL,
	"id_suffix" text COLLATE "C" NOT NULL,
	"sealed" text NOT NULL,
	"previous_secret_expires_at" bigint,
	"events" text NOT NULL,
	"description" text NOT NULL,
	"format" text COLLATE "C" NOT NULL,
	"filter" text,
	"retry_schedule" text,
	"timeout_seconds" double precision,
	"rate_limit" double precision,
	"ordered" boolean NOT NULL,
	"inbox_status" integer,
	"disabled_reason" text,
	"disabled_at" bigint,
	"created_at" bigint NOT NULL,
	"updated_at" bigint NOT NULL,
	"deleted_at" bigint
);
--> statement-breakpoint
CREATE TABLE "event_types" (
	"key" text COLLATE "C" PRIMARY KEY NOT NULL,
	"name" text NOT NULL,
	"group_name" text,
	"description" text NOT NULL,
	"sample" text,
	"json_schema" text,
	"created_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "formats" (
	"name" text COLLATE "C" PRIMARY KEY NOT NULL,
	"definition" text NOT NULL,
	"created_at" bigint NOT NULL,
	"updated_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "format_versions" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"definition" text NOT NULL
);
--> statement-breakpoint
CREATE TABLE "users" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"email" text COLLATE "C" NOT NULL,
	"role" text NOT NULL,
	"password_hash" text,
	"created_at" bigint NOT NULL,
	"joined_at" bigint,
	"last_sign_in_at" bigint
);
--> statement-breakpoint
CREATE TABLE "sessions" (
	"token_hash" text COLLATE "C" PRIMARY KEY NOT NULL,
	"user_id" text COLLATE "C" NOT NULL,
	"expires_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "one_time_links" (
	"token_hash" text COLLATE "C" PRIMARY KEY NOT NULL,
	"user_id" text COLLATE "C",
	"expires_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "portal_links" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"token_hash" text COLLATE "C" NOT NULL,
	"workspace_id" text COLLATE "C" NOT NULL,
	"workspace_created_at" bigint NOT NULL,
	"read_only" boolean NOT NULL,
	"created_by" text NOT NULL,
	"created_at" bigint NOT NULL,
	"expires_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "api_keys" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"name" text NOT NULL,
	"scope" text NOT NULL,
	"workspace_id" text COLLATE "C",
	"key_hash" text COLLATE "C" NOT NULL,
	"hint" text NOT NULL,
	"created_by" text NOT NULL,
	"created_at" bigint NOT NULL,
	"last_used_at" bigint
);
--> statement-breakpoint
CREATE TABLE "audit_log" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"workspace_id" text COLLATE "C",
	"actor_kind" text NOT NULL,
	"actor_id" text COLLATE "C" NOT NULL,
	"actor_name" text NOT NULL,
	"action" text COLLATE "C" NOT NULL,
	"target" text COLLATE "C" NOT NULL,
	"details" text NOT NULL,
	"created_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "throttles" (
	"key" text COLLATE "C" PRIMARY KEY NOT NULL,
	"used" integer NOT NULL,
	"resets_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "leases" (
	"webhook_id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"owner" text,
	"expires_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "webhook_health" (
	"webhook_id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"last_attempt_at" bigint,
	"last_status_code" integer,
	"last_error_code" text,
	"last_error_message" text,
	"failing_since" bigint,
	"last_failure_at" bigint,
	"gave_up" boolean NOT NULL,
	"paused_until" bigint,
	"recovery_started_at" bigint,
	"recovery_total" integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE "events" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"workspace_id" text COLLATE "C" NOT NULL,
	"type" text NOT NULL,
	"type_key" text COLLATE "C" NOT NULL,
	"origin" text NOT NULL,
	"idempotency_key" text COLLATE "C",
	"delivery_count" integer NOT NULL,
	"created_at" bigint NOT NULL,
	"data_bytes" integer NOT NULL,
	"metadata" text,
	"data" text NOT NULL
);
--> statement-breakpoint
CREATE TABLE "deliveries" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"workspace_id" text COLLATE "C" NOT NULL,
	"webhook_id" text COLLATE "C" NOT NULL,
	"type_key" text COLLATE "C" NOT NULL,
	"format_version" text NOT NULL,
	"status" text COLLATE "C" NOT NULL,
	"attempt_count" integer NOT NULL,
	"schedule_used" integer NOT NULL,
	"manual_requests" integer NOT NULL,
	"next_attempt_at" bigint,
	"last_attempt_at" bigint
);
--> statement-breakpoint
CREATE TABLE "attempts" (
	"delivery_id" text COLLATE "C" NOT NULL,
	"number" integer NOT NULL,
	"triggered_by" text NOT NULL,
	"started_at" bigint NOT NULL,
	"duration_ms" integer NOT NULL,
	"status_code" integer,
	"error_code" text,
	"error_message" text,
	"format_version" text NOT NULL,
	"response_truncated" boolean NOT NULL,
	"request_url" text NOT NULL,
	"request_headers" text NOT NULL,
	"response_headers" text,
	"response_body" text,
	CONSTRAINT "attempts_delivery_id_number_pk" PRIMARY KEY("delivery_id","number")
);
--> statement-breakpoint
CREATE TABLE "delivery_counts" (
	"webhook_id" text COLLATE "C" NOT NULL,
	"workspace_id" text COLLATE "C" NOT NULL,
	"hour" integer NOT NULL,
	"pending" integer NOT NULL,
	"succeeded" integer NOT NULL,
	"failed" integer NOT NULL,
	CONSTRAINT "delivery_counts_webhook_id_workspace_id_hour_pk" PRIMARY KEY("webhook_id","workspace_id","hour")
);
--> statement-breakpoint
CREATE TABLE "response_times" (
	"webhook_id" text COLLATE "C" NOT NULL,
	"workspace_id" text COLLATE "C" NOT NULL,
	"hour" integer NOT NULL,
	"bucket" integer NOT NULL,
	"count" integer NOT NULL,
	CONSTRAINT "response_times_webhook_id_workspace_id_hour_bucket_pk" PRIMARY KEY("webhook_id","workspace_id","hour","bucket")
);
--> statement-breakpoint
CREATE TABLE "alerts" (
	"webhook_id" text COLLATE "C" NOT NULL,
	"kind" text COLLATE "C" NOT NULL,
	"unsent" integer NOT NULL,
	"delivery_id" text NOT NULL,
	"reason" text NOT NULL,
	"raised_at" bigint NOT NULL,
	"not_before" bigint NOT NULL,
	CONSTRAINT "alerts_webhook_id_kind_pk" PRIMARY KEY("webhook_id","kind")
);
--> statement-breakpoint
CREATE TABLE "inbox_requests" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"webhook_id" text COLLATE "C" NOT NULL,
	"received_at" bigint NOT NULL,
	"signature_valid" boolean NOT NULL,
	"status_code" integer NOT NULL,
	"headers" text NOT NULL,
	"body" text NOT NULL
);
--> statement-breakpoint
CREATE INDEX "webhooks_by_workspace" ON "webhooks" USING btree ("workspace_id","id");--> statement-breakpoint
CREATE UNIQUE INDEX "webhooks_by_suffix" ON "webhooks" USING btree ("id_suffix","workspace_id");--> statement-breakpoint
CREATE INDEX "webhooks_deleted" ON "webhooks" USING btree ("deleted_at") WHERE deleted_at is not null;--> statement-breakpoint
CREATE UNIQUE INDEX "users_by_email" ON "users" USING btree ("email");--> statement-breakpoint
CREATE UNIQUE INDEX "portal_links_by_hash" ON "portal_links" USING btree ("token_hash");--> statement-breakpoint
CREATE INDEX "portal_links_by_workspace" ON "portal_links" USING btree ("workspace_id","id");--> statement-breakpoint
CREATE INDEX "portal_links_by_expiry" ON "portal_links" USING btree ("expires_at");--> statement-breakpoint
CREATE UNIQUE INDEX "api_keys_by_hash" ON "api_keys" USING btree ("key_hash");--> statement-breakpoint
CREATE INDEX "api_keys_by_workspace" ON "api_keys" USING btree ("workspace_id","id");--> statement-breakpoint
CREATE INDEX "audit_log_by_workspace" ON "audit_log" USING btree ("workspace_id","id");--> statement-breakpoint
CREATE INDEX "audit_log_by_actor" ON "audit_log" USING btree ("actor_id","id");--> statement-breakpoint
CREATE INDEX "audit_log_by_action" ON "audit_log" USING btree ("action","id");--> statement-breakpoint
CREATE INDEX "audit_log_by_target" ON "audit_log" USING btree ("target","id");--> statement-breakpoint
CREATE INDEX "events_by_workspace" ON "events" USING btree ("workspace_id","id");--> statement-breakpoint
CREATE INDEX "events_by_type" ON "events" USING btree ("workspace_id","type_key","id");--> statement-breakpoint
CREATE UNIQUE INDEX "events_by_idempotency_key" ON "events" USING btree ("idempotency_key","workspace_id") WHERE idempotency_key is not null;--> statement-breakpoint
CREATE INDEX "deliveries_by_workspace" ON "deliveries" USING btree ("workspace_id","status","id");--> statement-breakpoint
CREATE INDEX "deliveries_by_webhook" ON "deliveries" USING btree ("webhook_id","status","id");--> statement-breakpoint
CREATE INDEX "deliveries_by_type" ON "deliveries" USING btree ("workspace_id","type_key","id");--> statement-breakpoint
CREATE INDEX "deliveries_due" ON "deliveries" USING btree ("webhook_id","next_attempt_at","id") WHERE next_attempt_at is not null;--> statement-breakpoint
CREATE INDEX "deliveries_manual" ON "deliveries" USING btree ("webhook_id","id") WHERE manual_requests > 0;--> statement-breakpoint
CREATE INDEX "attempts_by_finish" ON "attempts" USING btree ((started_at + duration_ms));--> statement-breakpoint
CREATE INDEX "inbox_requests_by_webhook" ON "inbox_requests" USING btree ("webhook_id","id");