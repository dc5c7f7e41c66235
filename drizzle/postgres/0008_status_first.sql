DROP INDEX "deliveries_by_workspace";--> statement-breakpoint
DROP INDEX "deliveries_by_webhook";--> statement-breakpoint
CREATE INDEX "deliveries_by_workspace" ON "deliveries" USING btree ("status","workspace_id","id");--> statement-breakpoint
CREATE INDEX "deliveries_by_webhook" ON "deliveries" USING btree ("status","webhook_id","id");