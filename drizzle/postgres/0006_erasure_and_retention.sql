ALTER TABLE "workspaces" ADD COLUMN "retention_days" double precision;--> statement-breakpoint
ALTER TABLE "events" ADD COLUMN "erased_at" bigint;--> statement-breakpoint
ALTER TABLE "deliveries" ADD COLUMN "cancel_reason" text;--> statement-breakpoint
ALTER TABLE "deliveries" ADD COLUMN "erased_at" bigint;--> statement-breakpoint
ALTER TABLE "inbox_requests" ADD COLUMN "delivery_id" text COLLATE "C";