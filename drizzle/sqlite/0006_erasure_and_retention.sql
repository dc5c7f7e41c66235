ALTER TABLE `workspaces` ADD `retention_days` real;--> statement-breakpoint
ALTER TABLE `events` ADD `erased_at` integer;--> statement-breakpoint
ALTER TABLE `deliveries` ADD `cancel_reason` text;--> statement-breakpoint
ALTER TABLE `deliveries` ADD `erased_at` integer;--> statement-breakpoint
ALTER TABLE `inbox_requests` ADD `delivery_id` text;