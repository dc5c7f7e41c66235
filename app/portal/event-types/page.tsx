export { default, metadata } from "../../(dashboard)/settings/event-types/page";
