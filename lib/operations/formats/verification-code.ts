import { webhooksVerificationCode } from "@/lib/contracts/operations/formats";
import { verificationCode } from "@/lib/formats";
import { implement, type Implementation } from "../context";
import { reachWebhook } from "../reach";

export const getVerificationCode: Implementation = implement(webhooksVerificationCode, async ({ id }, context) => {
  const { format, credentials } = await context.services.registry.targetOf(await reachWebhook(context, id));
  return { data: verificationCode(format, { webhookId: id, secret: credentials.secret }) };
});
