export async function register(): Promise<void> {
  if (process.env.NEXT_RUNTIME === "nodejs") {
    const { currentRuntime } = await import("@/lib/runtime/current");
    (await currentRuntime()).startDelivery();
  }
}
