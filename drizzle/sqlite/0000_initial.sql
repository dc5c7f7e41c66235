CREATE TABLE `installation` (
	`id` integer PRIMARY KEY NOT NULL,
	`revision` integer NOT NULL,
	`key_check` text NOT NULL,
	`settings` text NOT NULL
);
--> statement-breakpoint
CREATE TABLE `workspaces` (
	`id` text PRIMARY KEY NOT NULL,
	`name` text NOT NULL,
	`format` text,
	`max_webhooks` integer,
	`notify_emails` text NOT NULL,
	`created_at` integer NOT NULL,
	`deleted_at` integer
);
--> statement-breakpoint
CREATE TABLE `webhooks` (
	`id` text PRIMARY KEY NOT NULL,
	`workspace_id` text NOT NULL,
	`id_suffix` text NOT NULL,
	`sealed` text NOT NULL,
	`previous_secret_expires_at` integer,
	`events` text NOT NULL,
	`description` text NOT NULL,
	`format` text NOT NULL,
	`filter` text,
	`retry_schedule` text,
	`timeout_seconds` real,
	`rate_limit` real,
	`ordered` integer NOT NULL,
	`inbox_status` integer,
	`disabled_reason` text,
	`disabled_at` integer,
	`created_at` integer NOT NULL,
	`updated_at` integer NOT NULL,
	`deleted_at` integer
);
--> statement-breakpoint
CREATE INDEX `webhooks_by_workspace` ON `webhooks` (`workspace_id`,`id`);--> statement-breakpoint
CREATE UNIQUE INDEX `webhooks_by_suffix` ON `webhooks` (`id_suffix`,`workspace_id`);--> statement-breakpoint
CREATE INDEX `webhooks_deleted` ON `webhooks` (`deleted_at`) WHERE deleted_at is not null;--> statement-breakpoint
CREATE TABLE `event_types` (
	`key` text PRIMARY KEY NOT NULL,
	`name` text NOT NULL,
	`group_name` text,
	`description` text NOT NULL,
	`sample` text,
	`json_schema` text,
	`created_at` integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE `formats` (
	`name` text PRIMARY KEY NOT NULL,
	`definition` text NOT NULL,
	`created_at` integer NOT NULL,
	`updated_at` integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE `format_versions` (
	`id` text PRIMARY KEY NOT NULL,
	`definition` text NOT NULL
);
--> statement-breakpoint
CREATE TABLE `users` (
	`id` text PRIMARY KEY NOT NULL,
	`email` text NOT NULL,
	`role` text NOT NULL,
	`password_hash` text,
	`created_at` integer NOT NULL,
	`joined_at` integer,
	`last_sign_in_at` integer
);
--> statement-breakpoint
CREATE UNIQUE INDEX `users_by_email` ON `users` (`email`);--> statement-breakpoint
CREATE TABLE `sessions` (
	`token_hash` text PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`expires_at` integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE `one_time_links` (
	`token_hash` text PRIMARY KEY NOT NULL,
	`user_id` text,
	`expires_at` integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE `portal_links` (
	`id` text PRIMARY KEY NOT NULL,
	`token_hash` text NOT NULL,
	`workspace_id` text NOT NULL,
	`workspace_created_at` integer NOT NULL,
	`read_only` integer NOT NULL,
	`created_by` text NOT NULL,
	`created_at` integer NOT NULL,
	`expires_at` integer NOT NULL
);
--> statement-breakpoint
CREATE UNIQUE INDEX `portal_links_by_hash` ON `portal_links` (`token_hash`);--> statement-breakpoint
CREATE INDEX `portal_links_by_workspace` ON `portal_links` (`workspace_id`,`id`);--> statement-breakpoint
CREATE INDEX `portal_links_by_expiry` ON `portal_links` (`expires_at`);--> statement-breakpoint
CREATE TABLE `api_keys` (
	`id` text PRIMARY KEY NOT NULL,
	`name` text NOT NULL,
	`scope` text NOT NULL,
	`workspace_id` text,
	`key_hash` text NOT NULL,
	`hint` text NOT NULL,
	`created_by` text NOT NULL,
	`created_at` integer NOT NULL,
	`last_used_at` integer
);
--> statement-breakpoint
CREATE UNIQUE INDEX `api_keys_by_hash` ON `api_keys` (`key_hash`);--> statement-breakpoint
CREATE INDEX `api_keys_by_workspace` ON `api_keys` (`workspace_id`,`id`);--> statement-breakpoint
CREATE TABLE `audit_log` (
	`id` text PRIMARY KEY NOT NULL,
	`workspace_id` text,
	`actor_kind` text NOT NULL,
	`actor_id` text NOT NULL,
	`actor_name` text NOT NULL,
	`action` text NOT NULL,
	`target` text NOT NULL,
	`details` text NOT NULL,
	`created_at` integer NOT NULL
);
--> statement-breakpoint
CREATE INDEX `audit_log_by_workspace` ON `audit_log` (`workspace_id`,`id`);--> statement-breakpoint
CREATE INDEX `audit_log_by_actor` ON `audit_log` (`actor_id`,`id`);--> statement-breakpoint
CREATE INDEX `audit_log_by_action` ON `audit_log` (`action`,`id`);--> statement-breakpoint
CREATE INDEX `audit_log_by_target` ON `audit_log` (`target`,`id`);--> statement-breakpoint
CREATE TABLE `throttles` (
	`key` text PRIMARY KEY NOT NULL,
	`used` integer NOT NULL,
	`resets_at` integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE `leases` (
	`webhook_id` text PRIMARY KEY NOT NULL,
	`owner` text,
	`expires_at` integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE `webhook_health` (
	`webhook_id` text PRIMARY KEY NOT NULL,
	`last_attempt_at` integer,
	`last_status_code` integer,
	`last_error_code` text,
	`last_error_message` text,
	`failing_since` integer,
	`last_failure_at` integer,
	`gave_up` integer NOT NULL,
	`paused_until` integer,
	`recovery_started_at` integer,
	`recovery_total` integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE `events` (
	`id` text PRIMARY KEY NOT NULL,
	`workspace_id` text NOT NULL,
	`type` text NOT NULL,
	`type_key` text NOT NULL,
	`origin` text NOT NULL,
	`idempotency_key` text,
	`delivery_count` integer NOT NULL,
	`created_at` integer NOT NULL,
	`data_bytes` integer NOT NULL,
	`metadata` text,
	`data` text NOT NULL
);
--> statement-breakpoint
CREATE INDEX `events_by_workspace` ON `events` (`workspace_id`,`id`);--> statement-breakpoint
CREATE INDEX `events_by_type` ON `events` (`workspace_id`,`type_key`,`id`);--> statement-breakpoint
CREATE UNIQUE INDEX `events_by_idempotency_key` ON `events` (`idempotency_key`,`workspace_id`) WHERE idempotency_key is not null;--> statement-breakpoint
CREATE TABLE `deliveries` (
	`id` text PRIMARY KEY NOT NULL,
	`workspace_id` text NOT NULL,
	`webhook_id` text NOT NULL,
	`type_key` text NOT NULL,
	`format_version` text NOT NULL,
	`status` text NOT NULL,
	`attempt_count` integer NOT NULL,
	`schedule_used` integer NOT NULL,
	`manual_requests` integer NOT NULL,
	`next_attempt_at` integer,
	`last_attempt_at` integer
);
--> statement-breakpoint
CREATE INDEX `deliveries_by_workspace` ON `deliveries` (`workspace_id`,`status`,`id`);--> statement-breakpoint
CREATE INDEX `deliveries_by_webhook` ON `deliveries` (`webhook_id`,`status`,`id`);--> statement-breakpoint
CREATE INDEX `deliveries_by_type` ON `deliveries` (`workspace_id`,`type_key`,`id`);--> statement-breakpoint
CREATE INDEX `deliveries_due` ON `deliveries` (`webhook_id`,`next_attempt_at`,`id`) WHERE next_attempt_at is not null;--> statement-breakpoint
CREATE INDEX `deliveries_manual` ON `deliveries` (`webhook_id`,`id`) WHERE manual_requests > 0;--> statement-breakpoint
CREATE TABLE `attempts` (
	`delivery_id` text NOT NULL,
	`number` integer NOT NULL,
	`triggered_by` text NOT NULL,
	`started_at` integer NOT NULL,
	`duration_ms` integer NOT NULL,
	`status_code` integer,
	`error_code` text,
	`error_message` text,
	`format_version` text NOT NULL,
	`response_truncated` integer NOT NULL,
	`request_url` text NOT NULL,
	`request_headers` text NOT NULL,
	`response_headers` text,
	`response_body` text,
	PRIMARY KEY(`delivery_id`, `number`)
);
--> statement-breakpoint
CREATE INDEX `attempts_by_finish` ON `attempts` ((started_at + duration_ms));--> statement-breakpoint
CREATE TABLE `delivery_counts` (
	`webhook_id` text NOT NULL,
	`workspace_id` text NOT NULL,
	`hour` integer NOT NULL,
	`pending` integer NOT NULL,
	`succeeded` integer NOT NULL,
	`failed` integer NOT NULL,
	PRIMARY KEY(`webhook_id`, `workspace_id`, `hour`)
);
--> statement-breakpoint
CREATE TABLE `response_times` (
	`webhook_id` text NOT NULL,
	`workspace_id` text NOT NULL,
	`hour` integer NOT NULL,
	`bucket` integer NOT NULL,
	`count` integer NOT NULL,
	PRIMARY KEY(`webhook_id`, `workspace_id`, `hour`, `bucket`)
);
--> statement-breakpoint
CREATE TABLE `alerts` (
	`webhook_id` text NOT NULL,
	`kind` text NOT NULL,
	`unsent` integer NOT NULL,
	`delivery_id` text NOT NULL,
	`reason` text NOT NULL,
	`raised_at` integer NOT NULL,
	`not_before` integer NOT NULL,
	PRIMARY KEY(`webhook_id`, `kind`)
);
--> statement-breakpoint
CREATE TABLE `inbox_requests` (
	`id` text PRIMARY KEY NOT NULL,
	`webhook_id` text NOT NULL,
	`received_at` integer NOT NULL,
	`signature_valid` integer NOT NULL,
	`status_code` integer NOT NULL,
	`headers` text NOT NULL,
	`body` text NOT NULL
);
--> statement-breakpoint
CREATE INDEX `inbox_requests_by_webhook` ON `inbox_requests` (`webhook_id`,`id`);