DROP INDEX `deliveries_by_workspace`;--> statement-breakpoint
DROP INDEX `deliveries_by_webhook`;--> statement-breakpoint
CREATE INDEX `deliveries_by_workspace` ON `deliveries` (`status`,`workspace_id`,`id`);--> statement-breakpoint
CREATE INDEX `deliveries_by_webhook` ON `deliveries` (`status`,`webhook_id`,`id`);