CREATE TABLE "replies" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"expires_at" bigint NOT NULL,
	"sealed" text
);
--> statement-breakpoint
ALTER TABLE "workspaces" ADD COLUMN "uid" text COLLATE "C";--> statement-breakpoint
ALTER TABLE "workspaces" ADD COLUMN "metadata" text;--> statement-breakpoint
ALTER TABLE "workspaces" ADD COLUMN "updated_at" bigint;--> statement-breakpoint
ALTER TABLE "webhooks" ADD COLUMN "uid" text COLLATE "C";--> statement-breakpoint
ALTER TABLE "webhooks" ADD COLUMN "imported_id" text COLLATE "C";--> statement-breakpoint
ALTER TABLE "webhooks" ADD COLUMN "metadata" text;--> statement-breakpoint
ALTER TABLE "webhooks" ADD COLUMN "channels" text;--> statement-breakpoint
ALTER TABLE "webhooks" ADD COLUMN "secret_readable" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "event_types" ADD COLUMN "archived" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "event_types" ADD COLUMN "deprecated" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "event_types" ADD COLUMN "versions" text;--> statement-breakpoint
ALTER TABLE "event_types" ADD COLUMN "updated_at" bigint;--> statement-breakpoint
ALTER TABLE "events" ADD COLUMN "uid" text COLLATE "C";--> statement-breakpoint
ALTER TABLE "events" ADD COLUMN "channels" text;--> statement-breakpoint
CREATE INDEX "replies_by_expiry" ON "replies" USING btree ("expires_at");--> statement-breakpoint
CREATE UNIQUE INDEX "workspaces_by_uid" ON "workspaces" USING btree ("uid") WHERE uid is not null;--> statement-breakpoint
CREATE INDEX "webhooks_by_uid" ON "webhooks" USING btree ("uid","workspace_id") WHERE uid is not null;--> statement-breakpoint
CREATE INDEX "webhooks_by_imported_id" ON "webhooks" USING btree ("imported_id","workspace_id") WHERE imported_id is not null;--> statement-breakpoint
CREATE UNIQUE INDEX "events_by_uid" ON "events" USING btree ("uid","workspace_id") WHERE uid is not null;--> statement-breakpoint
CREATE INDEX "events_with_channels" ON "events" USING btree ("workspace_id","id","type_key","channels") WHERE channels is not null;