CREATE TABLE `replies` (
	`id` text PRIMARY KEY NOT NULL,
	`expires_at` integer NOT NULL,
	`sealed` text
);
--> statement-breakpoint
CREATE INDEX `replies_by_expiry` ON `replies` (`expires_at`);--> statement-breakpoint
ALTER TABLE `workspaces` ADD `uid` text;--> statement-breakpoint
ALTER TABLE `workspaces` ADD `metadata` text;--> statement-breakpoint
ALTER TABLE `workspaces` ADD `updated_at` integer;--> statement-breakpoint
CREATE UNIQUE INDEX `workspaces_by_uid` ON `workspaces` (`uid`) WHERE uid is not null;--> statement-breakpoint
ALTER TABLE `webhooks` ADD `uid` text;--> statement-breakpoint
ALTER TABLE `webhooks` ADD `imported_id` text;--> statement-breakpoint
ALTER TABLE `webhooks` ADD `metadata` text;--> statement-breakpoint
ALTER TABLE `webhooks` ADD `channels` text;--> statement-breakpoint
ALTER TABLE `webhooks` ADD `secret_readable` integer DEFAULT false NOT NULL;--> statement-breakpoint
CREATE INDEX `webhooks_by_uid` ON `webhooks` (`uid`,`workspace_id`) WHERE uid is not null;--> statement-breakpoint
CREATE INDEX `webhooks_by_imported_id` ON `webhooks` (`imported_id`,`workspace_id`) WHERE imported_id is not null;--> statement-breakpoint
ALTER TABLE `event_types` ADD `archived` integer DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE `event_types` ADD `deprecated` integer DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE `event_types` ADD `versions` text;--> statement-breakpoint
ALTER TABLE `event_types` ADD `updated_at` integer;--> statement-breakpoint
ALTER TABLE `events` ADD `uid` text;--> statement-breakpoint
ALTER TABLE `events` ADD `channels` text;--> statement-breakpoint
CREATE UNIQUE INDEX `events_by_uid` ON `events` (`uid`,`workspace_id`) WHERE uid is not null;--> statement-breakpoint
CREATE INDEX `events_with_channels` ON `events` (`workspace_id`,`id`,`type_key`,`channels`) WHERE channels is not null;