import { redirect } from "next/navigation";

/** The ordinary "not found" page leads to the dashboard, where a customer has no business. */
export default function UnknownPortalPage(): never {
  redirect("/portal");
}
