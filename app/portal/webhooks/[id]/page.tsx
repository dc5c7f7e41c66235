export { default, metadata } from "../../../(dashboard)/settings/webhooks/[id]/page";
