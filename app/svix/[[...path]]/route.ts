export {
  handleRoute as DELETE,
  handleRoute as GET,
  handleRoute as OPTIONS,
  handleRoute as PATCH,
  handleRoute as POST,
  handleRoute as PUT,
} from "@/lib/http/route-handler";
